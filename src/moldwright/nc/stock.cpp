#include "moldwright/nc/stock.hpp"

#include <fmt/core.h>

#include "moldwright/core/error.hpp"
#include "moldwright/io/text.hpp"

namespace moldwright::nc {
namespace {

// Beyond any machine's travel, mm.
constexpr double widest_margin = 1e4;
constexpr double longest_side = 1e5;

std::optional<Vec3> parse_corner(std::string_view text) {
  if (std::ranges::count(text, ',') != 2) {
    return std::nullopt;
  }
  const std::size_t first = text.find(',');
  const std::size_t second = text.rfind(',');
  const auto x = io::parse_number(text.substr(0, first));
  const auto y = io::parse_number(text.substr(first + 1, second - first - 1));
  const auto z = io::parse_number(text.substr(second + 1));
  return x && y && z ? std::optional(Vec3{*x, *y, *z}) : std::nullopt;
}

std::optional<Stock> parse(std::string_view text) {
  const std::size_t colon = text.find(':');
  if (colon == std::string_view::npos) {
    const auto margin = io::parse_number(text);
    return margin ? std::optional(Stock{*margin, std::nullopt}) : std::nullopt;
  }
  Box box;
  for (const auto corner : {text.substr(0, colon), text.substr(colon + 1)}) {
    const auto point = parse_corner(corner);
    if (!point || !is_finite(*point)) {
      return std::nullopt;
    }
    box.add(*point);
  }
  return Stock{0, box};
}

}  // namespace

Stock parse_stock(std::string_view text) {
  const auto stock = parse(text);
  if (!stock) {
    throw InputError(
        fmt::format("--stock: {} is not a block; write a margin in mm, such as 2, or two opposite "
                    "corners, such as 0,0,-20:100,60,0",
                    io::quote(text)));
  }
  check(*stock);
  return *stock;
}

void check(const Stock& stock) {
  if (!(stock.margin >= 0) || !std::isfinite(stock.margin)) {
    throw InputError(fmt::format("--stock is {}; a margin must be 0 or more", stock.margin));
  }
  if (stock.margin > widest_margin) {
    throw InputError(fmt::format("--stock {:g} is over the limit of {:g} mm for a margin",
                                 stock.margin, widest_margin));
  }
  if (!stock.box) {
    return;
  }
  const Vec3 size = stock.box->size();
  if (!is_finite(size) || std::min({size.x, size.y, size.z}) <= 0) {
    throw InputError("--stock has no volume; give finite corners that differ in X, Y and Z");
  }
  if (const double side = std::max({size.x, size.y, size.z}); side > longest_side) {
    throw InputError(fmt::format("--stock has a side of {:g} mm, over the limit of {:g} mm", side,
                                 longest_side));
  }
}

}  // namespace moldwright::nc
