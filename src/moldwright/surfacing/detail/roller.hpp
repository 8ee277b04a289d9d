#pragma once

#include <array>
#include <functional>
#include <memory>
#include <string>

#include "moldwright/core/progress.hpp"
#include "moldwright/surfacing/detail/skin.hpp"

namespace moldwright::surfacing::detail {

struct PlacedTrace;

/// Why no fillet or blend passes a place.
class Misfit : public GeometryError {
 public:
  using GeometryError::GeometryError;
};

/// Where a gauge is asked to be: of a radius, with its center in a plane.
struct Station {
  Vec3 origin;
  Vec3 normal;  ///< Of length 1, the way that the gauge is going.
  double radius = 0;
  bool is_disc = false;
  double growth = 0;  ///< Of the radius, for each mm that the origin moves.
  Vec3 bend = {};     ///< The change of the normal, likewise.
  double grown = 1;   ///< Its share of the full radius, while it grows out of the edge.
};

struct Contact : Place {
  double side = 1;  ///< -1 if the face looks away from the corner.

  Vec3 normal() const { return side * foot.normal; }
};

/// A gauge that touches both shapes. With a radius of 0 it is a point of their edge.
struct Section {
  std::array<Contact, 2> contacts;
  Vec3 center;
  double radius = 0;
  Vec3 axis;  ///< About which the fillet's arc turns counterclockwise from the first contact.
  std::shared_ptr<const PlacedTrace> plot;  ///< What a blend has in place of the arc.

  Vec3 hub() const { return center + dot(contacts[0].foot.point - center, axis) * axis; }
  /// Of the arc, radians.
  double angle() const;
  /// A share of the way along the arc.
  Vec3 on_arc(double share) const;
  /// The unit vector along which both normals are level.
  Vec3 tangent() const { return normalized(cross(contacts[0].normal(), contacts[1].normal())); }
};

/// The stations of one step, by its share from 0 to 1.
using Course = std::function<Station(double share)>;

struct Step {
  Section section;
  double share = 1;
  /// If a contact leaves its face there: the gauge on the tangent face beyond, if there is one.
  bool leaves = false;
  std::optional<Section> beyond = {};
  bool at_sharp_edge = false;  ///< Another face begins there, but is not tangent.
};

/// Moves a gauge along the corner between two shapes.
class Roller {
 public:
  Roller(const cad::Shape& a, const cad::Shape& b, Progress& progress);

  const Skin& skin(int which) const { return skins_[which]; }
  /// Of the smaller shape, mm.
  double size() const { return std::min(skins_[0].size(), skins_[1].size()); }

  /// Makes it a blend's: for any radius above 0, `solver` then stands in for `solve`.
  using Solver = std::function<std::optional<Section>(const Section& near, const Station& station)>;
  void use(Solver solver) { solver_ = std::move(solver); }

  /// For a place at which `solve` finds nothing.
  Misfit misfit_at(Vec3 point) const;

  /// What messages call the strip that is being made.
  const char* strip_name() const { return solver_ ? "blend" : "fillet"; }

  /// The gauge at `station`, on the surfaces that `near` touches, within their faces or not.
  std::optional<Section> solve(const Section& near, const Station& station) const;

  /// Takes a step of up to `length` along the course that `course_of(length)` gives, and sets
  /// `length` to that of the step that was tried last. It stops where a contact leaves its face.
  /// @throws Misfit if no step is short enough.
  Step step(const Section& from, const std::function<Course(double)>& course_of,
            double& length) const;

 private:
  bool is_gentle(const Section& from, const Section& to) const;
  /// Below 0 if a contact has left its face.
  double depth(const Section& section, int which) const;
  Step find_exit(const Section& from, const Section& to, const Course& course) const;
  void cross_border(Step& step, int which, Vec3 heading, const Station& station) const;

  std::array<Skin, 2> skins_;
  Progress& progress_;
  Solver solver_;
};

}  // namespace moldwright::surfacing::detail
