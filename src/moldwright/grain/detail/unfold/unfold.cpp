#include "moldwright/grain/detail/unfold/unfold.hpp"

#include <numeric>

#include "moldwright/core/place.hpp"
#include "moldwright/grain/detail/unfold/closure.hpp"
#include "moldwright/grain/detail/unfold/cuts.hpp"
#include "moldwright/grain/detail/unfold/flatten.hpp"
#include "moldwright/grain/detail/unfold/lips.hpp"

namespace moldwright::grain::detail {
namespace {

/// The stretch that is taken sooner than a cut on open ground. It keeps a hemisphere in one piece,
/// and closes a cone whose ends differ threefold.
constexpr double most_flat_stretch = 0.55;
constexpr double most_closed_stretch = 0.9;
/// Walls are joined over sharp edges that lean by up to this many degrees from their axis.
constexpr double most_edge_lean = 25;
/// They are kept so up to this stretch, since their edges would hide a cut.
constexpr double most_ring_stretch = 0.12;

/// A sheet with its map. One with closures is in its place in the texture.
struct Unfolded {
  Sheet sheet;
  FlatMap map;
  std::vector<Closure> closures;
};

/// Divides a coat into sheets and lays each flat.
class Unfolder {
 public:
  Unfolder(const Ground& ground, Progress& progress)
      : ground_(ground),
        carrier_(ground.carrier),
        progress_(progress),
        triangles_(triangles_of(ground)),
        origin_(find_origin(ground)),
        done_(carrier_.triangle_count()) {
    for (Index side = 0; side < 3 * carrier_.triangle_count(); ++side) {
      joints_.push_back(carrier_.is_cut(side) ? Joint::parted : Joint::joined);
    }
  }

  void run(Atlas& atlas) {
    Piece all(carrier_.triangle_count());
    std::iota(all.begin(), all.end(), 0);
    for (const Vec3& axis : likely_axes(carrier_, all, ground_.options.pull)) {
      take_rings(axis);
    }
    for (pending_ = connected_parts(carrier_, joints_, left()); !pending_.empty();) {
      Piece piece = std::move(pending_.back());
      pending_.pop_back();
      take_or_cut(make_sheet(carrier_, joints_, std::move(piece)));
    }
    paste(atlas);
    add_notes(blend_cuts(ground_, triangles_, joints_, atlas), atlas);
  }

 private:
  Piece left() const {
    Piece piece;
    std::ranges::copy_if(triangles_, std::back_inserter(piece), [&](Index t) { return !done_[t]; });
    return piece;
  }

  /// Returns false for a wall that is too short to close.
  bool take(Sheet& sheet, FlatMap map) {
    std::vector<Closure> closures;
    if (map.period_count > 0) {
      closures = close_around(ground_, sheet, origin_, map);
      if (closures.empty()) {
        return false;
      }
    }
    for (const Index triangle : sheet.triangles) {
      done_[triangle] = true;
    }
    done_count_ += static_cast<double>(sheet.triangles.size());
    progress_.report("mapping", done_count_ / static_cast<double>(triangles_.size()));
    sheets_.push_back({std::move(sheet), std::move(map), std::move(closures)});
    return true;
  }

  /// Takes the closed walls around `axis` that have sharp corners, as a box or a nut has.
  void take_rings(Vec3 axis) {
    const auto is_wall = [&](Index triangle) {
      return carrier_.coat(triangle) == ground_.coat && !done_[triangle] &&
             std::abs(dot(middle_normal(carrier_, triangle), axis)) <
                 std::sin(radians(most_edge_lean));
    };
    const Piece rest = left();
    std::vector<Joint> joints = joints_;
    std::vector<bool> has_corner(carrier_.triangle_count());
    for (const Index triangle : rest) {
      for (Index side = 3 * triangle; side < 3 * triangle + 3; ++side) {
        const Index twin = carrier_.topology().twin(side);
        const Vec3 edge = carrier_.position(carrier_.site_at(mesh::next_corner(side))) -
                          carrier_.position(carrier_.site_at(side));
        if (carrier_.is_cut(side) && twin < side && is_wall(triangle) && is_wall(twin / 3) &&
            std::abs(dot(normalized(edge), axis)) > std::cos(radians(most_edge_lean))) {
          joints[side] = joints[twin] = Joint::joined;
          has_corner[triangle] = true;
        }
      }
    }
    for (Piece& piece : connected_parts(carrier_, joints, rest)) {
      if (std::ranges::none_of(piece, [&](Index triangle) { return has_corner[triangle]; })) {
        continue;
      }
      Sheet sheet = make_sheet(carrier_, joints, std::move(piece));
      auto ways = ways_to_lie(sheet);
      std::erase_if(ways, [](const Rims& rims) { return rims.size() != 2; });
      auto flat = flatten(carrier_, sheet, ways, progress_);
      if (flat && flat->stretch < most_ring_stretch) {
        take(sheet, std::move(flat->map));
      }
    }
  }

