#include "moldwright/drawing/detail/lettering.hpp"
#include "moldwright/drawing/detail/pens.hpp"
#include "moldwright/drawing/detail/strokes.hpp"

namespace moldwright::drawing {
namespace {

constexpr int usual_pixels = 2000;

// Lower capitals are hard to read, pixels.
constexpr double least_text_height = 12;

// The width of a letter's line, as a share of its height.
constexpr double letter_weight = 0.1;

// A thinner line would fade away, pixels.
constexpr double thinnest_line = 0.6;

// A line is inked in pieces this long, so that a slanting one does not scan a large box, pixels.
constexpr double longest_piece = 16;

// The edge of an area is taken as upright over this length, pixels.
constexpr double area_piece = 0.5;

/// How much of each pixel one pen covers. Ink on ink adds nothing, so joints do not darken.
class Ink {
 public:
  Ink(const Sheet& sheet, double scale, int width, int height)
      : corner_{sheet.low.x, sheet.high.y},
        scale_(scale),
        width_(width),
        height_(height),
        cover_(static_cast<std::size_t>(width) * height) {}

  void line(Vec2 from, Vec2 to, double thickness) {
    const Vec2 a = to_pixels(from);
    const Vec2 along = to_pixels(to) - a;
    const double pixels = std::max(thinnest_line, thickness * scale_);
    const int pieces = 1 + static_cast<int>(norm(along) / longest_piece);
    for (int i = 0; i < pieces; ++i) {
      const Vec2 p = a + (1.0 * i / pieces) * along;
      const Vec2 q = a + ((i + 1.0) / pieces) * along;
      fill(p, q, pixels / 2 + 1,
           [&](Vec2 at) { return pixels / 2 - detail::distance_to_segment(at, p, q); });
    }
  }

  /// A `dash` of 0 draws it whole.
  void polyline(const Polyline& points, double thickness, double dash = 0, double gap = 0) {
    double start = 0;
    for (std::size_t i = 1; i < points.size(); ++i) {
      const Vec2 along = points[i] - points[i - 1];
      const double length = norm(along);
      if (dash == 0) {
        line(points[i - 1], points[i], thickness);
        continue;
      }
      // Round ends lengthen a dash by the line's width.
      const double period = dash + gap;
      for (auto k = static_cast<long>(start / period); k * period < start + length; ++k) {
        const double low = std::max(0.0, k * period + thickness / 2 - start);
        const double high = std::min(length, k * period + dash - thickness / 2 - start);
        if (low < high) {
          line(points[i - 1] + (low / length) * along, points[i - 1] + (high / length) * along,
               thickness);
        }
      }
      start += length;
    }
  }

  void triangle(const std::array<Vec2, 3>& corners) {
    const std::array<Vec2, 3> p{to_pixels(corners[0]), to_pixels(corners[1]),
                                to_pixels(corners[2])};
    const double sense = cross(p[1] - p[0], p[2] - p[0]) > 0 ? 1 : -1;
    fill(p[0], p[1], norm(p[2] - p[1]) + 1, [&](Vec2 at) {
      double depth = infinity;
      for (int k = 0; k < 3; ++k) {
        const Vec2 side = p[(k + 1) % 3] - p[k];
        depth = std::min(depth, sense * cross(side, at - p[k]) / norm(side));
      }
      return depth;
    });
  }

  /// Each edge adds the area on its right to the pixels that it passes, and a sum along each row
  /// gives how much is covered.
  void area(const Fill& loops) {
    std::vector<float> steps(cover_.size());
    for (const Polyline& loop : loops) {
      for (std::size_t i = 1; i < loop.size(); ++i) {
        const Vec2 from = to_pixels(loop[i - 1]);
        const Vec2 along = to_pixels(loop[i]) - from;
        const int pieces = 1 + static_cast<int>(norm(along) / area_piece);
        for (int k = 0; k < pieces; ++k) {
          add_edge(from + (1.0 * k / pieces) * along, from + ((k + 1.0) / pieces) * along, steps);
        }
      }
    }
    double sum = 0;
    for (std::size_t i = 0; i < steps.size(); ++i) {
      sum = (i % width_ == 0 ? 0 : sum) + steps[i];
      cover_[i] = std::max(
          cover_[i], static_cast<std::uint8_t>(std::lround(255 * std::min(1.0, std::abs(sum)))));
    }
  }

