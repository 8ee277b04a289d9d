#include "moldwright/io/detail/point_table.hpp"

#include <algorithm>
#include <utility>

#include "moldwright/io/detail/point_layout.hpp"
#include "moldwright/io/detail/reading.hpp"

namespace moldwright::io::detail {
namespace {

// After so many rows with the same number of decimals, a shorter last one is no chance.
constexpr std::size_t least_even_rows = 20;

std::size_t decimals_of(std::string_view field) {
  const std::size_t mark = field.find_last_of(".,");
  return mark == std::string_view::npos ? 0 : field.size() - mark - 1;
}

/// The points that follow a line which counts them.
struct Block {
  std::size_t line = 0;
  std::size_t promised = 0;
  std::size_t measured = 0;
  std::size_t rows = 0;  ///< With those that are missed or empty, which a count may take in.
};

class Table {
 public:
  Table(std::string_view text, double unit)
      : rest_(text), layout_(layout_of(text)), columns_(layout_.columns), unit_(unit) {}

  std::vector<Vec3> read() && {
    while (!rest_.empty()) {
      const std::size_t left = rest_.size();
      const std::string_view line = take_line(rest_);
      unfinished_ = line.size() == left;
      ++line_;
      if (!comment_in(line) && line != layout_.header) {
        layout_.split(line, fields_);
        read_line(line);
      }
    }
    end_block();
    return std::move(points_);
  }

 private:
  void read_line(std::string_view line) {
    const auto filled = std::ranges::count_if(fields_, [](auto field) { return !field.empty(); });
    const bool above = line_ < layout_.first_line;
    if (filled == 0) {
      block_.rows += fields_.size() > 1 && !above ? 1 : 0;
    } else if (const auto count = parse_integer(fields_[0]);
               count >= 0 && filled == 1 && (above || fields_.size() == 1) && !unfinished_) {
      start_block(*count, above);
    } else if (above) {
      return;
    } else if (is_prose()) {
      // It may be a footer, which shows only at the end.
      if (prose_line_ == 0) {
        prose_line_ = line_;
        prose_ = line;
      }
    } else {
      read_point();
    }
  }

  bool is_prose() const {
    const auto has_figure = [&](std::size_t place) {
      return place < fields_.size() && !fields_[place].empty() && figure_in(fields_[place]);
    };
    const std::string_view first = fields_[0];
    const bool worded = !first.empty() && first.find_first_of("+-.0123456789") != 0;
    const auto is_first = [&](std::string_view word) { return is_keyword(first, word); };
    return std::ranges::any_of(std::array{"total", "sum", "mean", "average"}, is_first) ||
           (worded && std::ranges::count_if(layout_.places, has_figure) < 2);
  }

  void read_point() {
    if (prose_line_ != 0 && !counts_follow_prose_) {
      throw InputError(fmt::format(
          "line {}: expected a point, but found {}; remove the line, or start it with #",
          prose_line_, quote(prose_)));
    }
    prose_line_ = 0;
    counts_follow_prose_ = false;
    require_columns();
    require_within(points_.size() + 1, limits::vertices, "points");
    points_.push_back({coordinate(0), coordinate(1), coordinate(2)});
    ++block_.rows;
    block_.measured += is_finite(points_.back()) ? 1 : 0;
    require_whole_last_field();
  }

  void require_columns() {
    columns_ = columns_ == 0 ? fields_.size() : columns_;
    const std::size_t needed = std::ranges::max(layout_.places) + 1;
    // Between blanks, a missing field would shift those after it.
    const bool shifts = layout_.separator == blanks && needed > 3;
    if (fields_.size() < (shifts || unfinished_ ? std::max(needed, narrowest_) : needed)) {
      if (unfinished_) {
        fail_cut_off(fmt::format("line {} stops after {} of its columns", line_, fields_.size()));
      }
      fail_columns();
    }
    if (fields_.size() > columns_ && is_number(fields_[columns_])) {
      fail_columns();
    }
    narrowest_ = narrowest_ == 0 ? fields_.size() : std::min(narrowest_, fields_.size());
  }

