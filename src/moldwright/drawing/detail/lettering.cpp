#include "moldwright/drawing/detail/lettering.hpp"

#include <fmt/core.h>

#include <bit>
#include <map>

namespace moldwright::drawing::detail {
namespace {

constexpr char32_t replacement = 0xFFFD;

// A letter is drawn on a grid 6 wide and 9 high, and the next starts this far on.
constexpr double grid_height = 9;
constexpr double grid_width = 6;
constexpr double advance = 8.4;

constexpr double small_capital = 0.75;

// East Asian letters are square, and so this many times as wide as the others.
constexpr double wide_letter = 1.6;

/// Each two digits are a point of the grid, and a space lifts the pen.
std::string_view glyph(char32_t letter) {
  static const std::map<char32_t, std::string_view> glyphs{
      {' ', ""},
      {'0', "20110306182949586663514020"},
      {'1', "173930"},
      {'2', "07182949586765540060"},
      {'3', "0829495867664525 45646251402001"},
      {'4', "50590363"},
      {'5', "591905264655646251402001"},
      {'6', "593917050211204051626455462604"},
      {'7', "096920"},
      {'8', "25160718294958675645251403021120405162635445"},
      {'9', "103052646758492918070514234365"},
      {'A', "003960 1353"},
      {'B', "0009495867564505 45546362514000"},
      {'C', "675849291806031120405162"},
      {'D', "000939586663513000"},
      {'E', "69090060 0545"},
      {'F', "690900 0545"},
      {'G', "6758492918060311204051626434"},
      {'H', "0009 6069 0565"},
      {'I', "3039 1050 1959"},
      {'J', "59524130201102"},
      {'K', "0009 6903 2560"},
      {'L', "090060"},
      {'M', "0009336960"},
      {'N', "00096069"},
      {'O', "20110207182949586762514020"},
      {'P', "000949586766554404"},
      {'Q', "20110207182949586762514020 3360"},
      {'R', "000949586766554404 3460"},
      {'S', "6849291807162544536251402001"},
      {'T', "0969 3930"},
      {'U', "0902112040516269"},
      {'V', "093069"},
      {'W', "0910365069"},
      {'X', "0069 0960"},
      {'Y', "093469 3430"},
      {'Z', "09690060"},
      {'.', "3031"},
      {',', "323120"},
      {':', "3132 3536"},
      {';', "323120 3536"},
      {'-', "1454"},
      {'+', "0464 3137"},
      {'=', "0363 0666"},
      {'_', "0060"},
      {'/', "1059"},
      {'\\', "1950"},
      {'(', "493725243240"},
      {')', "293745443220"},
      {'[', "49292040"},
      {']', "29494020"},
      {'<', "571451"},
      {'>', "175411"},
      {'\'', "3937"},
      {'"', "2927 4947"},
      {'!', "3933 3130"},
      {'#', "1029 4059 0363 0666"},
      {'%', "0069 0709292707 4042626040"},
      {'&', "601618293948470302103063"},
  };
  const auto found = glyphs.find(letter);
  return found != glyphs.end() ? found->second : "1017575010";
}

/// Takes one character off the front.
char32_t take_character(std::string_view& words) {
  const auto lead = static_cast<unsigned char>(words[0]);
  const auto length = static_cast<std::size_t>(std::countl_one(lead));
  words.remove_prefix(1);
  if (length == 0) {
    return lead;
  }
  if (length == 1 || length > 4 || words.size() < length - 1) {
    return replacement;
  }
  char32_t code = lead & (0x7FU >> length);
  for (std::size_t i = 0; i + 1 < length; ++i) {
    const auto next = static_cast<unsigned char>(words[i]);
    if (next >> 6U != 2) {
      return replacement;
    }
    code = code << 6U | (next & 0x3FU);
  }
  words.remove_prefix(length - 1);
  constexpr std::array<char32_t, 3> least{0x80, 0x800, 0x10000};
  return code < least[length - 2] ? replacement : code;
}

/// The place of a point given along the baseline and above it.
Vec2 placed(const Text& text, Vec2 p) {
  return text.at + (text.upright ? Vec2{-p.y, p.x} : p);
}

}  // namespace

std::u32string characters_of(std::string_view words) {
  std::u32string characters;
  while (!words.empty()) {
    const char32_t c = take_character(words);
    const bool fit = (c >= ' ' && c < 0x7F) || (c >= 0xA0 && c < 0xD800) ||
                     (c >= 0xE000 && c < 0xFFFE) || (c >= 0x10000 && c <= 0x10FFFF);
    characters.push_back(fit ? c : replacement);
  }
  return characters;
}

std::array<Vec2, 2> corners_of(const Text& text) {
  double width = 0;
  for (const char32_t c : characters_of(text.words)) {
    width += (c < 0x80 ? 1 : wide_letter) * text.height;
  }
  return {placed(text, {-width / 2, 0}), placed(text, {width / 2, text.height})};
}

std::vector<Polyline> strokes_of(const Text& text) {
  const std::u32string characters = characters_of(text.words);
  std::vector<Polyline> strokes;
  double middle = -advance * (static_cast<double>(characters.size()) - 1) / 2;
  for (const char32_t c : characters) {
    const bool lower = c >= 'a' && c <= 'z';
    const double size = lower ? small_capital : 1;
    const std::string_view points = glyph(lower ? c - 'a' + 'A' : c);
    for (std::size_t i = 0; i < points.size(); i += 2) {
      if (i == 0 || points[i] == ' ') {
        strokes.emplace_back();
        i += i == 0 ? 0 : 1;
      }
      const Vec2 p{middle + size * (points[i] - '0' - grid_width / 2),
                   size * (points[i + 1] - '0')};
      strokes.back().push_back(placed(text, text.height / grid_height * p));
    }
    middle += advance;
  }
  return strokes;
}

std::string figure(double value, int decimals) {
  std::string text = fmt::format("{:.{}f}", value, decimals);
  text.erase(text.find_last_not_of('0') + 1);
  if (text.ends_with('.')) {
    text.pop_back();
  }
  return text == "-0" ? "0" : text;
}

int decimals_for(const Sheet& sheet) {
  return std::max(4, static_cast<int>(std::ceil(3.5 - std::log10(sheet.pen))));
}

}  // namespace moldwright::drawing::detail
