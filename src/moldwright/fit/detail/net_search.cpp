#include "moldwright/fit/detail/net_search.hpp"

#include <map>

namespace moldwright::fit::detail {
namespace {

/// Each step of the first, coarse search adds this share to one side of the net.
constexpr double growth = 0.35;

/// A side gains well if the distances fall at least with this power of its count.
constexpr double clear_gain = 0.3;

/// The search gives up on noise: when a net this many times as large gains less than a tenth.
constexpr double vain_growth = 8;
constexpr double least_gain = 0.9;

/// A side is not narrowed down further than this share of its length.
constexpr double plain_resolution = 0.02;
constexpr double free_resolution = 0.04;

/// Up to this size, every smaller net near the border of what works is tried too.
constexpr int small_net = 900;

class Search {
 public:
  Search(Fitter& fitter, double tolerance, const Options& options, Progress& progress)
      : fitter_(&fitter),
        progress_(&progress),
        tolerance_(tolerance),
        least_(options.degree + 1),
        most_(largest_net(fitter.chart())),
        knots_(options.knots == Knots::curvature ? Knots::curvature : Knots::uniform) {}

  /// Grows the side that lowers the distances most, and returns the last net.
  Net grow() {
    Net net{least_, least_};
    Net mark = net;
    while (!works(net)) {
      const std::optional<Net> next = larger(net);
      if (!next) {
        break;
      }
      net = *next;
      mark = tried(net).largest < least_gain * tried(mark).largest ? net : mark;
      if (net.size() > small_net && net.size() > vain_growth * mark.size()) {
        return mark;
      }
    }
    return net;
  }

  /// From a net that works: both sides together, and then each alone.
  void narrow(double resolution) {
    const Net from = *net_;
    const double longer = std::max(from.u, from.v);
    bisect(static_cast<int>(longer), resolution, [&](int count) {
      const auto scaled = [&](int side) {
        return std::max(least_, static_cast<int>(std::lround(side * count / longer)));
      };
      return Net{scaled(from.u), scaled(from.v)};
    });
    for (const bool along_u : {true, false}) {
      // One side seldom has much to give, so the steps start small.
      int step = std::max(1, static_cast<int>(resolution * (along_u ? net_->u : net_->v)));
      while (step > 0) {
        const Net next = along_u ? Net{net_->u - step, net_->v} : Net{net_->u, net_->v - step};
        step = std::min(next.u, next.v) >= least_ && works(next) ? 2 * step : step / 2;
        step = step < resolution * (along_u ? net_->u : net_->v) / 2 ? 0 : step;
      }
    }
  }

  /// A larger net is not always a better one, since its knots lie elsewhere.
  void try_nearby() {
    const Net from = *net_;
    for (int u = std::max(least_, from.u * 2 / 3); u <= std::min(most_.u, from.u * 3 / 2); ++u) {
      for (int v = std::min(most_.v, (net_->size() - 1) / u), misses = 0; v >= least_ && misses < 2;
           --v) {
        misses += works({u, v}) ? 0 : 1;
      }
    }
  }

  void free_everything() {
    knots_ = Knots::automatic;
    tried_.clear();
  }

  bool works(Net net) { return tried(net).largest <= tolerance_; }
  const std::optional<Net>& net() const { return net_; }
  Solution take() { return std::move(*best_); }

 private:
  struct Trial {
    double rms = 0;
    double largest = 0;
  };

  /// One side, if that gains well and the other does not. A single step can mislead, as when it
  /// takes a knot away from a crest, so where neither gains the cells are made more nearly square.
  std::optional<Net> larger(Net net) {
    const auto grown = [](int count, int most) {
      return std::min(most, count + std::max(2, static_cast<int>(growth * count)));
    };
    std::optional<Net> next;
    double best = -infinity;
    for (const Net other : {Net{grown(net.u, most_.u), net.v}, Net{net.u, grown(net.v, most_.v)}}) {
      if (other != net && fits_points(other)) {
        const double gain =
            std::log(tried(net).rms / tried(other).rms) / std::log(1.0 * other.size() / net.size());
        const double merit = gain > clear_gain ? gain : -oblong(other);
        next = merit > best ? other : next;
        best = std::max(best, merit);
      }
    }
    return next;
  }

  bool fits_points(Net net) const {
    // Scattered points leave gaps, in which a net as fine as they are would swing.
    return (fitter_->chart().grid ? 1U : 2U) * static_cast<std::size_t>(net.size()) <=
           fitter_->point_count();
  }

  double oblong(Net net) const {
    const Vec2 size = fitter_->chart().size;
    return std::abs(std::log(net.u * size.y / (net.v * size.x)));
  }

  Trial tried(Net net) {
    if (const auto known = tried_.find(net); known != tried_.end()) {
      return known->second;
    }
    progress_->report("trying nets", 1 - 1 / (1 + static_cast<double>(++trials_) / 20));
    Solution solution =
        knots_ == Knots::automatic ? fitter_->free(net) : fitter_->plain(net, knots_);
    const Trial trial{solution.fitted.rms(), solution.fitted.largest()};
    if (trial.largest <= tolerance_
            ? !net_ || net.size() < net_->size()
            : !best_ || (!net_ && trial.largest < best_->fitted.largest())) {
      best_ = std::move(solution);
      net_ = trial.largest <= tolerance_ ? std::optional(net) : std::nullopt;
    }
    return tried_[net] = trial;
  }

  template <class NetOf>
  void bisect(int high, double resolution, const NetOf& net_of) {
    for (int low = least_ - 1; high - low > std::max(1.0, resolution * high);) {
      // Small nets are quick to try, so the middle leans toward them.
      const int middle = std::max(low + 1, static_cast<int>(std::sqrt(low * high)));
      (works(net_of(middle)) ? high : low) = middle;
    }
  }

  Fitter* fitter_;
  Progress* progress_;
  double tolerance_;
  int least_;
  Net most_;
  Knots knots_;
  std::map<Net, Trial> tried_;
  int trials_ = 0;
  std::optional<Net> net_;  ///< The smallest that works.
  std::optional<Solution> best_;
};

}  // namespace

Net largest_net(const Chart& chart) {
  if (!chart.grid) {
    return {most_control_points, most_control_points};
  }
  return {std::min(most_control_points, chart.grid->along_u),
          std::min(most_control_points, chart.grid->along_v)};
}

Solution smallest_net(Fitter& fitter, double tolerance, const Options& options,
                      Progress& progress) {
  Search search(fitter, tolerance, options, progress);
  const Net last = search.grow();
  if (search.net()) {
    search.narrow(plain_resolution);
    if (search.net()->size() <= small_net) {
      search.try_nearby();
    }
  }
  if (options.knots == Knots::automatic) {
    search.free_everything();
    if (search.net() || search.works(last)) {
      search.narrow(free_resolution);
    }
  }
  return search.take();
}

}  // namespace moldwright::fit::detail
