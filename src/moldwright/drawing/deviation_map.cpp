#include "moldwright/drawing/deviation_map.hpp"

#include <fmt/core.h>

#include <array>
#include <cstring>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/error.hpp"
#include "moldwright/drawing/detail/mosaic.hpp"
#include "moldwright/drawing/detail/round_numbers.hpp"
#include "moldwright/io/text.hpp"

namespace moldwright::drawing {
namespace {

using Color = std::array<std::uint8_t, 3>;

// The share of the points that the scale holds, so that a few outliers do not bleach the rest.
constexpr double share_on_scale = 0.99;

// An exact fit still has a scale, mm.
constexpr double least_range = 1e-6;

// The picture's layout, pixels.
constexpr double map_size = 1100;
constexpr double margin = 60;
constexpr double bar_width = 30;
constexpr int bar_height = 520;
constexpr double legend_width = 330;
constexpr double histogram_width = 90;
constexpr double text_height = 16;
constexpr double pen = 8;

/// From blue at -1 to red at 1. The middle is a pale yellow, which no one takes for a white gap.
Color color_of(double share) {
  constexpr std::array<Vec3, 9> stops{{{30, 45, 135},
                                       {55, 110, 190},
                                       {115, 175, 215},
                                       {190, 222, 228},
                                       {240, 238, 205},
                                       {250, 205, 135},
                                       {242, 140, 80},
                                       {212, 62, 45},
                                       {140, 10, 35}}};
  const double at = (std::clamp(share, -1.0, 1.0) + 1) / 2 * (stops.size() - 1);
  const auto below = std::min(static_cast<std::size_t>(at), stops.size() - 2);
  const Vec3 mixed = lerp(stops[below], stops[below + 1], at - static_cast<double>(below));
  const auto byte = [](double value) { return static_cast<std::uint8_t>(std::lround(value)); };
  return {byte(mixed.x), byte(mixed.y), byte(mixed.z)};
}

double range_of(std::span<const double> distances) {
  std::vector<double> sizes(distances.size());
  std::ranges::transform(distances, sizes.begin(), [](double d) { return std::abs(d); });
  const auto rank = std::ceil(share_on_scale * static_cast<double>(sizes.size() - 1));
  const auto last = sizes.begin() + static_cast<std::ptrdiff_t>(rank);
  std::ranges::nth_element(sizes, last);
  return detail::rounded_up(std::max(*last, least_range), {1, 1.2, 1.6, 2, 2.4, 3, 4, 5, 6, 8});
}

void write_ply(const std::filesystem::path& path, const Deviations& deviations, double range) {
  std::string bytes = fmt::format(
      "ply\nformat binary_little_endian 1.0\ncomment Moldwright, in millimeters\n"
      "comment blue at -{0:g} and red at {0:g}\nelement vertex {1}\n"
      "property double x\nproperty double y\nproperty double z\n"
      "property uchar red\nproperty uchar green\nproperty uchar blue\n"
      "property float distance\nend_header\n",
      range, deviations.points.size());
  const auto append = [&](const auto& value) {
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
  };
  for (std::size_t i = 0; i < deviations.points.size(); ++i) {
    append(deviations.points[i]);
    append(color_of(deviations.distances[i] / range));
    append(static_cast<float>(deviations.distances[i]));
  }
  write_file(path, bytes);
}

/// The map, with its scale on the right. A unit of the sheet is a pixel.
class Picture {
 public:
  Picture(const Deviations& deviations, double range)
      : distances_(deviations.distances), range_(range) {
    Box bounds;
    for (std::size_t i = 0; i < distances_.size(); ++i) {
      const Vec3 p = deviations.points[i] - deviations.points[0];
      seen_.push_back({dot(p, deviations.right), -dot(p, deviations.up), distances_[i]});
      bounds.add(seen_.back());
    }
    scale_ = map_size / std::max({bounds.size().x, bounds.size().y, least_range});
    // The mosaic needs blank room around the points to find their outline.
    const double room =
        std::max(margin, 3 * map_size / std::sqrt(std::max<double>(400, std::ssize(seen_))));
    width_ = static_cast<int>(scale_ * bounds.size().x + 2 * room);
    height_ =
        static_cast<int>(std::max(scale_ * bounds.size().y + 2 * room, bar_height + 5 * margin));
    for (Vec3& p : seen_) {
      const Vec3 offset = scale_ * (p - bounds.center());
      p = {width_ / 2.0 + offset.x, height_ / 2.0 + offset.y, p.z};
    }
    bar_ = {width_ + histogram_width + 10, std::floor((height_ - bar_height) / 2.0 + margin / 2)};
  }

