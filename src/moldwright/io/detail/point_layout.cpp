#include "moldwright/io/detail/point_layout.hpp"

#include <algorithm>
#include <map>
#include <string>
#include <tuple>
#include <utility>

#include "moldwright/io/detail/reading.hpp"

namespace moldwright::io::detail {
namespace {

// So many lines of numbers outvote those of any title.
constexpr std::size_t voters = 200;

// A point with its normal, color and a few measures. A wider table is a matrix of heights.
constexpr std::size_t most_unnamed_columns = 20;

// Fewer rows may rise in x by chance.
constexpr std::size_t least_numbered_rows = 8;

/// The separator, the number of fields, and the first of three numbers in a row.
using Form = std::tuple<char, std::size_t, std::size_t>;

std::optional<Form> form_of(std::string_view line) {
  std::optional<Form> parted;  // By columns of text between the numbers.
  Fields fields;
  for (const char separator : {';', '|', '\t', ',', blanks}) {
    split(line, separator, fields);
    const auto three = std::search_n(fields.begin(), fields.end(), 3, true,
                                     [](std::string_view field, bool) { return is_number(field); });
    if (three != fields.end()) {
      return Form{separator, fields.size(), three - fields.begin()};
    }
    if (!parted && std::ranges::count_if(fields, is_number) >= 3) {
      parted = Form{separator, fields.size(), 0};
    }
  }
  return parted;
}

Form usual_form(std::string_view text) {
  std::map<Form, std::size_t> votes;
  for (std::size_t count = 0; !text.empty() && count < voters;) {
    const std::string_view line = take_line(text);
    if (const auto form = comment_in(line) ? std::nullopt : form_of(line)) {
      // Of two forms that are equally common, the title's comes first.
      votes[*form] += voters * voters + ++count;
    }
  }
  if (votes.empty()) {
    throw InputError(
        "it has no points: no line holds three numbers, parted by spaces, tabs, commas or "
        "semicolons");
  }
  return std::ranges::max_element(votes, {}, [](const auto& vote) { return vote.second; })->first;
}

/// The runs of letters and digits, in lower case.
std::vector<std::string> words_in(std::string_view name) {
  std::vector<std::string> words(1);
  for (const char c : name) {
    const bool upper = c >= 'A' && c <= 'Z';
    if (upper || (c >= 'a' && c <= 'z') || (c >= '0' && c <= '9') || (c & 0x80) != 0) {
      words.back() += upper ? static_cast<char>(c - 'A' + 'a') : c;
    } else if (!words.back().empty()) {
      words.emplace_back();
    }
  }
  std::erase(words, "");
  return words;
}

std::optional<double> unit_named(std::string_view word) {
  static const std::map<std::string_view, double> units{
      {"nm", 1e-6},       {"um", 1e-3},       {"\u00b5m", 1e-3}, {"\u03bcm", 1e-3},
      {"\xb5m", 1e-3},    {"micron", 1e-3},   {"microns", 1e-3}, {"mm", 1},
      {"millimeters", 1}, {"millimetres", 1}, {"cm", 10},        {"m", 1000},
      {"meters", 1000},   {"metres", 1000},   {"in", 25.4},      {"inch", 25.4},
      {"inches", 25.4},   {"ft", 304.8},      {"feet", 304.8}};
  const auto found = units.find(word);
  return found == units.end() ? std::nullopt : std::optional(found->second);
}

struct Column {
  int axis = -1;
  bool by_letter = false;  ///< "z" outranks "height", where a table has both.
  std::optional<double> unit;
};

Column column_named(std::string_view name) {
  Column column;
  std::vector<std::string> words = words_in(name);
  column.unit = words.size() > 1 ? unit_named(words.back()) : std::nullopt;
  if (column.unit) {
    words.pop_back();
  }
  std::string core;
  for (const std::string& word : words) {
    core += word == "in" ? "" : word;
  }
  static const std::map<std::string_view, int> others{
      {"e", 0},     {"east", 0},      {"easting", 0},  {"points0", 0}, {"n", 1},
      {"north", 1}, {"northing", 1},  {"points1", 1},  {"h", 2},       {"height", 2},
      {"elev", 2},  {"elevation", 2}, {"altitude", 2}, {"depth", 2},   {"points2", 2}};
  if (const auto other = others.find(core); other != others.end()) {
    column.axis = other->second;
  }
  for (const int axis : {0, 1, 2}) {
    const std::string letter(1, static_cast<char>('x' + axis));
    for (const char* filler : {"", "pos", "position", "coord", "coordinate", "point", "p", "value",
                               "axis", "mm", "\u5ea7\u6a19"}) {
      if (core == letter + filler || core == filler + letter) {
        return {axis, true, column.unit};
      }
    }
  }
  return column;
}

/// The names in a header. Between blanks, a unit in brackets belongs to the name before it.
std::vector<std::string> names_in(std::string_view line, char separator) {
  Fields fields;
  split(line, separator, fields);
  std::vector<std::string> names;
  for (const std::string_view field : fields) {
    if (separator == blanks && field.ends_with(':')) {
      names.clear();
    } else if (separator == blanks && !names.empty() && field.find_first_of("([") == 0) {
      names.back() += field;
    } else {
      names.emplace_back(field);
    }
  }
  return names;
}

/// Takes the places and units from a line, if it names x, y and z.
bool read_names(const std::vector<std::string>& names, PointLayout& layout) {
  std::array<Column, 3> found;
  PointLayout named = layout;
  for (std::size_t i = 0; i < names.size(); ++i) {
    const Column column = column_named(names[i]);
    if (column.axis >= 0 &&
        (found[column.axis].axis < 0 || (column.by_letter && !found[column.axis].by_letter))) {
      found[column.axis] = column;
      named.places[column.axis] = i;
      named.units[column.axis] = column.unit;
    }
  }
  if (std::ranges::any_of(found, [](const Column& column) { return column.axis < 0; })) {
    return false;
  }
  layout = named;
  return true;
}

/// Returns how many columns the line names, or 0 if it is no header.
std::size_t read_header(std::string_view line, PointLayout& layout) {
  const std::optional<std::string_view> comment = comment_in(line);
  for (const char separator : {layout.separator, ';', ',', blanks}) {
    const std::vector<std::string> names = names_in(comment.value_or(line), separator);
    PointLayout named = layout;
    // A sentence may hold the three letters too, so it must fit the table.
    const bool prose = separator == blanks || comment;
    if (read_names(names, named) &&
        (!prose || names.size() == layout.columns || std::ranges::max(named.places) == 2)) {
      layout = named;
      layout.header = line;
      return names.size();
    }
  }
  return 0;
}

/// Some programs give the units a line of their own.
void read_units(std::string_view line, PointLayout& layout) {
  Fields fields;
  layout.split(comment_in(line).value_or(line), fields);
  auto units = layout.units;
  for (const int axis : {0, 1, 2}) {
    const std::size_t place = layout.places[axis];
    const auto words = words_in(place < fields.size() ? fields[place] : "");
    units[axis] = words.size() == 1 ? unit_named(words[0]) : std::nullopt;
    if (!units[axis]) {
      return;
    }
  }
  layout.units = units;
}

/// Whether it is meant as a point, though it may be missed or damaged.
bool is_row(const Fields& fields, const PointLayout& layout) {
  Fields own;
  for (const std::size_t place : layout.places) {
    if (place < fields.size() && !fields[place].empty()) {
      own.push_back(fields[place]);
    }
  }
  // Dashes alone underline a header.
  const auto is_dash = [](std::string_view field) { return field.ends_with('-'); };
  const auto figures = std::ranges::count_if(own, [](auto f) { return figure_in(f).has_value(); });
  const bool fits = fields.size() == layout.columns;
  if (figures == 3) {
    return !std::ranges::all_of(own, is_dash) &&
           (fits || !layout.header.empty() || layout.places[0] == 0);
  }
  // "Scan 3 12" is a title.
  const auto is_whole = [](std::string_view field) { return parse_integer(field).has_value(); };
  const bool titled =
      layout.header.empty() && std::ranges::count_if(own, is_whole) == 2 && !figure_in(own[0]);
  return fits && std::ranges::count_if(own, is_number) == 2 && !titled;
}

/// Whether `holds` for the fields of every line of numbers from the first point on.
template <class Test>
bool in_every_row(std::string_view rows, const PointLayout& layout, const Test& holds) {
  Fields fields;
  while (!rows.empty()) {
    const std::string_view line = take_line(rows);
    layout.split(line, fields);
    if (fields.size() >= 3 && !comment_in(line) && is_number(fields[0]) && !holds(fields)) {
      return false;
    }
  }
  return true;
}

/// Whether the first column of numbers counts the points: no scan rises in x at every one.
bool is_numbered(std::string_view rows, const PointLayout& layout) {
  std::optional<std::int64_t> last;
  std::size_t count = 0;
  const auto rises = [&](const Fields& fields) {
    const auto number = fields.size() > 3 ? parse_integer(fields[0]) : std::nullopt;
    ++count;
    return number > std::exchange(last, number);
  };
  return in_every_row(rows, layout, rises) && count >= least_numbered_rows;
}

/// 1,5,2,5,3,5 is three numbers or six.
void require_whole_numbers(std::string_view rows, const PointLayout& layout, std::size_t named) {
  const auto could_be_halves = [&](const Fields& fields) {
    const auto whole = [](std::string_view field) { return parse_integer(field).has_value(); };
    return std::all_of(fields.begin(), fields.end(), whole) &&
           (fields.size() < 6 || (!fields[1].starts_with('-') && !fields[3].starts_with('-')));
  };
  // In 0,0,3,05 only the zero before the 5 tells of a fraction.
  const auto unpadded = [](const Fields& fields) {
    return std::none_of(fields.begin() + 1, fields.end(),
                        [](std::string_view field) { return field.size() > 1 && field[0] == '0'; });
  };
  const bool too_many = layout.columns > std::max<std::size_t>(named, 3);
  if (layout.separator == ',' && too_many && in_every_row(rows, layout, could_be_halves) &&
      (named > 0 || layout.columns >= 6 || !in_every_row(rows, layout, unpadded))) {
    throw InputError(fmt::format(
        "line {}: its commas may part the columns or the decimals; part the columns with "
        "semicolons, or name each one in a header such as x,y,z,r,g,b",
        layout.first_line));
  }
}

/// A header that lacks an axis picks no columns, but those that it names must not be read as
/// others.
void require_agreement(std::string_view heading, const PointLayout& layout) {
  const std::vector<std::string> names =
      names_in(comment_in(heading).value_or(heading), layout.separator);
  std::array<bool, 3> is_named{};
  bool agrees = true;
  for (std::size_t i = 0; i < names.size() && names.size() == layout.columns; ++i) {
    if (const Column column = column_named(names[i]); column.by_letter) {
      is_named[column.axis] = true;
      agrees = agrees && layout.places[column.axis] == i;
    }
  }
  if (!agrees && std::ranges::count(is_named, true) == 2) {
    throw InputError(fmt::format("its header {0} has no column {1}; add it, or rename one to {1}",
                                 quote(heading),
                                 "xyz"[std::ranges::find(is_named, false) - is_named.begin()]));
  }
}

}  // namespace

std::string_view take_line(std::string_view& text) {
  const std::string_view line = text.substr(0, text.find('\n'));
  text.remove_prefix(std::min(line.size() + 1, text.size()));
  return line;
}

void PointLayout::split(std::string_view line, Fields& fields) const {
  detail::split(line, separator, fields);
  // Tabs and spaces look alike, so people mix them. Only tabs can leave a field empty.
  if (separator == '\t' && fields.size() != columns) {
    detail::split(line, blanks, fields);
  }
}

PointLayout layout_of(std::string_view text) {
  PointLayout layout;
  std::size_t first = 0;
  std::tie(layout.separator, layout.columns, first) = usual_form(text);
  layout.places = {first, first + 1, first + 2};
  std::size_t named = 0;
  Fields fields;
  std::string_view rows = text;
  std::vector<std::string_view> headings;
  for (layout.first_line = 1; !text.empty(); ++layout.first_line, rows = text) {
    const std::string_view line = take_line(text);
    layout.split(line, fields);
    if (!comment_in(line) && is_row(fields, layout)) {
      break;
    }
    const std::size_t names = read_header(line, layout);
    named = names > 0 ? names : named;
    read_units(line, layout);
    headings.push_back(line);
  }
  require_whole_numbers(rows, layout, named);
  if (named == 0 && layout.columns > most_unnamed_columns) {
    throw InputError(fmt::format(
        "line {}: it has {} columns, like a matrix of heights; export one point a line, or name "
        "the columns x, y and z in a header",
        layout.first_line, layout.columns));
  }
  // R numbers its rows in a column that has no name.
  if ((named == 0 || named + 1 == layout.columns) && std::ranges::min(layout.places) == 0 &&
      is_numbered(rows, layout)) {
    std::ranges::for_each(layout.places, [](std::size_t& place) { ++place; });
  }
  for (std::size_t i = 0; i < headings.size() && named == 0; ++i) {
    require_agreement(headings[i], layout);
  }
  layout.columns = std::max(layout.columns, layout.separator == blanks ? 0 : named);
  return layout;
}

}  // namespace moldwright::io::detail
