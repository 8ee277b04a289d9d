#include "moldwright/drawing/detail/combs.hpp"

#include <fmt/core.h>

#include "moldwright/drawing/detail/round_numbers.hpp"

namespace moldwright::drawing::detail {
namespace {

// As shares of the size: the most that a usual tooth is long, where one is cut off, the most that a
// given scale may make of one, and the gap between teeth on a straight line.
constexpr double usual_tooth = 0.15;
constexpr double longest_tooth = 0.2;
constexpr double longest_given_tooth = 20;
constexpr double tooth_gap = 0.009;

// Teeth fan out on a tight bend, so there is one more for each such turn.
constexpr double tooth_turn = radians(8);

// A narrow spike must not flatten the comb. So the scale suits at most this many times the
// curvature under which the lines make such a share of their turns.
constexpr double peak_over_usual = 2;
constexpr double usual_share = 0.9;

// Less curvature, times the size, is rounding on a straight line.
constexpr double straight = 1e-6;

// Tangents that differ by more at one place make a corner; as for tangent edges.
constexpr double corner_angle = radians(0.9);

double usual_curvature(const std::vector<Study>& studies, double least) {
  std::vector<std::pair<double, double>> pieces;
  double total = 0;
  for (const Study& study : studies) {
    for (const Profile& profile : study.profiles) {
      for (std::size_t i = 1; i < profile.size(); ++i) {
        if (std::abs(profile[i].curvature) > least) {
          const double curvature = std::abs(profile[i].curvature);
          pieces.emplace_back(curvature, curvature * (profile[i].length - profile[i - 1].length));
          total += pieces.back().second;
        }
      }
    }
  }
  std::ranges::sort(pieces);
  double sum = 0;
  for (const auto& [curvature, turn] : pieces) {
    sum += turn;
    if (sum >= usual_share * total) {
      return curvature;
    }
  }
  return 0;
}

/// Whether the line turns by more between two stations than their curvature explains.
bool is_corner(const Station& a, const Station& b) {
  const double explained =
      std::max(std::abs(a.curvature), std::abs(b.curvature)) * (b.length - a.length);
  return angle_between(a.tangent, b.tangent) > corner_angle + 8 * explained;
}

}  // namespace

Combs::Combs(const std::vector<Study>& studies, double size, std::optional<double> scale)
    : size_(size) {
  for (const Study& study : studies) {
    for (const Profile& profile : study.profiles) {
      for (const Station& station : profile) {
        peak_ = std::max(peak_, std::abs(station.curvature));
      }
    }
  }
  if (scale) {
    scale_ = *scale;
    if (scale_ * peak_ > longest_given_tooth * size) {
      throw InputError(
          fmt::format("--comb-scale is {}, which makes a tooth {:.3g} mm long; use at most {:.2g}",
                      scale_, scale_ * peak_, 0.94 * longest_given_tooth * size / peak_));
    }
  } else if (const double usual = usual_curvature(studies, straight / size); usual > 0) {
    const double shown = std::min(peak_, peak_over_usual * usual);
    scale_ = rounded_up(usual_tooth * size / shown / 1.5, {1, 1.5, 2, 3, 4, 5, 7});
    cut_ = longest_tooth * size / scale_;
  }
}

std::string Combs::note() const {
  std::string note = fmt::format("TOOTH LENGTH = {} / RADIUS", figure_on_scale(scale_, scale_));
  return peak_ > cut_
             ? fmt::format("{}, CUT OFF UNDER R{}", note, figure_on_scale(1 / cut_, 1 / cut_))
             : note;
}

Vec3 Combs::tip(const Station& station) const {
  return station.point - scale_ * std::clamp(station.curvature, -cut_, cut_) * station.side;
}

std::vector<Curve> Combs::of(const Study& study) const {
  std::vector<Curve> curves;
  for (const Profile& profile : study.profiles) {
    Curve tips{Layer::envelope,
               {profile[0].point, tip(profile[0])},
               {},
               {profile[0].point, profile[0].point}};
    const auto add_tip = [&](Vec3 point, const Station& root) {
      tips.points.push_back(point);
      tips.roots.push_back(root.point);
    };
    double teeth = 0;
    for (std::size_t i = 1; i < profile.size(); ++i) {
      const Station& a = profile[i - 1];
      const Station& b = profile[i];
      const bool corner = is_corner(a, b);
      if (corner) {
        add_tip(b.point, b);
      }
      add_tip(tip(b), b);
      const double more = (b.length - a.length) / (tooth_gap * size_) +
                          (corner ? 0 : angle_between(a.tangent, b.tangent) / tooth_turn);
      for (auto tooth = static_cast<long>(teeth) + 1; tooth <= teeth + more; ++tooth) {
        const double share = (static_cast<double>(tooth) - teeth) / more;
        const Vec3 root = lerp(a.point, b.point, share);
        curves.push_back({Layer::comb, {root, lerp(tip(a), tip(b), share)}, {}, {root, root}});
      }
      teeth += more;
    }
    add_tip(profile.back().point, profile.back());
    curves.push_back(std::move(tips));
  }
  return curves;
}

Plot plot_of(const Study& study) {
  Plot plot{study.label, {}, {}};
  double start = 0;
  for (const Profile& profile : study.profiles) {
    Polyline& line = plot.lines.emplace_back();
    for (std::size_t i = 0; i < profile.size(); ++i) {
      // Adding 0 takes the sign off a zero.
      line.push_back({start + profile[i].length, profile[i].curvature + 0.0});
      if (i > 0 && is_corner(profile[i - 1], profile[i])) {
        plot.corners.push_back(line.back().x);
      }
    }
    start = line.back().x;
  }
  return plot;
}

}  // namespace moldwright::drawing::detail