  io::ColorImage draw() && {
    sheet_.high = {width_ + legend_width, 1.0 * height_};
    sheet_.pen = pen;
    label_bar();
    label_length();
    image_ = to_image(sheet_, static_cast<int>(std::max(sheet_.high.x, sheet_.high.y)));
    const std::vector<float> values = detail::mosaic_of(seen_, width_, height_);
    for (int i = 0; i < width_ * height_; ++i) {
      if (!std::isnan(values[i])) {
        paint(i % width_, i / width_, values[i] / range_);
      }
    }
    paint_bar();
    return std::move(image_);
  }

 private:
  void line(Polyline points) { sheet_.strokes.push_back({Layer::label, std::move(points)}); }
  void text(std::string words, Vec2 at) {
    sheet_.texts.push_back({Layer::label, std::move(words), at, text_height});
  }
  void paint(int x, int y, double share) {
    std::ranges::copy(color_of(share),
                      &image_.values[3 * (static_cast<std::size_t>(y) * image_.width + x)]);
  }
  std::string signed_figure(double value) const {
    return fmt::format("{}{}", value > 0 ? "+" : "", detail::figure_on_scale(value, range_ / 4));
  }

  void label_bar() {
    constexpr int marks = 4;
    constexpr double tick = 8;
    for (int i = -marks; i <= marks; ++i) {
      const Vec2 at = bar_ + Vec2{bar_width, bar_height * (i + marks) / (2.0 * marks)};
      line({at, at + Vec2{tick, 0}});
      const std::string words = signed_figure(range_ * i / marks);
      text(words, at + Vec2{2 * tick + text_height * std::ssize(words) / 2, -text_height / 2});
    }
    const double middle = width_ + legend_width / 2 - text_height;
    const auto [least, most] = std::ranges::minmax(distances_);
    text("DEVIATION, mm", {middle, bar_.y + bar_height + 4 * text_height});
    text("MAX " + signed_figure(most), {middle, bar_.y + bar_height + 1.7 * text_height});
    text("MIN " + signed_figure(least), {middle, bar_.y - 2.7 * text_height});
  }

  void label_length() {
    constexpr double tick = 6;
    const double length = detail::rounded_up(legend_width / 4 / scale_);
    const Vec2 middle{width_ + legend_width / 2 - text_height, bar_.y - 2 * margin};
    const Vec2 half{scale_ * length / 2, 0};
    line({middle - half + Vec2{0, tick}, middle - half, middle + half,
          middle + half + Vec2{0, tick}});
    text(detail::figure_on_scale(length, length) + " mm", middle + Vec2{0, text_height});
  }

  /// With a histogram on its left.
  void paint_bar() {
    constexpr int bins = 40;
    std::array<double, bins> counts{};
    for (const double distance : distances_) {
      ++counts[static_cast<int>(std::clamp((distance / range_ + 1) / 2 * bins, 0.0, bins - 1.0))];
    }
    const double most = std::ranges::max(counts);
    const int left = static_cast<int>(bar_.x);
    for (int row = 0; row < bar_height; ++row) {
      const int y = height_ - 1 - static_cast<int>(bar_.y) - row;
      const double share = 2 * (row + 0.5) / bar_height - 1;
      for (int x = 0; x < bar_width; ++x) {
        paint(left + x, y, share);
      }
      const double length = histogram_width * counts[row * bins / bar_height] / most;
      for (int x = 0; x < length && row % (bar_height / bins) != 0; ++x) {
        paint(left - 4 - x, y, share);
      }
    }
  }

  std::span<const double> distances_;
  double range_;
  std::vector<Vec3> seen_;  ///< The pixel, from the top left, and the distance.
  double scale_ = 1;        ///< Pixels in a mm.
  int width_ = 0;           ///< Without the legend.
  int height_ = 0;
  Vec2 bar_;  ///< Its lower left corner.
  Sheet sheet_;
  io::ColorImage image_;
};

}  // namespace

void check_deviation_path(const std::filesystem::path& path) {
  const std::string extension = path.extension().string();
  if (!io::is_keyword(extension, ".png") && !io::is_keyword(extension, ".ply")) {
    throw InputError(fmt::format("{}: a deviation map's name ends in .png or .ply", path.string()));
  }
}

double write_deviation_map(const std::filesystem::path& path, const Deviations& deviations) {
  check_deviation_path(path);
  const auto& [points, distances, right, up] = deviations;
  if (points.empty() || points.size() != distances.size() ||
      !std::ranges::all_of(points, is_finite) ||
      !std::ranges::all_of(distances, [](double d) { return std::isfinite(d); }) ||
      !is_finite(right + up)) {
    throw InputError("a deviation map needs finite points, and a finite distance for each");
  }
  const double range = range_of(distances);
  if (io::is_keyword(path.extension().string(), ".ply")) {
    write_ply(path, deviations, range);
  } else {
    io::write_png(path, Picture(deviations, range).draw());
  }
  return range;
}

}  // namespace moldwright::drawing