  [[noreturn]] void fail_columns() const {
    fail(fmt::format("it has {} columns, where the others have {}; {}", fields_.size(), columns_,
                     layout_.separator == ',' && fields_.size() > columns_
                         ? "with decimal commas, part the columns with semicolons"
                         : "give every point the same columns, and NaN for a missed value"));
  }

  double coordinate(int axis) {
    const std::string_view field = fields_[layout_.places[axis]];
    const std::optional<Figure> figure = figure_in(field);
    if (!figure) {
      if (unfinished_ && field.data() == fields_.back().data()) {
        fail_cut_off(fmt::format("line {} stops at {}", line_, quote(field)));
      }
      fail(fmt::format("expected a number for {}, but found {}", "xyz"[axis], quote(field)));
    }
    if (const char mark = figure->decimal_mark; mark != 0) {
      if (decimal_mark_ != 0 && mark != decimal_mark_) {
        fail(fmt::format(
            "{} has another decimal mark than the numbers before it, so one of the two may group "
            "thousands; save the file with one mark and no grouping",
            quote(field)));
      }
      decimal_mark_ = mark;
    }
    return figure->value * layout_.units[axis].value_or(unit_);
  }

  /// A file that stops within its last number still reads as numbers.
  void require_whole_last_field() {
    const std::string_view field = fields_[std::ranges::max(layout_.places)];
    const std::size_t decimals = decimals_of(field);
    const bool measured = is_finite(points_.back());
    if (unfinished_ && field.data() == fields_.back().data() && even_rows_ == points_.size() - 1 &&
        even_rows_ >= least_even_rows && decimals < decimals_ && (measured || field.size() < 2)) {
      fail_cut_off(fmt::format("line {} stops at {}, where the others have {} decimals", line_,
                               quote(field), decimals_));
    }
    decimals_ = points_.size() == 1 ? decimals : decimals_;
    even_rows_ += decimals == decimals_ ? 1 : 0;
  }

  void start_block(std::int64_t count, bool above) {
    if (above) {
      // Two such lines are the sides of a grid.
      const std::size_t before = block_.line != 0 && block_.line + 1 == line_ ? block_.promised : 0;
      const auto rows = std::max<std::size_t>(before, 1);
      block_ = {line_, std::min<std::size_t>(count, SIZE_MAX / rows) * rows};
      return;
    }
    if (block_.line == 0) {
      fail_columns();
    }
    end_block();
    block_ = {line_, static_cast<std::size_t>(count)};
    columns_ = layout_.header.empty() ? 0 : columns_;
    narrowest_ = 0;
    counts_follow_prose_ = true;
  }

  void end_block() const {
    if (block_.line == 0 ||
        (block_.measured <= block_.promised && block_.promised <= block_.rows)) {
      return;
    }
    const std::string evidence = fmt::format("line {} counts {} points, but {} follow", block_.line,
                                             block_.promised, block_.rows);
    if (block_.rows < block_.promised) {
      fail_cut_off(evidence);
    }
    throw InputError(evidence + "; correct or remove that line");
  }

  [[noreturn]] void fail(std::string_view cause) const {
    throw InputError(fmt::format("line {}: {}", line_, cause));
  }

  std::string_view rest_;
  PointLayout layout_;
  std::size_t columns_;  ///< 0 until the first point of a later block, which may have others.
  double unit_;
  Fields fields_;
  std::vector<Vec3> points_;
  std::size_t line_ = 0;
  bool unfinished_ = false;    ///< The line has no ending.
  std::size_t narrowest_ = 0;  ///< The fewest fields of any row in the block so far.
  Block block_;
  char decimal_mark_ = 0;
  std::size_t decimals_ = 0;   ///< Of the first row's last coordinate,
  std::size_t even_rows_ = 0;  ///< and how many rows have as many.
  std::string_view prose_;     ///< The first line of words since the last point.
  std::size_t prose_line_ = 0;
  bool counts_follow_prose_ = false;  ///< Then it was the title of a block.
};

}  // namespace

std::vector<Vec3> read_point_table(std::string_view text, double unit) {
  return Table(text, unit).read();
}

}  // namespace moldwright::io::detail
