#pragma once

#include <memory>
#include <optional>

#include "moldwright/io/image.hpp"
#include "moldwright/mesh/sink.hpp"

namespace moldwright::drawing {

/// The limits of `View::size`, pixels. The largest takes up to 0.8 GB.
inline constexpr int least_picture_size = 16;
inline constexpr int most_picture_size = 4000;

/// An orthographic view. The whole mesh is fitted into the picture unless `width` is set.
struct View {
  Vec3 from{0.6, -1, 0.8};      ///< The direction from the part to the eye.
  std::optional<Vec3> up;       ///< By default +z, or +y when looking along z.
  std::optional<double> width;  ///< Makes a 4:3 close-up that is this wide on the part, mm.
  std::optional<Vec3> center;   ///< Of a close-up; by default the middle of the mesh's bounds.
  int size = 1600;              ///< The picture's longer side, pixels.
};

namespace detail {
class Canvas;
}

/// Pictures a mesh as molded plastic under a raking light. It keeps no triangles, so its memory
/// depends only on the picture's size. Each triangle is shaded flat: the picture shows the mesh
/// as it is, and how it was cut into pieces makes no difference. A mesh with a color scale gets
/// its colors, and from a size of 400 pixels a legend.
class Renderer : public mesh::Sink {
 public:
  /// @throws InputError if a direction is zero, `up` lies along `from`, or a size is out of range.
  explicit Renderer(const View& view);
  ~Renderer() override;

  void begin(const mesh::Extent& extent) override;
  void write(const mesh::Piece& piece) override;
  /// @throws InputError if a close-up shows nothing of the mesh.
  void finish() override;

  /// Empty until `finish`.
  const io::ColorImage& image() const { return image_; }

 private:
  /// A direction in the eye's frame: x to the right, y down and z toward the eye.
  Vec3 to_eye(Vec3 v) const { return {dot(v, right_), dot(v, down_), dot(v, view_.from)}; }

  View view_;
  Vec3 right_;
  Vec3 down_;
  Vec3 center_;
  double scale_ = 1;  ///< Samples in a mm.
  std::unique_ptr<detail::Canvas> canvas_;
  std::optional<mesh::ColorScale> colors_;
  io::ColorImage image_;
};

}  // namespace moldwright::drawing
