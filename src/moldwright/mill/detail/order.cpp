#include "moldwright/mill/detail/order.hpp"

#include <map>

#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/mill/detail/router.hpp"

namespace moldwright::mill::detail {
namespace {

using mesh::no_index;

/// For each pass of falling levels, those that must wait for it: the next ones down that come
/// within about a `square` of it. So one pocket is finished before the tool goes to the next.
std::vector<std::vector<Index>> followers_of(const std::vector<Pass>& passes, double square) {
  using Square = std::pair<std::int64_t, std::int64_t>;
  std::map<Square, std::vector<Index>> latest;  // The passes of the last level over each square.
  std::vector<std::vector<Index>> followers(passes.size());
  for (Index p = 0; p < passes.size(); ++p) {
    std::vector<Square> squares;
    for (const Vec3& point : passes[p]) {
      const Square at{std::llround(point.x / square), std::llround(point.y / square)};
      if (squares.empty() || squares.back() != at) {
        squares.push_back(at);
      }
    }
    const double z = passes[p].front().z;
    for (const auto& [x, y] : squares) {
      for (int k = 0; k < 9; ++k) {
        const auto found = latest.find({x + k % 3 - 1, y + k / 3 - 1});
        for (const Index q : found == latest.end() ? std::span<Index>() : found->second) {
          if (passes[q].front().z > z && (followers[q].empty() || followers[q].back() != p)) {
            followers[q].push_back(p);
          }
        }
      }
    }
    for (const Square& at : squares) {
      // A pass that is two levels up is already ahead of the one between.
      std::vector<Index>& here = latest[at];
      const auto above = std::ranges::find_if(here.rbegin(), here.rend(),
                                              [&](Index q) { return passes[q].front().z > z; });
      const double last = above == here.rend() ? z : passes[*above].front().z;
      std::erase_if(here, [&](Index q) { return passes[q].front().z > last; });
      if (here.empty() || here.back() != p) {
        here.push_back(p);
      }
    }
  }
  return followers;
}

double distance_to(const Box& box, Vec3 p) {
  return distance(p,
                  {std::clamp(p.x, box.low.x, box.high.x), std::clamp(p.y, box.low.y, box.high.y),
                   std::clamp(p.z, box.low.z, box.high.z)});
}

/// Hands out the passes of one group.
class Queue {
 public:
  Queue(const Setup& setup, Group group)
      : passes_(std::move(group.passes)),
        followers_(group.is_level ? followers_of(passes_, setup.options.tool.radius())
                                  : std::vector<std::vector<Index>>(passes_.size())),
        waits_(passes_.size()),
        tree_(find_entries(setup.options.one_way)) {
    for (const std::vector<Index>& some : followers_) {
      for (const Index p : some) {
        ++waits_[p];
      }
    }
  }

  std::size_t size() const { return passes_.size(); }
  Vec3 first_point() const { return passes_.front().front(); }

  /// The nearest pass that waits for no other, turned so that it starts nearest to `from`.
  Pass take_nearest(Vec3 from) {
    double nearest = infinity;
    Index pass = no_index;
    std::size_t start = 0;
    tree_.search([&](const Box& box) { return distance_to(box, from); }, nearest,
                 [&](Index item) {
                   const Entry& entry = entries_[item];
                   const Pass& points = passes_[entry.pass];
                   for (Index i = entry.first; i <= entry.last && waits_[entry.pass] == 0; ++i) {
                     if (distance(from, points[i]) < nearest) {
                       nearest = distance(from, points[i]);
                       pass = entry.pass;
                       start = i;
                     }
                   }
                 });
    waits_[pass] = no_index;
    for (const Index p : followers_[pass]) {
      --waits_[p];
    }
    Pass taken = std::move(passes_[pass]);
    if (is_closed(taken)) {
      return started_at(taken, start);
    }
    if (start > 0) {
      std::ranges::reverse(taken);
    }
    return taken;
  }

 private:
  /// Points at which a pass may start.
  struct Entry {
    Index pass;
    Index first;
    Index last;
  };

  std::vector<Box> find_entries(bool one_way) {
    constexpr Index points_in_an_entry = 64;
    for (Index p = 0; p < passes_.size(); ++p) {
      const auto last = static_cast<Index>(passes_[p].size() - 1);
      if (is_closed(passes_[p])) {
        for (Index first = 0; first < last; first += points_in_an_entry) {
          entries_.push_back({p, first, std::min(first + points_in_an_entry, last) - 1});
        }
        continue;
      }
      entries_.push_back({p, 0, 0});
      if (!one_way) {
        entries_.push_back({p, last, last});
      }
    }
    std::vector<Box> boxes(entries_.size());
    for (std::size_t k = 0; k < boxes.size(); ++k) {
      for (Index i = entries_[k].first; i <= entries_[k].last; ++i) {
        boxes[k].add(passes_[entries_[k].pass][i]);
      }
    }
    return boxes;
  }

  std::vector<Pass> passes_;
  std::vector<std::vector<Index>> followers_;
  std::vector<Index> waits_;  ///< For how many passes each waits; `no_index` once it is taken.
  std::vector<Entry> entries_;
  mesh::BoxTree tree_;
};

}  // namespace

nc::Toolpath order_and_link(const Setup& setup, std::vector<Group> groups, double spacing,
                            const Remains* remains) {
  Router router(setup, spacing, remains);
  for (Group& group : groups) {
    Queue queue(setup, std::move(group));
    for (std::size_t i = 0; i < queue.size(); ++i) {
      setup.progress.report("linking", static_cast<double>(i) / static_cast<double>(queue.size()));
      // Starting anywhere but at the first would leave passes behind on both sides.
      router.cut(queue.take_nearest(i == 0 ? queue.first_point() : router.position()));
    }
  }
  return router.finish();
}

}  // namespace moldwright::mill::detail
