#include "moldwright/drawing/renderer.hpp"

#include <fmt/core.h>

#include "moldwright/core/direction.hpp"
#include "moldwright/drawing/detail/canvas.hpp"
#include "moldwright/drawing/detail/legend.hpp"
#include "moldwright/drawing/detail/shading.hpp"
#include "moldwright/mesh/colors.hpp"

namespace moldwright::drawing {
namespace {

// Samples along a pixel. The mesh's outline is not known before its last piece, so the canvas
// covers its bounds, which may look 1.7 times as wide; a pixel then still has its own.
constexpr double oversampling = 2.5;

// The room on each side of a fitted mesh, as a share of its longer side.
constexpr double margin = 0.03;

// Directions whose cross product is shorter than this fix no frame.
constexpr double least_sine = 1e-6;

// Narrower close-ups would run out of the digits of a sample's depth, mm.
constexpr double least_width = 0.01;

/// The window on `canvas` that holds all that was drawn, with a margin.
detail::Window fitted_window(const detail::Canvas& canvas, int size) {
  Box drawn = canvas.drawn();
  if (drawn.empty()) {
    drawn = {{}, {static_cast<double>(canvas.width()), static_cast<double>(canvas.height()), 0}};
  }
  drawn = drawn.grown(margin * std::max(drawn.size().x, drawn.size().y));
  const double step = std::max(drawn.size().x, drawn.size().y) / size;
  const auto pixels = [&](double length) {
    return std::max(1, static_cast<int>(std::lround(length / step)));
  };
  return {{drawn.low.x, drawn.low.y}, step, pixels(drawn.size().x), pixels(drawn.size().y)};
}

}  // namespace

Renderer::Renderer(const View& view) : view_(view) {
  view_.from = require_direction("--picture-from", view.from);
  const bool along_z = norm(cross({0, 0, 1}, view_.from)) < least_sine;
  const Vec3 up =
      require_direction("--picture-up", view.up.value_or(along_z ? Vec3{0, 1, 0} : Vec3{0, 0, 1}));
  if (norm(cross(up, view_.from)) < least_sine) {
    throw InputError("--picture-up lies along --picture-from; give a direction across it");
  }
  right_ = normalized(cross(up, view_.from));
  down_ = cross(right_, view_.from);
  if (view.size < least_picture_size || view.size > most_picture_size) {
    throw InputError(fmt::format("--picture-size is {}; it must be from {} to {} pixels", view.size,
                                 least_picture_size, most_picture_size));
  }
  if (view.width && !(*view.width >= least_width && std::isfinite(*view.width))) {
    throw InputError(
        fmt::format("--picture-width is {}; it must be at least {} mm", *view.width, least_width));
  }
  if (view.center && !view.width) {
    throw InputError("--picture-center is the middle of a close-up; add --picture-width");
  }
}

Renderer::~Renderer() = default;

void Renderer::begin(const mesh::Extent& extent) {
  const Box bounds = extent.bounds.diagonal() > 0 ? extent.bounds : Box{{}, {1, 1, 1}};
  const auto span = [&](Vec3 axis) {
    return dot(bounds.size(), {std::abs(axis.x), std::abs(axis.y), std::abs(axis.z)});
  };
  const Vec2 seen =
      view_.width ? Vec2{*view_.width, 0.75 * *view_.width} : Vec2{span(right_), span(down_)};
  center_ = view_.center.value_or(bounds.center());
  scale_ = oversampling * view_.size / std::max({seen.x, seen.y, least_width});
  canvas_ = std::make_unique<detail::Canvas>(static_cast<int>(scale_ * seen.x) + 1,
                                             static_cast<int>(scale_ * seen.y) + 1,
                                             extent.scale.has_value());
  colors_ = extent.scale;
}

void Renderer::write(const mesh::Piece& piece) {
  const Vec3 middle{canvas_->width() / 2.0, canvas_->height() / 2.0, 0};
  std::vector<Vec3> points;
  points.reserve(piece.mesh.vertices.size());
  for (const Vec3& vertex : piece.mesh.vertices) {
    points.push_back(middle + scale_ * to_eye(vertex - center_));
  }
  std::vector<std::uint8_t> tints(points.size());
  for (std::size_t v = 0; colors_ && v < std::min(tints.size(), piece.values.size()); ++v) {
    tints[v] = mesh::step_on(*colors_, piece.values[v]);
  }
  for (const auto& [a, b, c] : piece.mesh.triangles) {
    canvas_->draw(points[a], points[b], points[c], {tints[a], tints[b], tints[c]});
  }
}

void Renderer::finish() {
  if (view_.width && canvas_->drawn().empty()) {
    throw InputError(
        "the close-up shows nothing of the part; put --picture-center on the part, or give a "
        "--picture-width nearer to its size");
  }
  const int size = view_.size - (colors_ ? detail::legend_width(view_.size) : 0);
  const detail::Window whole{{}, oversampling * view_.size / size, size, size * 3 / 4};
  image_ = detail::shade(*canvas_, view_.width ? whole : fitted_window(*canvas_, size));
  canvas_.reset();
  if (colors_) {
    image_ = detail::with_legend(image_, *colors_, view_.size);
  }
}

}  // namespace moldwright::drawing
