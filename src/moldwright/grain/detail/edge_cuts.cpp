#include "moldwright/grain/detail/edge_cuts.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace moldwright::grain::detail {
namespace {

/// An edge keeps to this share of the budget, so that the samples beside it seldom need a vertex.
constexpr double edge_share = 0.8;
/// The share by which it may cut a bend within the surface. A sliver beside it would overturn.
constexpr double bend_share = 0.1;
/// A miter of less than this share needs no strip.
constexpr double miter_share = 0.2;

/// The width that a sliver beside an edge is taken to have, in steps between the samples.
constexpr double sliver_share = 0.25;
/// A chord that sags less than this is no undercut, mm.
constexpr double least_sag = 2e-4;

/// One line along the edge.
struct Track {
  Samples samples;
  Frame frame;
  Index side = no_index;
};

/// The relief along an edge: its own, and at a sharp edge that of each face.
class EdgeRelief {
 public:
  EdgeRelief(const Target& target, Index side) : target_(target), side_(side) {
    const auto corners = target.carrier().mesh().corners(side / 3);
    const Index twin = target.carrier().topology().twin(side);
    sides_ = twin == no_index ? std::vector{side} : std::vector{side, twin};
    const Index finer =
        std::ranges::min(sides_, {}, [&](Index s) { return target.step(s / 3); }) / 3;
    budget_ = std::min(target.budget(sides_.front() / 3), target.budget(sides_.back() / 3));
    length_ = distance(corners[side % 3], corners[(side + 1) % 3]);
    target.resolve(finer, length_, [&](int count) {
      const int least = target.least_segments(side);
      count_ = (count + least - 1) / least * least;
      return sample();
    });
    if (target.plan().release()) {
      has_ramps_ = true;
      sample();
    }
    for (Track& track : tracks_) {
      track.samples.limit_residuals(budget_);
    }
  }

  EdgeCuts cuts() const {
    std::vector<int> kept;
    for (int i = 0; i <= count_; i += count_ / target_.least_segments(side_)) {
      kept.push_back(i);
    }
    if (is_mitered_) {
      kept.insert(kept.end(), {1, count_ - 1});
      std::ranges::sort(kept);
      kept.erase(std::unique(kept.begin(), kept.end()), kept.end());
    }
    EdgeCuts result{{}, {}, is_mitered_};
    for (std::size_t k = 0; k + 1 < kept.size(); ++k) {
      for (int from = kept[k]; (from = farthest(from, kept[k + 1])) < count_;) {
        note_ramp(from, static_cast<Index>(result.places.size()), result.lowered[0]);
        result.places.push_back(1.0 * from / count_);
        if (from == kept[k + 1]) {
          break;
        }
      }
    }
    note_ramp(0, 0, result.lowered[1]);
    note_ramp(count_, 0, result.lowered[2]);
    return result;
  }

 private:
  /// How far along one of the edge's sides a sample lies.
  double share_on(Index side, int sample) const {
    return 1.0 * (side == side_ ? sample : count_ - sample) / count_;
  }

  void note_ramp(int sample, Index point, std::vector<Lowered>& lowered) const {
    if (points_[sample].rise != whole_[sample]) {
      lowered.push_back({point, points_[sample].rise});
    }
  }

  /// What one side's triangle says of the samples.
  std::vector<Point> seen_from(Index side) const {
    std::vector<Vec2> spots;
    for (int i = 0; i <= count_; ++i) {
      spots.push_back(on_side(side % 3, share_on(side, i)));
    }
    std::vector<Point> points(spots.size());
    target_.plan().relief().evaluate(side / 3, Spots(spots), points);
    if (has_ramps_) {
      target_.ramps().trim(side / 3, spots, points, target_.step(side / 3));
    }
    return points;
  }

  /// Whether a sample lies on a sharp edge at which the mold parts.
  bool is_parted(int sample) const {
    const Ramps& ramps = target_.ramps();
    if (sample > 0 && sample < count_) {
      return ramps.parts_at(side_, 1.0 * sample / count_);
    }
    const Index vertex =
        mesh::vertex_at(target_.carrier().mesh(), sample == 0 ? side_ : mesh::next_corner(side_));
    return std::ranges::any_of(target_.carrier().topology().corners_at(vertex),
                               [&](Index corner) { return ramps.parts_at(corner, 0); });
  }

