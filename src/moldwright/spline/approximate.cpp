#include "moldwright/spline/approximate.hpp"

#include <map>

#include "moldwright/spline/detail/equations.hpp"

namespace moldwright::spline {
namespace {

constexpr int usual_degree = 5;

// Even steps in each span. A power of two, so that the halves of a span use its samples again.
constexpr int samples_in_a_span = 8;

// No span is shorter, as a share of the whole.
constexpr double shortest_span = 1e-6;

// An error spills into the spans beside it, so only those within this share of the worst are split.
constexpr double split_share = 0.15;

// The ripple of a long span bends the short ones within this many spans, however short they are
// made. So it is split with them, unless its own error is below this.
constexpr std::size_t reach = 3;
constexpr double rippling = 0.25;

// Errors go with about the third power of a span's length. Half of the change that this asks for
// keeps the knots from swinging.
constexpr double respacing_power = 0.17;
constexpr int most_respacings = 9;

/// Each inner knot, with how often it is repeated.
using Knots = std::map<double, int>;

Knots knots_at(const std::vector<Joint>& joints, int degree) {
  Knots knots;
  for (const Joint& joint : joints) {
    if (joint.at > shortest_span && joint.at < 1 - shortest_span) {
      const auto near = knots.lower_bound(joint.at - shortest_span);
      int& repeats = near != knots.end() && near->first < joint.at + shortest_span
                         ? near->second
                         : knots[joint.at];
      repeats = std::max({repeats, degree - joint.continuity, 1});
    }
  }
  return knots;
}

Basis basis_of(const Knots& knots, int degree) {
  Basis basis = Basis::bezier(degree);
  for (const auto& [knot, repeats] : knots) {
    basis.knots.insert(basis.knots.end() - degree - 1, repeats, knot);
  }
  return basis;
}

/// Made by halving, so that the same parameter is the same number in a span and in its half.
std::array<double, samples_in_a_span + 1> samples_in(double from, double to) {
  std::array<double, samples_in_a_span + 1> t{from};
  t.back() = to;
  for (int step = samples_in_a_span / 2; step > 0; step /= 2) {
    for (int i = step; i < samples_in_a_span; i += 2 * step) {
      t[i] = (t[i - step] + t[i + step]) / 2;
    }
  }
  return t;
}

void split(const std::vector<double>& breaks, const std::vector<double>& errors, Knots& knots) {
  const double worst = std::ranges::max(errors);
  const auto length = [&](std::size_t span) { return breaks[span + 1] - breaks[span]; };
  for (std::size_t span = 0; span < errors.size(); ++span) {
    if (errors[span] <= 1 || errors[span] < split_share * worst ||
        length(span) < 2 * shortest_span) {
      continue;
    }
    const std::size_t end = std::min(span + reach + 1, errors.size());
    for (std::size_t k = span > reach ? span - reach : 0; k < end; ++k) {
      if (k == span || (length(k) > 1.5 * length(span) && errors[k] > rippling)) {
        knots[(breaks[k] + breaks[k + 1]) / 2] = 1;
      }
    }
  }
}

/// Knots for so many `spans`, closer where the errors were greater.
Knots evened(const std::vector<double>& breaks, const std::vector<double>& errors,
             std::size_t spans) {
  const double worst = std::ranges::max(errors);
  std::vector<double> sums{0};
  for (std::size_t span = 0; span < errors.size(); ++span) {
    const double around =
        std::max({errors[span], errors[span > 0 ? span - 1 : 0] / 2,
                  errors[std::min(span + 1, errors.size() - 1)] / 2, worst / 1000});
    sums.push_back(sums.back() + std::pow(around, respacing_power));
  }
  Knots knots;
  for (std::size_t k = 1; k < spans; ++k) {
    const double wanted = sums.back() * static_cast<double>(k) / static_cast<double>(spans);
    const auto i = std::ranges::upper_bound(sums, wanted) - sums.begin();
    knots[std::lerp(breaks[i - 1], breaks[i], (wanted - sums[i - 1]) / (sums[i] - sums[i - 1]))] =
        1;
  }
  return knots;
}

class Fitter {
 public:
  explicit Fitter(const Approximation& what) : what_(what) {}

  const std::vector<Vec3>& exact(double t) {
    const auto found = known_.find(t);
    return found != known_.end() ? found->second : known_[t] = what_.exact(t);
  }

