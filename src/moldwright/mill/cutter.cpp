#include "moldwright/mill/cutter.hpp"

#include <algorithm>

namespace moldwright::mill {
namespace {

/// A corner as small as rounding, such as a model's `leave` of 0.1 + 0.2 - 0.3, has no contact that
/// can be solved for. The sharp body holds all of the round one.
Body without_tiny_corner(const Body& body) {
  constexpr double least_corner = 1e-6;
  return body.corner < least_corner ? Body{body.radius(), 0, body.base} : body;
}

}  // namespace

Cutter::Cutter(const nc::Tool& tool, double leave, double gap)
    : Cutter(without_tiny_corner(
          Body{tool.radius() - tool.corner_radius, tool.corner_radius, 0}.grown(leave))) {
  const double margin = std::max(leave, 0.0) + gap;
  if (tool.flute_length) {
    add(Body{tool.shank.value_or(tool.diameter) / 2, 0, *tool.flute_length}.widened(margin));
  }
  if (tool.holder && tool.reach) {
    add(Body{*tool.holder / 2, 0, *tool.reach}.widened(margin));
  }
}

void Cutter::add(const Body& body) {
  if (body.radius() > radius()) {
    bodies_[count_++] = body;
  }
}

Cutter Cutter::grown(double by) const {
  Cutter result = *this;
  for (Body& body : result.bodies_) {
    body = body.grown(by);
  }
  return result;
}

Cutter Cutter::widened(double by) const {
  Cutter result = *this;
  for (Body& body : result.bodies_) {
    body = body.widened(by);
  }
  return result;
}

}  // namespace moldwright::mill