  /// Fills in the edge's own points.
  void evaluate(const std::vector<std::vector<Point>>& faces) {
    const Carrier& carrier = target_.carrier();
    const Relief& relief = target_.plan().relief();
    Inside inside{{Element::Kind::edge, side_}};
    for (int i = 1; i < count_; ++i) {
      inside.places.push_back(1.0 * i / count_);
    }
    points_.resize(count_ + 1);
    relief.evaluate(inside, {}, std::span(points_).subspan(1, count_ - 1));
    for (const auto& [corner, i] :
         {std::pair(side_, 0), std::pair(mesh::next_corner(side_), count_)}) {
      relief.evaluate({{Element::Kind::vertex, mesh::vertex_at(carrier.mesh(), corner)}}, {},
                      {&points_[i], 1});
    }
    whole_.resize(points_.size());
    std::ranges::transform(points_, whole_.begin(), &Point::rise);
    for (int i = 0; i <= count_ && has_ramps_; ++i) {
      const Index corner = i == 0 ? side_ : mesh::next_corner(side_);
      if (is_parted(i)) {
        points_[i].rise.released = 0;
        continue;
      }
      if ((i == 0 || i == count_) && carrier.sites()[carrier.site_at(corner)].on_border) {
        continue;
      }
      const float left = std::max(faces.front()[i].rise.released, faces.back()[i].rise.released);
      // Two ways of working out one rise differ by their rounding.
      constexpr float rounding = 1e-5F;
      if (left < points_[i].rise.released - rounding) {
        points_[i].rise.released = left;
      }
    }
  }

  double add_track(const std::vector<Point>& points, Index side) {
    Track track{{}, Frame(target_.plan(), side / 3), side};
    track.samples.assign(points.size());
    for (std::size_t i = 0; i < points.size(); ++i) {
      track.samples.set(i, track.frame.local(target_.plan().relief().position(points[i])));
    }
    const double residual = track.samples.add_residuals(1, count_ - 2, 1, length_ / count_);
    tracks_.push_back(std::move(track));
    return residual;
  }

  /// Returns the largest residual.
  double sample() {
    tracks_.clear();
    std::vector<std::vector<Point>> faces{seen_from(side_)};
    if (sides_.size() > 1 && target_.carrier().is_cut(side_)) {
      faces.push_back(seen_from(sides_[1]));
    }
    evaluate(faces);
    const Relief& relief = target_.plan().relief();
    is_mitered_ = false;
    for (int i = 1; i < count_ && faces.size() > 1; ++i) {
      for (const std::vector<Point>& face : faces) {
        is_mitered_ = is_mitered_ || distance(relief.position(face[i]),
                                              relief.position(points_[i])) > miter_share * budget_;
      }
    }
    const double own = add_track(points_, side_);
    // A miter jumps where the reliefs change their way, so the faces say what is fine enough.
    return is_mitered_ ? std::max(add_track(faces[0], sides_[0]), add_track(faces[1], sides_[1]))
                       : own;
  }

  bool is_straight(int from, int to) const {
    for (const auto& [samples, frame, side] : tracks_) {
      const std::array ends{samples.at(from), samples.at(to), samples.at(to)};
      const double slope = slope_along(
          ends[1] - ends[0], frame.up(on_side(side % 3, share_on(side, (from + to) / 2))));
      for (int i = from + 1; i < to; ++i) {
        const Vec3 image = lerp(ends[0], ends[1], 1.0 * (i - from) / (to - from));
        if (deviation(samples.at(i), image, ends, slope) + samples.residual[i] >
            edge_share * budget_) {
          return false;
        }
      }
    }
    return std::ranges::all_of(sides_, [&](Index side) { return keeps_slivers(side, from, to); });
  }

  /// Whether a sliver between this chord and the nearest samples of a side's triangle would still
  /// face outward, and toward its own mold half.
  bool keeps_slivers(Index side, int from, int to) const {
    const int middle = (from + to) / 2;
    const auto& normals = target_.carrier().surface().normals[side / 3];
    const double t = share_on(side, middle);
    const Vec3 normal = normalized(lerp(normals[side % 3], normals[(side + 1) % 3], t));
    const Vec3 chord = points_[to].base - points_[from].base;
    const Vec3 across = normalized(cross(normal, chord));
    const Vec3 offset = points_[middle].base - points_[from].base;
    if (std::abs(dot(offset, across)) > bend_share * budget_) {
      return false;
    }
    const auto pull = target_.plan().release();
    const double sag = std::abs(dot(offset, normalized(cross(chord, across))));
    return !pull || sag <= least_sag ||
           sag * std::abs(dot(across, *pull)) <=
               sliver_share * norm(chord) / (to - from) * std::abs(dot(normal, *pull));
  }

  /// A far sample, up to `last`, that a straight line from `from` can reach.
  int farthest(int from, int last) const {
    if (is_straight(from, last)) {
      return last;
    }
    int good = from + 1;
    int bad = last;
    for (int stride = 1; good + 1 < bad; stride *= 2) {
      const int next = std::min(good + stride, (good + bad) / 2);
      (is_straight(from, next) ? good : bad) = next;
      stride = std::min(stride, count_);
    }
    return good;
  }

  const Target& target_;
  Index side_;
  std::vector<Index> sides_;
  double budget_ = 0;
  double length_ = 0;
  int count_ = 0;
  bool has_ramps_ = false;  ///< They are left out until the samples are fine enough.
  std::vector<Point> points_;
  std::vector<Rise> whole_;  ///< Before the ramps.
  std::vector<Track> tracks_;
  bool is_mitered_ = false;
};

}  // namespace

EdgeCuts cut_edge(const Target& target, Index lower_side) {
  return EdgeRelief(target, lower_side).cuts();
}

}  // namespace moldwright::grain::detail
