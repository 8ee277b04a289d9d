#pragma once

#include <optional>
#include <span>
#include <vector>

#include "moldwright/mill/detail/pass.hpp"

/// Paths whose shape from above is given, and whose height follows the part.
namespace moldwright::mill::detail {

/// The tool at rest on the part, or on the floor with no triangle.
struct Sample {
  Vec2 at;
  Contact contact;

  Vec3 tip() const { return at_height(at, contact.z); }
};

Sample sample_at(const Setup& setup, Vec2 at, const Contact& hint = {});

/// Evenly spaced from one end to the other, at most a cell apart.
std::vector<Sample> samples_along(const Setup& setup, Vec2 from, Vec2 to);

/// A share of the straight move at which the tool is not within the slack of what carries either
/// end, if there is any. If there is none, the move passes over no hollow.
std::optional<double> unsupported(const Setup& setup, Vec3 from, const Contact& first, Vec3 to,
                                  const Contact& second);

/// Adds samples between the `seeds` until every move neither gouges nor stands off.
std::vector<Sample> follow(const Setup& setup, std::span<const Sample> seeds);

/// The moves between samples, with each cliff made exactly upright.
Pass to_pass(const Setup& setup, std::span<const Sample> samples);

/// Appends the move from the end of `pass` to `to`, raised over whatever is in its way.
/// Both ends must be safe.
void move_over(const Setup& setup, Vec3 to, Pass& pass);

}  // namespace moldwright::mill::detail
