#include "moldwright/mill/detail/drape.hpp"

namespace moldwright::mill::detail {
namespace {

// A move that is this many times as high as it is long, and only a few tolerances long, is down
// the face of a cliff.
constexpr double cliff_slope = 20;

/// The height that `contact`, or the floor, gives over `at`.
double height_on(const Setup& setup, const CutterSurface& surface, const Contact& contact,
                 Vec2 at) {
  return contact.touches() ? surface.height_on(contact, at) : setup.floor;
}

/// The share of the way at which the tool leaves the triangle of `a` for that of `b`.
double handover(const Setup& setup, const Sample& a, const Sample& b) {
  const auto lead_of_a = [&](double share) {
    const Vec2 at = a.at + share * (b.at - a.at);
    const double on_a = height_on(setup, setup.exact, a.contact, at);
    const double on_b = height_on(setup, setup.exact, b.contact, at);
    return on_a == -infinity ? on_a : on_a - on_b;
  };
  const double finest = setup.budget.jump / (2 * norm(b.at - a.at));
  double low = 0;
  double high = 1;
  double at_low = lead_of_a(low);
  double at_high = lead_of_a(high);
  while (!std::isfinite(at_low - at_high) && high - low > finest) {
    const double middle = (low + high) / 2;
    const double lead = lead_of_a(middle);
    (lead > 0 ? low : high) = middle;
    (lead > 0 ? at_low : at_high) = lead;
  }
  if (std::isfinite(at_low - at_high) && at_low > at_high) {
    // The line through two points may creep toward one end, so it is kept away from both.
    return low + (high - low) * std::clamp(at_low / (at_low - at_high), 0.1, 0.9);
  }
  return (low + high) / 2;
}

/// Appends what is needed after `a`, and then `b`.
void refine(const Setup& setup, const Sample& a, const Sample& b, std::vector<Sample>& out) {
  const double run = norm(b.at - a.at);
  std::optional<double> share;
  if (run > setup.budget.jump) {
    if (unsupported(setup, a.tip(), a.contact, b.tip(), b.contact)) {
      share = handover(setup, a, b);
    } else {
      share = setup.inner.obstacle(a.tip(), b.tip());
    }
  }
  if (!share) {
    out.push_back(b);
    return;
  }
  const double least = std::min(0.9 * setup.budget.jump / run, 0.5);
  const Vec2 at = a.at + std::clamp(*share, least, 1 - least) * (b.at - a.at);
  const Sample middle = sample_at(setup, at, *share < 0.5 ? a.contact : b.contact);
  refine(setup, a, middle, out);
  refine(setup, middle, b, out);
}

/// The corner by which the tool goes from one point to the other without a slant.
Vec3 step_between(Vec3 a, Vec3 b) {
  return a.z > b.z ? at_height(xy(b), a.z) : at_height(xy(a), b.z);
}

}  // namespace

Sample sample_at(const Setup& setup, Vec2 at, const Contact& hint) {
  return {at, setup.exact.drop(at, hint, setup.floor)};
}

std::vector<Sample> samples_along(const Setup& setup, Vec2 from, Vec2 to) {
  const auto steps = static_cast<std::size_t>(norm(to - from) / setup.budget.cell) + 1;
  std::vector<Sample> samples(steps + 1);
  for (std::size_t i = 0; i <= steps; ++i) {
    const Vec2 at = from + static_cast<double>(i) / static_cast<double>(steps) * (to - from);
    samples[i] = sample_at(setup, at, i > 0 ? samples[i - 1].contact : Contact{});
  }
  return samples;
}

// One triangle is near the tool over one unbroken stretch of a straight move. So the whole move is
// supported if there is a point of it that both triangles are near.
std::optional<double> unsupported(const Setup& setup, Vec3 from, const Contact& first, Vec3 to,
                                  const Contact& second) {
  if (first.triangle == second.triangle && first.body == second.body) {
    return std::nullopt;
  }
  const auto holds = [&](const Contact& contact, Vec3 tip) {
    return contact.touches() ? setup.outer.height_on(contact, xy(tip)) >= tip.z
                             : tip.z <= setup.floor + setup.budget.slack;
  };
  const double finest = setup.budget.jump / distance(from, to);
  double low = 0;
  double high = 1;
  while (high - low > finest) {
    const double middle = (low + high) / 2;
    const Vec3 tip = lerp(from, to, middle);
    const bool by_first = holds(first, tip);
    if (by_first == holds(second, tip)) {
      return by_first ? std::nullopt : std::optional(middle);
    }
    (by_first ? low : high) = middle;
  }
  return std::nullopt;
}

std::vector<Sample> follow(const Setup& setup, std::span<const Sample> seeds) {
  std::vector<Sample> samples{seeds.front()};
  for (std::size_t i = 1; i < seeds.size(); ++i) {
    refine(setup, seeds[i - 1], seeds[i], samples);
  }
  return samples;
}

Pass to_pass(const Setup& setup, std::span<const Sample> samples) {
  Pass pass{samples.front().tip()};
  for (const Sample& sample : samples.subspan(1)) {
    const Vec3 a = pass.back();
    const Vec3 b = sample.tip();
    const double run = run_between(a, b);
    if (run < 2 * setup.options.tolerance && std::abs(b.z - a.z) > cliff_slope * run) {
      const Vec3 corner = step_between(a, b);
      if (!setup.inner.obstacle(a.z > b.z ? a : b, corner)) {
        pass.push_back(corner);
      }
    }
    pass.push_back(b);
  }
  return pass;
}

void move_over(const Setup& setup, Vec3 to, Pass& pass) {
  const Vec3 from = pass.back();
  const std::optional<double> share = setup.inner.obstacle(from, to);
  if (share && run_between(from, to) > setup.budget.jump) {
    Vec3 middle = lerp(from, to, std::clamp(*share, 0.25, 0.75));
    middle.z = setup.exact.drop(xy(middle), {}, middle.z).z;
    move_over(setup, middle, pass);
    move_over(setup, to, pass);
    return;
  }
  if (share) {
    pass.push_back(step_between(from, to));
  }
  pass.push_back(to);
}

}  // namespace moldwright::mill::detail
