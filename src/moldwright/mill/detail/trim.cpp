#include "moldwright/mill/detail/trim.hpp"

#include "moldwright/mesh/queries.hpp"
#include "moldwright/mesh/topology.hpp"

namespace moldwright::mill::detail {
namespace {

// A point of a triangle lies on a side if the opposite corner's weight is below this.
constexpr double on_side = 1e-6;

// How far the tool rolls over the border of what it cuts, radians. It needs about one spacing to
// finish the strip along the border, and more would only rub the edge.
constexpr double least_roll = radians(10);
constexpr double most_roll = radians(60);

/// Tells whether the tool cuts at a place.
class Feeler {
 public:
  Feeler(const Setup& setup, double spacing)
      : setup_(setup),
        surface_(setup.over_wanted().with(setup.over_wanted().cutter().widened(
            2 * (setup.budget.slack + setup.budget.meshing)))) {
    const Body& end = setup.exact.cutter().end();
    cutting_height_ = end.base + end.corner + spacing;
    const double roll = 1.2 * spacing / (end.corner > 0 ? end.corner : end.flat);
    least_cosine_ = std::cos(std::clamp(roll, least_roll, most_roll));
  }

  /// The z of `away_from`, if it cuts.
  std::optional<double> rise_at(Vec3 tip) {
    hint_ = surface_.drop(xy(tip), hint_, tip.z, tip.z + cutting_height_);
    if (!hint_.touches()) {
      return std::nullopt;
    }
    const Vec3 away = away_from(surface_, hint_, tip);
    const Vec3 normal = normalized(mesh::area_vector(setup_.wanted().corners(hint_.triangle)));
    if (std::abs(dot(away, normal)) < least_cosine_ && is_on_border(xy(tip))) {
      return std::nullopt;
    }
    return away.z;
  }

  /// The last place that cuts on the way from `cutting` to `idle`.
  Vec3 last_cut(Vec3 cutting, Vec3 idle) {
    while (distance(cutting, idle) > setup_.options.tolerance) {
      const Vec3 middle = lerp(cutting, idle, 0.5);
      (rise_at(middle) ? cutting : idle) = middle;
    }
    return cutting;
  }

 private:
  bool is_on_border(Vec2 at) const {
    const mesh::Triangle& vertices = setup_.wanted().triangles[hint_.triangle];
    if (std::ranges::none_of(vertices, [&](Index v) { return setup_.is_border_vertex(v); })) {
      return false;
    }
    const Vec3 weights = mesh::nearest_weights(setup_.wanted().corners(hint_.triangle),
                                               surface_.touch(hint_, at).point);
    for (int k = 0; k < 3; ++k) {
      if ((weights[k] > 1 - on_side && setup_.is_border_vertex(vertices[k])) ||
          (weights[(k + 2) % 3] < on_side && setup_.is_border(3 * hint_.triangle + k))) {
        return true;
      }
    }
    return false;
  }

  const Setup& setup_;
  CutterSurface surface_;
  double cutting_height_;  ///< Above this, the tool only rubs what an earlier pass has cut.
  double least_cosine_;
  Contact hint_;
};

enum class State : std::uint8_t { idle, refused, kept };

void bridge(const Pass& pass, double longest, std::vector<State>& states) {
  std::optional<std::size_t> last_kept;
  double gap = 0;
  for (std::size_t i = 0; i < pass.size(); ++i) {
    gap += i > 0 ? distance(pass[i - 1], pass[i]) : 0;
    if (states[i] == State::idle) {
      last_kept.reset();
    } else if (states[i] == State::kept) {
      if (last_kept && gap < longest) {
        std::fill(&states[*last_kept], &states[i], State::kept);
      }
      last_kept = i;
      gap = 0;
    }
  }
}

std::vector<Pass> within_window(const Setup& setup, const std::vector<Pass>& runs) {
  std::vector<Pass> kept;
  for (const Pass& run : runs) {
    std::ranges::move(stretches_within(setup.window->cuts, run), std::back_inserter(kept));
  }
  std::erase_if(kept, [&](const Pass& run) { return length_of(run) < setup.options.tolerance; });
  return kept;
}

}  // namespace

Vec3 away_from(const CutterSurface& surface, const Contact& contact, Vec3 tip) {
  const Touch touch = surface.touch(contact, xy(tip));
  const Body& body = surface.cutter().bodies()[contact.body];
  // Where a sharp cutter is on a floor, the wider one is sunk into it by what it was widened.
  constexpr double sunk_share = 0.02;
  const double side_begins = body.base + std::max(body.corner, sunk_share * body.radius());
  const Vec3 inward = at_height(xy(tip - touch.point), 0);
  return touch.point.z > tip.z + side_begins && inward != Vec3{} ? normalized(inward)
                                                                 : touch.normal;
}

std::vector<Pass> Trim::operator()(const Pass& pass) const {
  Feeler feeler(setup, spacing);
  std::vector<State> states(pass.size(), State::idle);
  for (std::size_t i = 0; i < pass.size(); ++i) {
    if (const std::optional<double> rise = feeler.rise_at(pass[i])) {
      states[i] = !accepts || accepts(pass[i], *rise) ? State::kept : State::refused;
    }
  }
  bridge(pass, bridged, states);

  // A stretch runs on toward the point beyond it: to where it stops cutting, or by one short move.
  const auto extend = [&](Pass& run, std::size_t kept, std::size_t beyond) {
    const Vec3 end =
        states[beyond] == State::idle ? feeler.last_cut(pass[kept], pass[beyond]) : pass[beyond];
    if (end != pass[kept] &&
        (states[beyond] == State::idle || distance(pass[kept], end) < 2 * setup.budget.cell)) {
      run.push_back(end);
    }
  };
  std::vector<Pass> runs;
  for (std::size_t i = 0; i < pass.size(); ++i) {
    if (states[i] != State::kept) {
      continue;
    }
    if (i == 0) {
      runs.emplace_back();
    } else if (states[i - 1] != State::kept) {
      extend(runs.emplace_back(), i, i - 1);
    }
    runs.back().push_back(pass[i]);
    if (i + 1 < pass.size() && states[i + 1] != State::kept) {
      extend(runs.back(), i, i + 1);
    }
  }
  if (is_closed(pass) && runs.size() > 1 && runs.back().back() == runs.front().front()) {
    runs.back().insert(runs.back().end(), runs.front().begin() + 1, runs.front().end());
    runs.erase(runs.begin());
  }
  std::erase_if(runs, [&](const Pass& run) {
    return length_of(run) < std::max(is_closed(run) ? 0 : shortest, setup.options.tolerance);
  });
  for (Pass& run : runs) {
    run.shrink_to_fit();
  }
  return setup.window != nullptr ? within_window(setup, runs) : std::move(runs);
}

}  // namespace moldwright::mill::detail
