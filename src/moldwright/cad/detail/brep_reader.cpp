#include <fmt/core.h>

#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <algorithm>
#include <array>
#include <charconv>
#include <sstream>

#include "moldwright/cad/detail/formats.hpp"
#include "moldwright/core/error.hpp"

namespace moldwright::cad::detail {
namespace {

constexpr std::array<std::string_view, 8> section_names{
    "Locations", "Curve2ds",       "Curves", "Polygon3D", "PolygonOnTriangulations",
    "Surfaces",  "Triangulations", "TShapes"};

/// Open CASCADE trusts the counts and the references between shapes, and crashes on wrong ones.
class Checker {
 public:
  Checker(std::string_view text, std::size_t start) : text_(text), end_(start) {}

  void check() {
    std::array<std::size_t, section_names.size()> counts{};
    for (std::size_t s = 0; s < section_names.size(); ++s) {
      while (next() != section_names[s]) {
      }
      counts[s] = number(next(), 0, text_.size());
    }
    locations_ = counts.front();
    shapes_ = counts.back();
    // The shapes count down to 1, and each refers only to those before it.
    for (std::size_t shape = shapes_; shape > 0; --shape) {
      // Its seven flags stand on a line of their own.
      while (next().size() != 7 || word_.find_first_not_of("01") != std::string_view::npos ||
             !is_whole_line()) {
      }
      while (next() != "*") {
        check_reference(shape + 1);
      }
    }
    if (next() != "*") {
      check_reference(1);
    }
  }

 private:
  std::string_view next() {
    const std::size_t start = text_.find_first_not_of(" \t\n", end_);
    if (start == std::string_view::npos) {
      throw InputError("the file is cut off; copy or export it again");
    }
    end_ = std::min(text_.find_first_of(" \t\n", start), text_.size());
    word_ = text_.substr(start, end_ - start);
    if (is_non_finite(word_)) {
      fail_at(text_, start, "a number is not finite");
    }
    return word_;
  }

  bool is_whole_line() const {
    const std::size_t after = text_.find_first_not_of(" \t", end_);
    return text_[text_.find_last_not_of(" \t", end_ - word_.size() - 1)] == '\n' &&
           after != std::string_view::npos && text_[after] == '\n';
  }

  std::size_t number(std::string_view word, std::size_t least, std::size_t most) const {
    std::size_t value = 0;
    const auto result = std::from_chars(word.data(), word.data() + word.size(), value);
    if (result.ec != std::errc{} || value < least || value > most) {
      fail_at(text_, end_,
              end_ == text_.size()
                  ? "the file is cut off"
                  : fmt::format("a number from {} to {} should stand here", least, most));
    }
    return value;
  }

  void check_reference(std::size_t least) {
    number(word_.substr(1), least, shapes_);
    number(next(), 0, locations_);
  }

  std::string_view text_;
  std::size_t end_;
  std::string_view word_;
  std::size_t locations_ = 0;
  std::size_t shapes_ = 0;
};

}  // namespace

TopoDS_Shape read_brep(std::string text) {
  const std::size_t title = text.find("CASCADE Topology V");
  if (title == std::string::npos || text.find('\0') != std::string::npos) {
    throw InputError("it is not a BREP text file; binary BREP is not read");
  }
  // Some versions wrote the decimal comma of the user's locale.
  const std::size_t start = std::min(text.find('\n', title), text.size());
  std::replace(text.begin() + start, text.end(), ',', '.');
  Checker(text, start).check();
  // Open CASCADE compares the whole title line, and needs something after the last number.
  const std::size_t title_end = text.find_last_not_of(" \t", start - 1) + 1;
  text.erase(title_end, start - title_end);
  std::istringstream stream(std::move(text) + '\n');
  stream.exceptions(std::ios::failbit);
  TopoDS_Shape shape;
  try {
    BRepTools::Read(shape, stream, BRep_Builder());
  } catch (const std::ios::failure&) {
    stream.clear();
    fail_at(stream.view(), stream.tellg(), "this is not well-formed BREP");
  }
  return shape;
}

}  // namespace moldwright::cad::detail
