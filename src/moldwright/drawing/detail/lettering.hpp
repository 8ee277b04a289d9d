#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "moldwright/drawing/sheet.hpp"

namespace moldwright::drawing::detail {

/// The characters of UTF-8 text. Other bytes, and what XML cannot hold on one line, give U+FFFD.
std::u32string characters_of(std::string_view words);

/// The corners of a box that holds the text, in our own letters or in a usual sans-serif font.
std::array<Vec2, 2> corners_of(const Text& text);

/// The text in single-line letters. Lower case gives small capitals, and what is not ASCII a box.
std::vector<Polyline> strokes_of(const Text& text);

/// A figure with at most `decimals`, and no trailing zero or sign on 0.
std::string figure(double value, int decimals);

/// The decimals that give a sheet's coordinates to a thousandth of a line's width, or better.
int decimals_for(const Sheet& sheet);

}  // namespace moldwright::drawing::detail
