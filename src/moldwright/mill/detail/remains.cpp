#include "moldwright/mill/detail/remains.hpp"

namespace moldwright::mill::detail {
namespace {

// Points of the tool that are tried on the way from one start.
constexpr int most_climbs = 3;

// In tolerances: rounding may move a link, and the chords of a cut may lie inside its arcs.
constexpr double room = 2;

}  // namespace

void Remains::cut(const Options& options, std::vector<Group> feeds, Progress& progress) {
  progress.report("cutting the stock", 0);
  ceiling_.cut(end_of(options.tool), feeds, progress);
  cuts_.emplace_front(options, std::move(feeds));
}

double Remains::clear_height(const Options& options, Vec2 from, Vec2 to, double floor) const {
  const Cutter cutter(options.tool, 0, options.tool_clearance);
  return ceiling_.clear_height(cutter.widened(room * options.tolerance), from, to, floor);
}

double Remains::Probe::depth(Vec3 point, double negligible, double most) {
  const auto& [low, high] = remains_.block_;
  deeper_ = {};
  if (remains_.is_known_) {
    most = std::min({most, point.x - low.x, high.x - point.x, point.y - low.y, high.y - point.y,
                     high.z - point.z});
  }
  for (std::size_t k = 0; k < near_.size() && most >= negligible; ++k) {
    near_[k].way = {};
    const double distance = remains_.cuts_[k].swept.distance(point, negligible, most, near_[k]);
    if (distance < most) {
      most = distance;
      deeper_ = normalized(-near_[k].way);
    }
  }
  return std::max(most, 0.0);
}

// Of a convex tool, the point that is farthest out of a cut faces the way out of that cut.
bool Remains::Probe::meets(const Body& end, Vec3 tip, Vec3 toward, double least) {
  for (int climb = 0; climb < most_climbs && toward != Vec3{}; ++climb) {
    const Vec3 point = tip + Vec3{0, 0, end.corner} + end.corner * toward +
                       end.flat * normalized(at_height(xy(toward), 0));
    if (depth(point, least, 2 * least) > least) {
      return true;
    }
    toward = deeper_;
  }
  return false;
}

bool Remains::Probe::meets_anywhere(const Body& end, Vec3 tip, double least) {
  return remains_.ceiling_.any_below(end.grown(-least / 2), tip, [&](Vec3 point) {
    return depth(point, least / 2, least) > least / 2;
  });
}

}  // namespace moldwright::mill::detail
