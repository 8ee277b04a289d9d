#include "moldwright/cad/face_lines.hpp"
#include "moldwright/mill/detail/spacing.hpp"
#include "moldwright/mill/detail/strategies.hpp"

// After Tsuda, Uenishi and Kikuchi: the tool follows the face's offset surface, and stops where
// that meets the offset of a neighbor. The meeting is found along each line, against the whole
// part.
namespace moldwright::mill::detail {
namespace {

// A face is measured on a grid of this many steps along its lines and across them.
constexpr int steps_along = 16;
constexpr int steps_across = 96;

// Halvings of a first step, after which a line is given up as torn there.
constexpr int most_halvings = 14;

// Lines that climb by more than this share of their length mostly plunge.
constexpr double steep_share = 0.8;

/// One side of a face, as it lies on the machine.
class Side {
 public:
  Side(const Setup& setup, const cad::FaceLines& face, double sign, int along)
      : setup_(setup), face_(face), sign_(sign), along_(along) {}

  cad::FaceLines::Point at(double line, double place) const {
    const cad::FaceLines::Point p = face_.at(along_ == 0 ? Vec2{place, line} : Vec2{line, place});
    const Vec3 up = normalized(setup_.options.up.value_or(Vec3{0, 0, 1}));
    return {rotated(p.point, up, {0, 0, 1}), sign_ * rotated(p.normal, up, {0, 0, 1})};
  }

  /// The tip stands off by the meshing error, so that the face's own triangles do not stop it.
  Vec3 tip_at(double line, double place) const {
    const auto [point, normal] = at(line, place);
    const Body& end = setup_.exact.cutter().end();
    const Vec3 level = at_height(xy(normal), 0);
    const bool is_level = end.flat * norm(level) < setup_.budget.jump;
    return point + (end.corner + setup_.budget.meshing) * normal +
           (is_level ? 0 : end.flat) * normalized(level) - Vec3{0, 0, end.corner + end.base};
  }

  /// At a share of the range of the parameter that runs along the lines, or of the other.
  double place(double share) const { return parameter(along_, share); }
  double line(double share) const { return parameter(1 - along_, share); }
  std::vector<cad::FaceLines::Span> spans(double line) const { return face_.spans(along_, line); }

 private:
  double parameter(int axis, double share) const {
    const Vec2 uv = face_.low() + share * (face_.high() - face_.low());
    return axis == 0 ? uv.x : uv.y;
  }

  const Setup& setup_;
  const cad::FaceLines& face_;
  double sign_;
  int along_;
};

struct Layout {
  std::vector<double> spacings{0};  ///< How many fit from the first line to each step across.
  double length = 0;                ///< Of the longest line, mm.
  double climb = 0;                 ///< As a share of the lines' length.
};

/// The spacings that fit between two points across a face. In a hollow the tool's center moves less
/// than its contact, and the scallop goes with the product of the two.
double spacings_between(const Setup& setup, const cad::FaceLines::Point& a,
                        const cad::FaceLines::Point& b) {
  const Vec3 step = b.point - a.point;
  if (setup.options.stepover) {
    return norm(step) / *setup.options.stepover;
  }
  const double moved = norm(step + setup.exact.cutter().end().corner * (b.normal - a.normal));
  return std::sqrt(norm(step) * moved) / spacing_on(setup.options, a.normal, normalized(step));
}

Layout lay_out(const Setup& setup, const Side& side) {
  Layout layout;
  std::array<cad::FaceLines::Point, steps_along + 1> before;
  std::array<cad::FaceLines::Point, steps_along + 1> points;
  double total = 0;
  for (int j = 0; j <= steps_across; ++j) {
    double length = 0;
    double spacings = 0;
    for (int i = 0; i <= steps_along; ++i) {
      points[i] = side.at(side.line(1.0 * j / steps_across), side.place(1.0 * i / steps_along));
      if (i > 0) {
        length += distance(points[i - 1].point, points[i].point);
        layout.climb += std::abs(points[i].point.z - points[i - 1].point.z);
      }
      // What looks down is never cut, so it needs no lines.
      if (j > 0 && points[i].normal.z > -0.1 && before[i].point != points[i].point) {
        spacings = std::max(spacings, spacings_between(setup, before[i], points[i]));
      }
    }
    if (j > 0) {
      layout.spacings.push_back(layout.spacings.back() + spacings);
    }
    layout.length = std::max(layout.length, length);
    total += length;
    before = points;
  }
  layout.climb /= std::max(total, setup.options.tolerance);
  return layout;
}

/// The free stretches of one parameter line.
class Line {
 public:
  Line(const Setup& setup, const Side& side, double line, std::vector<Pass>& passes)
      : setup_(setup),
        side_(side),
        line_(line),
        passes_(passes),
        surface_(setup.exact.with(setup.exact.cutter().grown(-setup.budget.gouge / 2))) {}