  void take_or_cut(Sheet sheet) {
    auto flat = flatten(carrier_, sheet, ways_to_lie(sheet), progress_);
    if (!flat && sheet.triangles.size() == 1) {
      FlatMap map{{sheet.shapes[0].begin(), sheet.shapes[0].end()}, {}};
      take(sheet, std::move(map));
      return;
    }
    Split parts;
    double allowed = slight_stretch;
    if (!flat || flat->stretch > allowed) {
      parts = split(carrier_, sheet, ground_.options.pull);
      const bool closes = flat && flat->map.period_count > 0;
      allowed =
          std::lerp(allowed, closes ? most_closed_stretch : most_flat_stretch, parts.exposure);
    }
    bool is_slit = false;
    if (flat && (flat->stretch <= allowed || parts.pieces.size() < 2)) {
      if (take(sheet, std::move(flat->map))) {
        return;
      }
      short_walls_.push_back(sheet.triangles[0]);
      is_slit = flat->rims.size() == 2;
      if (is_slit) {
        slit_wall(carrier_, sheet, flat->rims, joints_);
      } else {
        parts = split(carrier_, sheet, ground_.options.pull);
      }
    }
    if (is_slit || slit_cone(carrier_, sheet, joints_)) {
      parts.pieces = connected_parts(carrier_, joints_, sheet.triangles);
    }
    std::ranges::move(parts.pieces, std::back_inserter(pending_));
  }

  /// The sheet with the origin comes first, and then the larger before the smaller.
  void paste(Atlas& atlas) {
    const auto holds_origin = [&](const Sheet& sheet) {
      return origin_ && std::ranges::binary_search(sheet.triangles, origin_->triangle);
    };
    // Of two as large as each other, as a plate's top and bottom, the upper comes first.
    std::ranges::stable_sort(sheets_, std::greater(), [&](const Unfolded& one) {
      const double up = middle_normal(carrier_, one.sheet.triangles[0]).z;
      return std::pair(holds_origin(one.sheet), one.sheet.area * (1 + 0.01 * up));
    });
    for (const auto& [sheet, map, closures] : sheets_) {
      Chart chart;
      for (Index corner = 0; corner < sheet.side_count(); ++corner) {
        const Vec2 at = map.corners(sheet, corner / 3)[corner % 3];
        chart.points.push_back({carrier_.site_at(sheet.outer(corner)), at, {1, 0}, 0, true});
        if (corner % 3 == 0) {
          chart.cells.push_back({sheet.triangles[corner / 3], {corner, corner + 1, corner + 2}});
        }
      }
      Patch patch;
      if (closures.empty()) {
        lead_by_middle(carrier_, chart);
        patch = place_alone(ground_, atlas, origin_, chart);
      } else if (!holds_origin(sheet)) {
        chart.move({1, 0}, seeded_shift(ground_, atlas));
      }
      lay_alone(carrier_, std::move(patch), chart, atlas);
      std::ranges::copy(closures, std::back_inserter(atlas.closures));
    }
  }

  std::string where(Index triangle) const {
    return fmt::format("face {} near {}", carrier_.mesh().faces[triangle] + 1,
                       place(carrier_.surface().nodes[triangle][9]));
  }

  void add_notes(const std::vector<Index>& lips, Atlas& atlas) const {
    double length = 0;
    for (const Index side : lips) {
      length +=
          carrier_.link(carrier_.site_at(side), carrier_.site_at(mesh::next_corner(side))).length;
    }
    if (!lips.empty()) {
      atlas.notes.push_back(fmt::format(
          "The pattern does not line up along {:.1f} mm of cuts, as on {}; it is blended there.",
          length, where(lips[lips.size() / 2] / 3)));
    }
    if (!short_walls_.empty()) {
      atlas.notes.push_back(fmt::format(
          "{} under half a repeat around, as on {}, and cut open; a smaller --tile closes {}.",
          short_walls_.size() == 1 ? "1 wall is" : fmt::format("{} walls are", short_walls_.size()),
          where(short_walls_[0]), short_walls_.size() == 1 ? "it" : "them"));
    }
    if (ground_.texture.single &&
        std::ranges::any_of(sheets_, [](auto& one) { return !one.closures.empty(); })) {
      const Vec2 size = ground_.texture.repeating.size();
      atlas.notes.push_back(fmt::format(
          "A repeat around a wall is the image less its overlap, {:.2f} × {:.2f} mm; crop a "
          "regular pattern so that it tiles.",
          size.x, size.y));
    }
  }

  const Ground& ground_;
  const Carrier& carrier_;
  Progress& progress_;
  Piece triangles_;
  std::optional<Anchor> origin_;
  std::vector<Joint> joints_;
  std::vector<bool> done_;
  double done_count_ = 0;
  std::vector<Piece> pending_;
  std::vector<Unfolded> sheets_;
  std::vector<Index> short_walls_;  ///< A triangle of each.
};

}  // namespace

void unfold(const Ground& ground, Atlas& atlas, Progress& progress) {
  Unfolder(ground, progress).run(atlas);
}

}  // namespace moldwright::grain::detail
