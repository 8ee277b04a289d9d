#include "moldwright/cad/modeling.hpp"
#include "moldwright/core/place.hpp"
#include "moldwright/spline/curves.hpp"
#include "moldwright/surfacing/detail/crossing.hpp"
#include "moldwright/surfacing/detail/rounding.hpp"
#include "moldwright/surfacing/detail/track.hpp"
#include "moldwright/surfacing/fillet.hpp"

namespace moldwright::surfacing {
namespace {

using namespace detail;

// Far enough from a line to be on one side of it, and near enough to be on the surface, mm.
constexpr double aside = 0.01;

// A curve that is this near to a shape lies on it, mm.
constexpr double on_shape = 1e-4;

/// The first (0) or the last (1) side of the fillet.
spline::Path side_of(const Fillet& fillet, int side) {
  spline::Path line;
  for (const spline::Surface& surface : fillet.surfaces) {
    line.push_back({surface.v, side == 0 ? surface.points.front() : surface.points.back(), {}});
  }
  return line;
}

/// The arc at the fillet's start (0) or end (1).
spline::Curve end_arc(const Fillet& fillet, int end) {
  const spline::Surface& surface = end == 0 ? fillet.surfaces.front() : fillet.surfaces.back();
  spline::Curve arc{surface.u, {}, {}};
  for (const std::vector<Vec3>& row : surface.points) {
    arc.points.push_back(end == 0 ? row.front() : row.back());
  }
  return arc;
}

/// What remains of a shape beyond `line`, which holds one side of the fillet.
cad::Shape trimmed_back(const cad::Shape& shape, const Fillet& fillet, int side,
                        const spline::Path& line, std::string_view name) {
  const spline::SurfacePoint middle =
      std::ranges::max(fillet.surfaces, {}, [side](const spline::Surface& s) {
        return norm(s.at({1.0 * side, 0.5}).dv);
      }).at({1.0 * side, 0.5});
  const Vec3 keep = middle.point + (side == 0 ? -aside : aside) * normalized(middle.du);
  // Loose faces must be joined first, or all but one would fall away.
  const bool may_be_loose = shape.face_count() > 1 && shape.solid_count() == 0;
  try {
    return cad::trimmed_along(may_be_loose ? cad::sewn({&shape, 1}) : shape, line, keep);
  } catch (const GeometryError& error) {
    throw GeometryError(fmt::format(
        "{} shape cannot be trimmed back to the {} ({}); to round an edge of one shape, give "
        "that shape twice, or else make the surfaces larger and trim afterward",
        side == 0 ? "the first" : "the second", name, error.what()));
  } catch (const InputError&) {
    throw GeometryError(
        fmt::format("the {} uses up the whole face at {}; make its radius a little smaller", name,
                    place(middle.point)));
  }
}

cad::Shape sewn_to(const cad::Shape& a, const Fillet& fillet, const cad::Shape& b,
                   std::string_view name) {
  return cad::sewn(std::array{trimmed_back(a, fillet, 0, side_of(fillet, 0), name),
                              shape_of(fillet),
                              trimmed_back(b, fillet, 1, side_of(fillet, 1), name)});
}

bool ends_on(const cad::Shape& shape, const Fillet& fillet) {
  const Skin skin(shape);
  for (int k = 0; k < 6; ++k) {
    if (skin.places(end_arc(fillet, k % 2).at(0.25 * (1 + k % 3)).point, on_shape, 0).empty()) {
      return false;
    }
  }
  return true;
}

/// Rounds an edge between two faces of one shape.
cad::Shape round_own_edge(const cad::Shape& shape, const Fillet& strip, std::string_view name) {
  const spline::Path first = side_of(strip, 0);
  if (!is_closed(first) && ends_on(shape, strip)) {
    const spline::Path outline =
        spline::joined(std::array{first, spline::Path{end_arc(strip, 1)}, side_of(strip, 1),
                                  spline::Path{end_arc(strip, 0)}});
    return cad::sewn(std::array{trimmed_back(shape, strip, 0, outline, name), shape_of(strip)});
  }
  std::array<std::vector<std::size_t>, 3> groups;
  for (std::size_t face = 0; face < shape.face_count(); ++face) {
    if (strip.faces[0].contains(face) && strip.faces[1].contains(face)) {
      throw GeometryError(
          fmt::format("one face lies on both sides of the {} from {}; trim the shape in two, "
                      "and round the pieces",
                      name, place(start_of(first))));
    }
    groups[strip.faces[0].contains(face) ? 0 : (strip.faces[1].contains(face) ? 1 : 2)].push_back(
        face);
  }
  cad::Shape result =
      sewn_to(cad::faces_of(shape, groups[0]), strip, cad::faces_of(shape, groups[1]), name);
  if (!groups[2].empty()) {
    result = cad::sewn(std::array{result, cad::faces_of(shape, groups[2])});
  }
  if (result.solid_count() != shape.solid_count()) {
    throw GeometryError(
        fmt::format("the {} from {} does not end flush with the solid's faces, which would "
                    "leave it open; {}, or round surfaces that are too long and then trim them",
                    name, place(start_of(first)),
                    name == "fillet" ? "use the disc gauge where the ends are square to the edge"
                                     : "give the normal of its end faces as the direction"));
  }
  return result;
}

/// Two solids that meet in more than one edge must be combined first: trimming both along the one
/// would lose a piece, or leave one inside the other.
std::optional<cad::Shape> round_combined(const cad::Shape& a, const cad::Shape& b, Vec3 near,
                                         const StripMaker& maker, Progress& progress) {
  const Roller roller(a, b, progress);
  const Track edge = find_edge(roller, near, maker.name);
  const auto is_elsewhere = [&](const Section& other) {
    // A track is only a few points, joined by arcs.
    return distance(edge.nearest(other.center).second, other.center) > 1e-3 * roller.size();
  };
  if (a.solid_count() + b.solid_count() == 2 && !nearest_crossing(roller, near, is_elsewhere)) {
    return std::nullopt;
  }
  const Vec3 beside = edge.nearest(near).second;
  const Section nearest = std::ranges::min(
      edge.sections, {}, [&](const Section& s) { return distance(s.center, beside); });
  const auto& [on_a, on_b] = nearest.contacts;
  const cad::Shape both =
      on_a.side == on_b.side
          ? (on_a.side > 0 ? cad::united(std::array{a, b}) : cad::common(a, b))
          : (on_a.side < 0 ? cad::subtracted(a, {&b, 1}) : cad::subtracted(b, {&a, 1}));
  // The solids' own edges might be nearer to the user's point than this one.
  const Vec3 inside = beside + 1e-3 * roller.size() * normalized(on_a.normal() + on_b.normal());
  return round_own_edge(both, maker.make(both, both, inside), maker.name);
}

void require_no_crossing(const cad::Shape& solid, Vec3 near, Progress& progress) {
  const Roller roller(solid, solid, progress);
  const auto crossing = nearest_crossing(roller, near, [&](const Section& section) {
    return std::ranges::all_of(section.contacts, [&](const Contact& contact) {
      return roller.skin(0)[contact.face].depth_inside(contact.foot.uv) > aside;
    });
  });
  if (crossing) {
    throw GeometryError(
        fmt::format("the shapes also cross at {}, so the solid would run through itself; close "
                    "each of them first, or trim them there",
                    place(crossing->center)));
  }
}

}  // namespace

cad::Shape detail::rounded(const cad::Shape& a, const cad::Shape& b, Vec3 near,
                           const StripMaker& maker, Progress& progress) {
  if (&a.data() == &b.data()) {
    return round_own_edge(a, maker.make(a, a, near), maker.name);
  }
  const bool are_solids = a.solid_count() > 0 && b.solid_count() > 0;
  if (const auto combined =
          are_solids ? round_combined(a, b, near, maker, progress) : std::nullopt) {
    return *combined;
  }
  cad::Shape result = sewn_to(a, maker.make(a, b, near), b, maker.name);
  if (!are_solids && result.solid_count() > 0) {
    require_no_crossing(result, near, progress);
  }
  return result;
}

cad::Shape round(const cad::Shape& a, const cad::Shape& b, const FilletOptions& options,
                 Progress& progress) {
  check(options);
  const auto make = [&](const cad::Shape& first, const cad::Shape& second, Vec3 near) {
    FilletOptions there = options;
    there.near = near;
    return fillet(first, second, there, progress);
  };
  return rounded(a, b, options.near, {"fillet", make}, progress);
}

}  // namespace moldwright::surfacing