  void cut(cad::FaceLines::Span span, int steps) {
    passes_.emplace_back();
    Point a = point_at(span.low);
    add(a);
    for (int i = 1; i <= steps; ++i) {
      const Point b = point_at(span.low + (span.high - span.low) * i / steps);
      join(a, b, 0);
      a = b;
    }
  }

 private:
  struct Point {
    double place;
    Vec3 tip;
    bool is_free;
  };

  Point point_at(double place) const {
    const Vec3 tip = side_.tip_at(line_, place);
    return {place, tip, tip.z >= setup_.floor && surface_.is_clear(tip)};
  }

  void add(const Point& point) {
    if (point.is_free) {
      passes_.back().push_back(point.tip);
    }
  }

  void join(const Point& a, const Point& b, int halvings) {
    if (!a.is_free && !b.is_free) {
      return;
    }
    const double middle = (a.place + b.place) / 2;
    const bool is_last = halvings == most_halvings || distance(a.tip, b.tip) < setup_.budget.jump;
    if (a.is_free && b.is_free && (is_last || sag(a.tip, b.tip, middle) <= setup_.budget.slack) &&
        !setup_.inner.obstacle(a.tip, b.tip)) {
      add(b);
    } else if (is_last) {
      passes_.emplace_back();
      add(b);
    } else {
      const Point between = point_at(middle);
      join(a, between, halvings + 1);
      join(between, b, halvings + 1);
    }
  }

  double sag(Vec3 a, Vec3 b, double middle) const {
    const Vec3 off = side_.tip_at(line_, middle) - a;
    const Vec3 along = normalized(b - a);
    return norm(off - dot(off, along) * along);
  }

  const Setup& setup_;
  const Side& side_;
  double line_;
  std::vector<Pass>& passes_;
  CutterSurface surface_;
};

void cut_side(const Setup& setup, const cad::FaceLines& face, double sign,
              std::vector<Pass>& passes) {
  const std::array sides{Side(setup, face, sign, 0), Side(setup, face, sign, 1)};
  const std::array layouts{lay_out(setup, sides[0]), lay_out(setup, sides[1])};
  // Lines that do not plunge come first, and then the longer ones.
  const auto merit = [&](int k) {
    return std::pair(layouts[k].climb < steep_share, layouts[k].length);
  };
  const int along = (merit(1) > merit(0)) != setup.options.across ? 1 : 0;
  const Side& side = sides[along];
  const std::vector<double>& spacings = layouts[along].spacings;
  const double gaps = std::ceil(spacings.back());
  const double steps = std::max(layouts[along].length / setup.budget.cell, 1.0 * steps_along);
  Setup::require_points(
      gaps * steps, "--stepover",
      setup.options.stepover.value_or(spacing_on(setup.options, {0, 0, 1}, {1, 0, 0})));
  for (int k = 0; k <= gaps && gaps > 0; ++k) {
    setup.progress.check();
    const double wanted = spacings.back() * k / gaps;
    const auto above = std::min(std::ranges::upper_bound(spacings, wanted),
                                std::ranges::lower_bound(spacings, spacings.back()));
    const double step =
        static_cast<double>(above - spacings.begin()) - (*above - wanted) / (*above - above[-1]);
    const double line = side.line(step / steps_across);
    for (const cad::FaceLines::Span& span : side.spans(line)) {
      const double share = (span.high - span.low) / (side.place(1) - side.place(0));
      Line(setup, side, line, passes).cut(span, static_cast<int>(share * steps) + 1);
    }
  }
}

}  // namespace

std::vector<Group> flow(const Setup& setup, const cad::Shape& shape, Report& report) {
  const Options& options = setup.options;
  report.stepover = options.stepover;
  const double least = options.stepover.value_or(spacing_on(options, {0, 0, 1}, {1, 0, 0}));
  Setup::require_points(mesh::area(setup.wanted()) / (least * setup.budget.cell), "--stepover",
                        least);
  std::vector<Group> groups(1);
  groups[0].passes = gather(setup, "flow", shape.face_count(), [&](std::size_t face) {
    std::vector<Pass> passes;
    if (options.faces.empty() || options.faces[face]) {
      const cad::FaceLines lines(shape, face, options.tolerance);
      cut_side(setup, lines, 1, passes);
      if (setup.is_open) {
        cut_side(setup, lines, -1, passes);
      }
    }
    std::erase_if(passes, [&](const Pass& pass) { return length_of(pass) < options.tolerance; });
    for (Pass& pass : passes) {
      if (distance(pass.front(), pass.back()) < setup.budget.jump / 100) {
        pass.back() = pass.front();
      }
    }
    return passes;
  });
  return groups;
}

}  // namespace moldwright::mill::detail
