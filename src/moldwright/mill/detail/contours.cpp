#include "moldwright/mill/detail/contours.hpp"

#include <atomic>
#include <tuple>

#include "moldwright/core/parallel.hpp"
#include "moldwright/mill/detail/shore.hpp"

namespace moldwright::mill::detail {
namespace {

using mesh::no_index;

/// A level lies between a sample of a line and the next.
struct Crossing {
  Index line = 0;
  Index sample = 0;
};

/// A crossing as one of the two cells beside it sees it.
struct Visit {
  std::size_t cell = 0;
  int side = 0;            ///< Counterclockwise from the bottom.
  std::int64_t along = 0;  ///< Rises counterclockwise along the side.
  Index crossing = 0;
  bool enters = false;  ///< Going counterclockwise, the tool is blocked from here on.
};

/// For each level, in the order of the lines and along each.
std::vector<std::vector<Crossing>> find_crossings(const Weave& weave,
                                                  std::span<const double> levels) {
  const auto first_below = [&](double z) {
    return std::ranges::upper_bound(levels, z, std::greater<>()) - levels.begin();
  };
  std::vector<std::vector<Crossing>> crossings(levels.size());
  for (Index line = 0; line < weave.lines().size(); ++line) {
    const std::vector<Sample>& samples = weave.lines()[line];
    auto before = first_below(samples[0].contact.z);
    for (Index i = 0; i + 1 < samples.size(); ++i) {
      const auto after = first_below(samples[i + 1].contact.z);
      for (auto level = std::min(before, after); level < std::max(before, after); ++level) {
        crossings[level].push_back({line, i});
      }
      before = after;
    }
  }
  return crossings;
}

class Level {
 public:
  Level(const Setup& setup, const Weave& weave, double z, std::span<const Crossing> crossings)
      : setup_(setup), weave_(weave), next_(crossings.size(), no_index) {
    std::vector<Visit> visits;
    shores_.reserve(crossings.size());
    for (const Crossing& crossing : crossings) {
      add(crossing, z, visits);
    }
    std::ranges::sort(visits, {}, [](const Visit& v) { return std::tie(v.cell, v.side, v.along); });
    for (auto first = visits.begin(); first != visits.end();) {
      const auto last =
          std::find_if(first, visits.end(), [&](const Visit& v) { return v.cell != first->cell; });
      connect({first, last});
      first = last;
    }
  }

  std::vector<Contour> contours() {
    std::vector<bool> follows(next_.size());
    for (const Index next : next_) {
      if (next != no_index) {
        follows[next] = true;
      }
    }
    std::vector<Contour> result;
    for (const bool closed : {false, true}) {
      for (Index start = 0; start < next_.size(); ++start) {
        if (follows[start] == closed && next_[start] != no_index) {
          result.push_back(take_contour(start));
        }
      }
    }
    return result;
  }

 private:
  void add(const Crossing& crossing, double z, std::vector<Visit>& visits) {
    const Sample& a = weave_.lines()[crossing.line][crossing.sample];
    const Sample& b = weave_.lines()[crossing.line][crossing.sample + 1];
    const bool enters = b.contact.z > z;
    const Sample& blocked = enters ? b : a;
    const Sample& free = enters ? a : b;
    const auto index = static_cast<Index>(shores_.size());
    shores_.push_back(find_shore(setup_, at_height(blocked.at, z), blocked.contact, free.at)
                          .value_or(Shore{at_height(free.at, z), blocked.contact}));

    const bool is_row = crossing.line < weave_.rows();
    const std::size_t line = is_row ? crossing.line : crossing.line - weave_.rows();
    const std::size_t slot = weave_.slot(crossing.line, 0.5 * (a.at + b.at));
    const auto visit = [&](std::size_t across, int side) {
      const std::size_t cell =
          is_row ? across * weave_.columns() + slot : slot * weave_.columns() + across;
      const bool forward = side < 2;
      visits.push_back(
          {cell, side, forward ? index : -std::int64_t{index}, index, enters == forward});
    };
    if (line + 1 < (is_row ? weave_.rows() : weave_.columns())) {
      visit(line, is_row ? 0 : 3);
    }
    if (line > 0) {
      visit(line - 1, is_row ? 2 : 1);
    }
  }

  /// Around a cell, free and blocked stretches take turns. Either the blocked ones or the free ones
  /// are joined across it: whichever links places that face the same way.
  void connect(std::span<const Visit> around) {
    const std::size_t count = around.size();
    const auto agreement = [&](std::size_t turn) {
      double sum = 0;
      for (std::size_t i = 0; i < count; ++i) {
        if (around[i].enters) {
          sum += dot(facing(around[i].crossing), facing(around[(i + turn) % count].crossing));
        }
      }
      return sum;
    };
    const std::size_t turn = count == 2 || agreement(1) >= agreement(count - 1) ? 1 : count - 1;
    for (std::size_t i = 0; i < count; ++i) {
      if (around[i].enters) {
        next_[around[i].crossing] = around[(i + turn) % count].crossing;
      }
    }
  }

  Vec3 facing(Index crossing) const {
    const Shore& shore = shores_[crossing];
    const Vec3 touched = setup_.outer.touch(shore.blocker, xy(shore.tip)).point;
    return normalized(at_height(xy(shore.tip - touched), 0));
  }

  Contour take_contour(Index start) {
    Contour contour{{shores_[start].tip}};
    for (Index at = start; next_[at] != no_index;) {
      const Index next = std::exchange(next_[at], no_index);
      trace_shore(setup_, shores_[at], shores_[next], weave_.cell(), contour);
      at = next;
    }
    return contour;
  }

  const Setup& setup_;
  const Weave& weave_;
  std::vector<Shore> shores_;
  std::vector<Index> next_;
};

}  // namespace

void for_each_level(const Setup& setup, const Weave& weave, std::span<const double> levels,
                    const std::function<void(std::size_t, std::vector<Contour>)>& take) {
  const std::vector<std::vector<Crossing>> crossings = find_crossings(weave, levels);
  std::atomic<std::size_t> done = 0;
  parallel_for(levels.size(), [&](std::size_t i) {
    take(i, Level(setup, weave, levels[i], crossings[i]).contours());
    setup.progress.report("tracing levels",
                          static_cast<double>(++done) / static_cast<double>(levels.size()));
  });
}

}  // namespace moldwright::mill::detail
