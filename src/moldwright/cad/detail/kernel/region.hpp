#pragma once

#include <Geom2dAdaptor_Curve.hxx>
#include <functional>

#include "moldwright/cad/detail/kernel/carrier.hpp"

namespace moldwright::cad::kernel {

/// Cuts each span into `per_span` equal parts or more, so that there are at least `least` in all.
std::vector<double> at_least(const std::vector<double>& breaks, int least, int per_span = 1);

struct Foot {
  Vec2 uv;
  double distance = infinity;
};

/// A face as a region in the parameters of its surface. One thread at a time may use it.
class Region {
 public:
  explicit Region(const TopoDS_Face& face);

  const Carrier& carrier() const { return carrier_; }
  Vec2 low() const { return low_; }
  Vec2 high() const { return high_; }
  Vec2 middle() const { return 0.5 * (low_ + high_); }

  /// 1 if the face looks along cross(du, dv), or else -1.
  double sense() const { return sense_; }

  /// The unit vector along which the face looks.
  Vec3 normal(Vec2 uv) const { return sense_ * carrier_.normal(uv, middle()); }

  /// The same point, moved by whole periods and back over a pole to be nearest to the range.
  Vec2 home(Vec2 uv) const;

  /// As `FaceSurface::depth_inside`.
  double depth(Vec2 uv) const;

  /// The nearest point of the face, with its outline.
  Foot nearest(Vec3 target) const;

  /// Quicker: a foot on its surface, which may be outside the face.
  Vec2 foot_of(Vec3 target) const;

  /// Values of one parameter over the range, as `at_least` gives them.
  std::vector<double> samples(int axis, int least, int per_span) const;

  /// Over the face's parameters.
  double integral_of(const std::function<double(const Jet&)>& density) const;

  /// The signed volume of the cone from `apex` over the face, mm³.
  double volume_from(Vec3 apex) const;

 private:
  /// A nearly straight stretch of an edge.
  struct Side {
    std::array<double, 2> t{};
    std::array<Vec2, 2> ends;
    Vec2 sag;  ///< More than it strays from its chord, in each parameter.
  };
  struct Border {
    Geom2dAdaptor_Curve curve;
    double sense = 1;     ///< 1 if the region lies on its left.
    bool outline = true;  ///< Not a smooth seam or a pole.
    std::vector<Side> sides;
    Box box;
  };
  struct Touch;
  using Seed = std::pair<Vec2, Vec3>;

  static void divide(Border& border, double from, double to, int halvings);
  static Touch touch(const Border& border, const Side& side, Vec2 uv, Vec2 speeds);
  void search(Vec2 uv, Vec2 speeds, Touch& best) const;
  const std::vector<Seed>& seeds() const;
  Foot nearest_on_outline(Vec3 target) const;

  Carrier carrier_;
  double sense_;
  double gap_;  ///< The most by which the ends of two edges miss each other, mm.
  std::vector<Border> borders_;
  Vec2 low_;
  Vec2 high_;
  /// For each parameter, whether the face has a pole at its low and at its high end.
  std::array<std::array<bool, 2>, 2> poles_{};
  mutable std::vector<Seed> seeds_;
};

}  // namespace moldwright::cad::kernel
