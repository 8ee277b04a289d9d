#pragma once

#include "moldwright/grain/detail/chart.hpp"
#include "moldwright/grain/detail/mapping.hpp"

/// Ways to turn and shift a new chart so that its coordinates are those of the texture.
namespace moldwright::grain::detail {

/// The carrier's triangles that the coat grains, in rising order.
std::vector<Index> triangles_of(const Ground& ground);

/// A point of the carrier.
struct Anchor {
  Index triangle = no_index;
  Vec3 weights;  ///< Of its corners.
};

/// The point of the coat that is nearest to `Options::origin`, if that is given.
/// @throws InputError if `Options::direction` stands upright on the surface there or, with no
/// origin, everywhere.
std::optional<Anchor> find_origin(const Ground& ground);

/// The point of `triangles` that is nearest to `point`.
Anchor nearest_in(const Carrier& carrier, std::span<const Index> triangles, Vec3 point);

/// The way that `Options::direction` runs in a triangle that has these corners in a chart, unless
/// there is none or it stands upright on the triangle.
std::optional<Vec2> direction_in(const Ground& ground, Index triangle,
                                 const std::array<Vec2, 3>& corners);

/// Where `Options::seed` moves the next patch in the texture.
Vec2 seeded_shift(const Ground& ground, const Atlas& atlas);

/// Places a chart that overlaps no other. It takes the image's middle at `origin`, if it holds
/// that. Otherwise it carries on from across a long sharp edge, or else it is centered. Its first
/// point decides the direction: the user's, or upright on a wall and along +x on a floor.
Patch place_alone(const Ground& ground, const Atlas& atlas, const std::optional<Anchor>& origin,
                  Chart& chart);

/// Makes a patch of a chart that is the only layer on its triangles.
void lay_alone(const Carrier& carrier, Patch patch, const Chart& chart, Atlas& atlas);

/// Puts a point that speaks for the chart first, for `place_alone`: the nearest to its centroid.
void lead_by_middle(const Carrier& carrier, Chart& chart);

/// Carries on the texture of the patch that the chart overlaps most. Returns false if it
/// overlaps none.
bool continue_overlapped(const Atlas& atlas, Chart& chart);

}  // namespace moldwright::grain::detail
