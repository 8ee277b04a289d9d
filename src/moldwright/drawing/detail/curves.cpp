#include "moldwright/drawing/detail/curves.hpp"

#include <fmt/core.h>

#include "moldwright/cad/face_lines.hpp"
#include "moldwright/core/parallel.hpp"
#include "moldwright/drawing/draw.hpp"
#include "moldwright/nc/read_program.hpp"

namespace moldwright::drawing::detail {
namespace {

// A line is cut into this many pieces before any is judged, so that no wave hides in one.
constexpr int first_pieces = 7;

// Halving a piece this often reaches any tolerance, unless the surface jumps.
constexpr int most_halvings = 12;

/// Adds the points after the last one, which is at `from`, up to `to`.
void follow(const cad::FaceLines& face, Vec2 from, Vec2 to, double tolerance, int halvings,
            std::vector<Vec3>& points) {
  const Vec3 start = points.back();
  const Vec3 end = face.at(to).point;
  const Vec3 along = normalized(end - start);
  const auto strays = [&](double share) {
    const Vec3 offset = face.at(from + share * (to - from)).point - start;
    return norm(offset - dot(offset, along) * along) > tolerance;
  };
  if (halvings < most_halvings && (strays(0.5) || strays(0.25) || strays(0.75))) {
    const Vec2 middle = 0.5 * (from + to);
    follow(face, from, middle, tolerance, halvings + 1, points);
    follow(face, middle, to, tolerance, halvings + 1, points);
  } else {
    points.push_back(end);
  }
}

std::vector<Curve> lines_of(const cad::FaceLines& face, int count, double tolerance) {
  std::vector<Curve> curves;
  for (int i = 0; i < count; ++i) {
    // Half a step in from each border, the lines are even across a seam too.
    const Vec2 level = face.low() + ((i + 0.5) / count) * (face.high() - face.low());
    for (const int along : {0, 1}) {
      for (const auto& span : face.spans(along, along == 0 ? level.y : level.x)) {
        const auto uv = [&](int piece) {
          const double t = std::lerp(span.low, span.high, 1.0 * piece / first_pieces);
          return along == 0 ? Vec2{t, level.y} : Vec2{level.x, t};
        };
        curves.push_back({Layer::parameter, {face.at(uv(0)).point}});
        for (int piece = 0; piece < first_pieces; ++piece) {
          follow(face, uv(piece), uv(piece + 1), tolerance, 0, curves.back().points);
        }
      }
    }
  }
  return curves;
}

void require_room(std::size_t points, std::string_view what, std::string_view remedy) {
  if (points > most_curve_points) {
    throw InputError(fmt::format("{} would take more than the limit of {} points; {}", what,
                                 most_curve_points, remedy));
  }
}

}  // namespace

std::vector<Curve> parameter_lines(const cad::Shape& shape, int count, double tolerance,
                                   Progress& progress) {
  std::vector<Curve> curves;
  std::size_t points = 0;
  parallel_in_order(shape.face_count(), [&](std::size_t face) -> std::function<void()> {
    return [&, face, lines = lines_of(cad::FaceLines(shape, face, tolerance), count, tolerance)] {
      progress.report("parameter lines", 1.0 * face / shape.face_count());
      for (const Curve& line : lines) {
        points += line.points.size();
        require_room(points, "the parameter lines", "lower --lines");
        curves.push_back(line);
      }
    };
  });
  return curves;
}

std::vector<Curve> tool_path(const nc::Program& program, double tolerance) {
  Box bounds;
  for (const nc::Block& block : program) {
    bounds.add(block.to);
  }
  const double ceiling =
      bounds.size().z > nc::far_above / 2 ? bounds.high.z - nc::far_above / 2 : infinity;
  std::vector<Curve> curves;
  std::size_t points = 0;
  for (std::size_t i = 1; i < program.size(); ++i) {
    const Vec3 from = program[i - 1].to;
    if (std::max(from.z, program[i].to.z) > ceiling) {
      continue;
    }
    const Layer layer = program[i].motion == nc::Motion::rapid ? Layer::rapid : Layer::feed;
    if (curves.empty() || curves.back().layer != layer || curves.back().points.back() != from) {
      curves.push_back({layer, {from}});
    }
    nc::for_each_chord(from, program[i], tolerance, [&](Vec3 point) {
      require_room(++points, "the tool path", "draw a shorter --program, or raise --tolerance");
      curves.back().points.push_back(point);
    });
  }
  return curves;
}

}  // namespace moldwright::drawing::detail
