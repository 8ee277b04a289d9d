#include <algorithm>
#include <map>
#include <numeric>
#include <utility>

#include "moldwright/mesh/detail/repair_sheets.hpp"
#include "moldwright/mesh/detail/repair_steps.hpp"
#include "moldwright/mesh/queries.hpp"

namespace moldwright::mesh::detail {
namespace {

/// One shell is inside another if this many of its points, spread over it, all are.
constexpr std::size_t samples = 32;

/// No face or edge of a designed part runs this way.
constexpr Vec3 ray_direction{0.5377, 0.3188, 0.7805};

/// Finds which sheets lie inside which.
class Nesting {
 public:
  Nesting(const RepairWork& work, const Sheets& sheets)
      : work_(&work), sheets_(&sheets), triangles_(sheets.list.size()), boxes_(sheets.list.size()) {
    for (Index t = 0; t < sheets.labels.size(); ++t) {
      triangles_[sheets.labels[t]].push_back(t);
      boxes_[sheets.labels[t]].add(bounds(work.mesh().corners(t)));
    }
    tree_.emplace(boxes_);
  }

  /// The smallest sheet that holds `inner`, or `no_index`.
  Index holder(Index inner) {
    const Box& box = boxes_[inner];
    const auto cost = [&](const Box& other) {
      const Box room = other.grown(work_->rounding());
      return room.meets({box.low, box.low}) && room.meets({box.high, box.high}) ? 0 : infinity;
    };
    Index best = no_index;
    tree_->search(cost, infinity, [&](Index outer) {
      if (size(outer) > size(inner) && (best == no_index || size(outer) < size(best)) &&
          holds(outer, inner)) {
        best = outer;
      }
    });
    return best;
  }

  double size(Index sheet) const { return std::abs(sheets_->list[sheet].volume); }

 private:
  struct Target {
    Mesh mesh;
    std::optional<Queries> queries;
  };

  const Queries& queries(Index sheet) {
    Target& target = targets_[sheet];
    if (!target.queries) {
      for (const Index t : triangles_[sheet]) {
        const auto first = static_cast<Index>(target.mesh.vertices.size());
        std::ranges::copy(work_->mesh().corners(t), std::back_inserter(target.mesh.vertices));
        target.mesh.triangles.push_back({first, first + 1, first + 2});
      }
      target.queries.emplace(target.mesh);
    }
    return *target.queries;
  }

  Vec3 outward(Index triangle) const {
    const Vec3 normal = normalized(area_vector(work_->mesh().corners(triangle)));
    return sheets_->list[sheets_->labels[triangle]].volume < 0 ? -normal : normal;
  }

  bool holds(Index outer, Index inner) {
    const std::vector<Index>& triangles = triangles_[inner];
    const std::size_t count = std::min(samples, triangles.size());
    std::size_t misses = 0;
    for (std::size_t i = 0; i < count; ++i) {
      // A point just under the surface is clear of a body that only touches it.
      const Index t = triangles[i * triangles.size() / count];
      const Vec3 point = centroid(work_->mesh().corners(t)) - work_->rounding() * outward(t);
      const auto hit = queries(outer).cast(point, ray_direction);
      // A ray may leave by an opening.
      if (hit ? dot(outward(triangles_[outer][hit->triangle]), ray_direction) < 0
              : !sheets_->list[outer].open || 2 * ++misses > count) {
        return false;
      }
    }
    return true;
  }

  const RepairWork* work_;
  const Sheets* sheets_;
  std::vector<std::vector<Index>> triangles_;
  std::vector<Box> boxes_;
  std::optional<BoxTree> tree_;
  std::map<Index, Target> targets_;
};

/// A shell inside a body is a void, and one inside a void is a body. But a body that was saved
/// inside another, both sound, is an insert and stays one.
std::vector<bool> find_inside_out(const RepairWork& work, const Sheets& sheets,
                                  std::vector<bool> in_doubt) {
  Nesting nesting(work, sheets);
  std::vector<Index> order(sheets.list.size());
  std::iota(order.begin(), order.end(), 0U);
  std::ranges::stable_sort(order, std::greater(), [&](Index s) { return nesting.size(s); });
  std::vector<bool> is_void(order.size());
  std::vector<bool> inside_out(order.size());
  for (const Index s : order) {
    const Sheet& sheet = sheets.list[s];
    // Two sheets back to back enclose nothing, and have no outside.
    if (sheet.open || nesting.size(s) <= work.flat_height() * sheet.area) {
      continue;
    }
    const Index holder = nesting.holder(s);
    const bool inward = sheet.volume < 0;
    is_void[s] =
        holder != no_index && !is_void[holder] && (inward || in_doubt[s] || in_doubt[holder]);
    inside_out[s] = inward != is_void[s];
    in_doubt[s] = in_doubt[s] || inside_out[s];
  }
  return inside_out;
}

}  // namespace

void face_outward(RepairWork& work) {
  std::vector<Index> twins = work.edges().twins();
  const Sheets sheets = find_sheets(work, twins);
  std::vector<bool> in_doubt(sheets.list.size());
  for (Index t = 0; t < work.tally.turned.size(); ++t) {
    if (work.tally.turned[t]) {
      in_doubt[sheets.labels[t]] = true;
    }
  }
  const auto is_inward = [](const Sheet& sheet) { return !sheet.open && sheet.volume < 0; };
  if (work.tally.turned.empty() && std::ranges::none_of(sheets.list, is_inward)) {
    return;
  }
  const std::vector<bool> inside_out = find_inside_out(work, sheets, std::move(in_doubt));
  for (Index t = 0; t < sheets.labels.size(); ++t) {
    if (inside_out[sheets.labels[t]]) {
      work.flip(t);
    }
  }
  work.tally.inside_out = std::count(inside_out.begin(), inside_out.end(), true);
}

}  // namespace moldwright::mesh::detail