  Bundle fit(const Basis& basis) {
    Bundle bundle{basis, {}};
    const int degree = basis.degree;
    const std::size_t count = basis.size();
    const std::size_t held = what_.end_derivatives ? 2 : 1;
    const std::vector<double> breaks = basis.breaks();
    for (std::size_t k = 0; k < exact(0).size(); ++k) {
      std::vector<Vec3>& points = bundle.points.emplace_back(count);
      points.front() = exact(0)[k];
      points.back() = exact(1)[k];
      if (what_.end_derivatives) {
        const auto& [start, end] = *what_.end_derivatives;
        points[1] = points.front() + breaks[1] / degree * start[k];
        points[count - 2] = points.back() - (1 - breaks[breaks.size() - 2]) / degree * end[k];
      }
    }
    std::vector<detail::Equation> equations;
    for (std::size_t span = 1; span < breaks.size(); ++span) {
      for (const double t : samples_in(breaks[span - 1], breaks[span])) {
        const Blend blend = basis.at(t, 0);
        detail::Equation& equation = equations.emplace_back(detail::Equation{{}, exact(t)});
        for (std::size_t i = blend.first; i <= blend.first + degree; ++i) {
          const double weight = blend.weights[0][i - blend.first];
          if (i >= held && i + held < count) {
            equation.terms.emplace_back(i - held, weight);
            continue;
          }
          for (std::size_t k = 0; k < bundle.points.size(); ++k) {
            equation.values[k] -= weight * bundle.points[k][i];
          }
        }
      }
    }
    const std::vector<std::vector<Vec3>> inner = detail::solve(equations, count - 2 * held);
    for (std::size_t k = 0; k < inner.size(); ++k) {
      std::ranges::copy(inner[k], &bundle.points[k][held]);
    }
    return bundle;
  }

  /// The error of each span, at its samples or between them. Notes the worst in the bundle.
  std::vector<double> measure(Bundle& bundle, bool between) {
    const std::vector<double> breaks = bundle.basis.breaks();
    std::vector<double> errors(breaks.size() - 1);
    for (std::size_t span = 0; span < errors.size(); ++span) {
      const auto samples = samples_in(breaks[span], breaks[span + 1]);
      for (int i = between ? 1 : 0; i <= samples_in_a_span; ++i) {
        const double t = between ? (samples[i - 1] + samples[i]) / 2 : samples[i];
        const double found = what_.error(bundle, t, exact(t));
        const double error = std::isnan(found) ? infinity : found;
        errors[span] = std::max(errors[span], error);
        if (error > bundle.error) {
          bundle.error = error;
          bundle.worst = t;
        }
      }
    }
    return errors;
  }

 private:
  const Approximation& what_;
  std::map<double, std::vector<Vec3>> known_;
};

}  // namespace

std::vector<Vec3> Bundle::at(double t) const {
  const Blend blend = basis.at(t, 0);
  std::vector<Vec3> result(points.size());
  for (std::size_t k = 0; k < result.size(); ++k) {
    for (int i = 0; i <= basis.degree; ++i) {
      result[k] += blend.weights[0][i] * points[k][blend.first + i];
    }
  }
  return result;
}

decltype(Approximation::error) within(double tolerance) {
  return [tolerance](const Bundle& bundle, double t, const std::vector<Vec3>& wanted) {
    const std::vector<Vec3> found = bundle.at(t);
    double largest = 0;
    for (std::size_t k = 0; k < found.size(); ++k) {
      largest = std::max(distance(found[k], wanted[k]), largest);
    }
    return largest / tolerance;
  };
}

Bundle respaced(const Approximation& what, Bundle bundle, std::size_t points, int degree) {
  Fitter fitter(what);
  std::vector<double> errors = fitter.measure(bundle, false);
  for (int round = 0; round < most_respacings; ++round) {
    bundle = fitter.fit(basis_of(evened(bundle.basis.breaks(), errors, points - degree), degree));
    errors = fitter.measure(bundle, false);
    if (bundle.error <= 1) {
      errors = fitter.measure(bundle, true);
    }
    // Each round takes off about a third, so there is no hope beyond this.
    if (bundle.error <= 1 || bundle.error > std::pow(1.7, most_respacings - 1 - round)) {
      break;
    }
  }
  return bundle;
}

Bundle approximate(const Approximation& what) {
  Fitter fitter(what);
  Knots knots = knots_at(what.joints, usual_degree);
  while (true) {
    Bundle bundle = fitter.fit(basis_of(knots, usual_degree));
    std::vector<double> errors = fitter.measure(bundle, false);
    if (bundle.error <= 1) {
      errors = fitter.measure(bundle, true);
    }
    const std::size_t before = knots.size();
    split(bundle.basis.breaks(), errors, knots);
    const std::size_t added = knots.size() - before;
    if (added == 0 || bundle.basis.size() + added > what.most_points) {
      if (bundle.error > 1) {
        fitter.measure(bundle, true);
      }
      return bundle;
    }
  }
}

}  // namespace moldwright::spline
