#pragma once

#include <gmock/gmock.h>

#include "moldwright/mill/mill.hpp"
#include "moldwright/verify/verify.hpp"
#include "support/shapes.hpp"

namespace moldwright::test {

inline mill::Options job(std::string_view tool, mill::Strategy strategy) {
  mill::Options options;
  nc::parse_cutter(tool, options.tool);
  options.strategy = strategy;
  return options;
}

inline mill::Result plan(const part::Part& part, const mill::Options& options) {
  Progress progress;
  return mill::plan(part, options, progress);
}

/// What `verify`, which shares no contact code with the generator, finds in a program.
inline verify::Report simulate(const part::Part& part, const mill::Options& job,
                               const nc::Program& program, double resolution = 0.5) {
  verify::Options options;
  options.tool = job.tool;
  options.leave = job.leave;
  options.tolerance = job.tolerance;
  options.up = job.up;
  options.stock = job.stock;
  options.resolution = resolution;
  Progress progress;
  return verify::check(part, program, options, progress);
}

struct Cut {
  Vec3 from;
  Vec3 to;
  nc::Motion motion;

  double run() const { return std::hypot(to.x - from.x, to.y - from.y); }
};

/// The program as straight moves.
inline std::vector<Cut> cuts_of(const nc::Program& program) {
  std::vector<Cut> cuts;
  Vec3 at = program.front().to;
  for (std::size_t i = 1; i < program.size(); ++i) {
    nc::for_each_chord(at, program[i], 2e-4, [&](Vec3 to) {
      cuts.push_back({std::exchange(at, to), to, program[i].motion});
    });
  }
  return cuts;
}

/// The length of the feeds that have both ends where `holds` says.
template <class Holds>
double length_where(const nc::Program& program, const Holds& holds) {
  double length = 0;
  for (const Cut& cut : cuts_of(program)) {
    if (cut.motion != nc::Motion::rapid && holds(cut.from) && holds(cut.to)) {
      length += distance(cut.from, cut.to);
    }
  }
  return length;
}

inline double radius_of(Vec3 p) {
  return std::hypot(p.x, p.y);
}

/// A round block with a round pocket, both with upright walls. The pocket's floor is at z = 4.
inline part::Part cup(double outer, double inner, double depth) {
  return part::Part(revolve(
      {{0, 0}, {outer, 0}, {outer, 4 + depth}, {inner, 4 + depth}, {inner, 4}, {0, 4}}, 720));
}

/// For each face, whether its center is at this height.
inline std::vector<bool> faces_at(const part::Part& part, double z) {
  std::vector<bool> chosen;
  for (const part::FaceInfo& face : part.faces()) {
    chosen.push_back(std::abs(face.center.z - z) < 1e-6);
  }
  return chosen;
}

/// Matches a call that throws `E` with `text` in its message.
template <class E>
auto refuses(const std::string& text) {
  return testing::ThrowsMessage<E>(testing::HasSubstr(text));
}

}  // namespace moldwright::test
