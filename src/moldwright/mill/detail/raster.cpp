#include "moldwright/mill/detail/raster.hpp"

#include "moldwright/mill/detail/drape.hpp"
#include "moldwright/mill/detail/spacing.hpp"
#include "moldwright/mill/detail/strategies.hpp"

namespace moldwright::mill::detail {
namespace {

/// At a multiple of 90 degrees it lies exactly along an axis, so that arcs can be fitted.
Vec2 heading(double angle) {
  const auto cleaned = [](double value) { return std::abs(value) < 1e-12 ? 0 : value; };
  return {cleaned(std::cos(radians(angle))), cleaned(std::sin(radians(angle)))};
}

}  // namespace

Raster::Raster(const Setup& setup, std::span<const Spot> spots)
    : setup_(setup),
      along_(heading(setup.options.angle)),
      across_{-along_.y, along_.x},
      stepover_(setup.window != nullptr && setup.window->stepover
                    ? *setup.window->stepover
                    : stepover_for(setup.options, spots)) {
  for (const Vec3& vertex : setup.wanted().vertices) {
    extent_.add(Vec3{dot(xy(vertex), along_), dot(xy(vertex), across_), 0});
  }
  extent_ = extent_.grown(setup.exact.cutter().end().radius() + setup.budget.gouge);
  Setup::require_points(extent_.size().x * extent_.size().y / (stepover_ * setup.budget.cell),
                        "--stepover", stepover_);
  if (setup.window != nullptr) {
    const double middle = dot(xy(setup.bounds.center()), across_);
    extent_.low.y = middle + std::floor((extent_.low.y - middle) / stepover_) * stepover_;
    return;
  }
  // One line runs through the middle, so that a symmetric part gets a symmetric raster.
  const double half = std::floor(extent_.size().y / (2 * stepover_)) * stepover_;
  const double middle = extent_.center().y;
  extent_.low.y = middle - half;
  extent_.high.y = middle + half;
}

double Raster::stepover_for(const Options& options, std::span<const Spot> spots) {
  const Vec2 along = heading(options.angle);
  return raster_stepover(options, spots, {-along.y, along.x});
}

std::vector<Raster::Stretch> Raster::whole_lines() const {
  const Vec2 start = extent_.low.x * along_;
  const Vec2 end = extent_.high.x * along_;
  std::vector<Stretch> lines;
  for (std::int64_t i = 0; i <= std::lround(extent_.size().y / stepover_); ++i) {
    const auto line = static_cast<double>(i);
    const Vec2 side = (extent_.low.y + line * stepover_) * across_;
    if (setup_.window == nullptr) {
      lines.push_back({line, extent_.low.x, extent_.high.x});
    } else if (const auto shares = shares_within(setup_.window->cuts, at_height(side + start, 0),
                                                 at_height(side + end, 0))) {
      lines.push_back({line, extent_.low.x + shares->first * extent_.size().x,
                       extent_.low.x + shares->second * extent_.size().x});
    }
  }
  return lines;
}

Raster::Stretch Raster::under(Vec3 tip) const {
  const double along = dot(xy(tip), along_);
  return {(dot(xy(tip), across_) - extent_.low.y) / stepover_, along, along};
}

std::vector<Pass> Raster::cut(std::span<const Stretch> stretches, const Trim& trim) const {
  return gather(setup_, "raster", stretches.size(), [&](std::size_t i) {
    const Stretch& stretch = stretches[i];
    const Vec2 side = (extent_.low.y + stretch.line * stepover_) * across_;
    const std::vector<Sample> seeds =
        samples_along(setup_, side + stretch.from * along_, side + stretch.to * along_);
    return trim(to_pass(setup_, follow(setup_, seeds)));
  });
}

std::vector<Group> raster(const Setup& setup, const Survey& survey, Report& report) {
  const Raster lines(setup, survey.reached);
  report.stepover = lines.stepover();
  std::vector<Group> groups(1);
  groups[0].passes = lines.cut(lines.whole_lines(), {setup, lines.stepover()});
  return groups;
}

}  // namespace moldwright::mill::detail
