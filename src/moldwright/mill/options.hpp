#pragma once

#include <optional>
#include <string_view>
#include <vector>

#include "moldwright/nc/post.hpp"
#include "moldwright/nc/stock.hpp"
#include "moldwright/nc/tool.hpp"

namespace moldwright::mill {

enum class Strategy {
  finish,     ///< Waterlines where it is steep and a raster where it is shallow.
  raster,     ///< Parallel passes, as seen from above.
  waterline,  ///< Level passes.
  flow,       ///< Along each CAD face's own parameter lines.
  pencil,     ///< Along the creases where the tool touches two faces.
  rough,      ///< Clears a block of stock in levels.
};

/// @throws InputError if `name` is not that of a strategy.
Strategy parse_strategy(std::string_view name);
std::string_view name_of(Strategy strategy);

/// Lengths are in mm and angles in degrees. Places are those after the part is turned by `up`.
struct Options {
  nc::Tool tool;
  Strategy strategy = Strategy::finish;
  std::optional<double> stepover;  ///< Between passes side by side; by default from the scallop.
  std::optional<double> stepdown;  ///< Between levels; by default from the scallop.
  std::optional<double> scallop;   ///< The ridge between passes; by default `default_scallop`.
  double tolerance = 0.005;        ///< No move enters the part by more.
  double leave = 0;                ///< Stays on the part. Below 0, it is a spark gap.
  std::vector<bool> faces;         ///< For each face, whether it is cut. Empty for all.
  std::optional<Vec3> up;          ///< Turned about the origin to +z, by the shortest rotation.

  double angle = 0;          ///< Of raster passes, from +x toward +y.
  double steep_angle = 45;   ///< The slope at which `finish` changes to waterlines.
  double crease_angle = 20;  ///< The least that `pencil` follows.
  double ramp_angle = 3;     ///< At which `rough` goes down into the stock.
  bool across = false;       ///< `flow` takes each face's other family of lines.
  bool one_way = false;      ///< No pass is cut backward to shorten a link.

  double clearance = 3;          ///< Of rapids, from the part and the stock.
  double tool_clearance = 0.25;  ///< Of the shank and the holder, from the part.
  /// The tip stays above this. By default it is the part's lowest point, or for an open surface,
  /// as far below as the tool needs to touch the rim.
  std::optional<double> bottom;
  /// What `rough` clears; by default the part's bounds. If it is set, the other strategies keep
  /// their rapids out of it.
  std::optional<nc::Stock> stock;

  nc::PostOptions post;
};

/// 0.01 mm, or for a nearly sharp cutter, which leaves steps on a slope, 2% of its diameter.
double default_scallop(const nc::Tool& tool);

/// @throws InputError if an option is out of range or contradicts another.
void check(const Options& options);

}  // namespace moldwright::mill