  /// Leaves no ink behind.
  void print(std::uint32_t color, io::ColorImage& image) {
    for (std::size_t i = 0; i < cover_.size(); ++i) {
      for (std::size_t channel = 0; cover_[i] != 0 && channel < 3; ++channel) {
        const std::uint32_t ink = (color >> (16 - 8 * channel)) & 0xFFU;
        std::uint8_t& value = image.values[3 * i + channel];
        value = (ink * cover_[i] + value * (255U - cover_[i]) + 127) / 255;
      }
      cover_[i] = 0;
    }
  }

 private:
  Vec2 to_pixels(Vec2 p) const { return scale_ * Vec2{p.x - corner_.x, corner_.y - p.y}; }

  void add_edge(Vec2 a, Vec2 b, std::vector<float>& steps) const {
    const double x = std::clamp((a.x + b.x) / 2, 0.0, width_ - 1.001);
    const auto column = static_cast<std::size_t>(x);
    const double right = x - static_cast<double>(column);
    const int last = std::min(static_cast<int>(std::max(a.y, b.y)), height_ - 1);
    for (int row = std::max(0, static_cast<int>(std::min(a.y, b.y))); row <= last; ++row) {
      const double rise = std::clamp(b.y - row, 0.0, 1.0) - std::clamp(a.y - row, 0.0, 1.0);
      float* const step = &steps[static_cast<std::size_t>(row) * width_ + column];
      step[0] += static_cast<float>(rise * (1 - right));
      step[1] += static_cast<float>(rise * right);
    }
  }

  /// `depth` says how far inside the shape a point is, which lies within `room` of `a` and `b`'s
  /// box.
  template <class Depth>
  void fill(Vec2 a, Vec2 b, double room, const Depth& depth) {
    const auto within = [](double value, int count) {
      return static_cast<int>(std::clamp(value, 0.0, count - 1.0));
    };
    const int right = within(std::max(a.x, b.x) + room, width_);
    const int bottom = within(std::max(a.y, b.y) + room, height_);
    for (int y = within(std::min(a.y, b.y) - room, height_); y <= bottom; ++y) {
      for (int x = within(std::min(a.x, b.x) - room, width_); x <= right; ++x) {
        const double share = std::clamp(depth(Vec2{x + 0.5, y + 0.5}) + 0.5, 0.0, 1.0);
        std::uint8_t& cover = cover_[static_cast<std::size_t>(y) * width_ + x];
        cover = std::max(cover, static_cast<std::uint8_t>(255 * share));
      }
    }
  }

  Vec2 corner_;
  double scale_;
  int width_;
  int height_;
  std::vector<std::uint8_t> cover_;
};

int legible_pixels(const Sheet& sheet, double longer_side) {
  double pixels = usual_pixels;
  for (const Text& text : sheet.texts) {
    pixels = std::max(pixels, least_text_height * longer_side / text.height);
  }
  return static_cast<int>(std::min<double>(pixels, most_sheet_pixels));
}

void ink_layer(const Sheet& sheet, const detail::Pen& pen, Ink& ink) {
  for (const Stroke& stroke : sheet.strokes) {
    if (stroke.layer == pen.layer) {
      ink.polyline(stroke.points, pen.width * sheet.pen, pen.dash * sheet.pen, pen.gap * sheet.pen);
    }
  }
  for (const Text& text : sheet.texts) {
    if (text.layer == pen.layer) {
      for (const Polyline& points : detail::strokes_of(text)) {
        ink.polyline(points, letter_weight * text.height);
      }
    }
  }
  if (pen.layer == Layer::zebra) {
    for (const Fill& fill : sheet.stripes) {
      ink.area(fill);
    }
  }
  if (pen.layer == Layer::dimension) {
    for (const auto& arrow : sheet.arrows) {
      ink.triangle(arrow);
    }
  }
}

}  // namespace

io::ColorImage to_image(const Sheet& sheet, std::optional<int> pixels) {
  const Vec2 size = sheet.high - sheet.low;
  const double longer_side = std::max(size.x, size.y);
  const int longer_pixels = pixels.value_or(legible_pixels(sheet, longer_side));
  check_sheet_pixels(longer_pixels);
  const double scale = longer_pixels / longer_side;
  io::ColorImage image;
  image.width = std::max(1, static_cast<int>(std::lround(scale * size.x)));
  image.height = std::max(1, static_cast<int>(std::lround(scale * size.y)));
  image.values.assign(std::size_t{3} * image.width * image.height, 255);
  Ink ink(sheet, scale, image.width, image.height);
  for (const detail::Pen& pen : detail::pens) {
    ink_layer(sheet, pen, ink);
    ink.print(pen.color, image);
  }
  return image;
}

}  // namespace moldwright::drawing
