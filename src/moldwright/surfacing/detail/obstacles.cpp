#include "moldwright/surfacing/detail/obstacles.hpp"

#include <set>

#include "moldwright/core/place.hpp"

namespace moldwright::surfacing::detail {
namespace {

// A point that is nearer to a face, or to its outline, is on it, mm.
constexpr double touching = 2e-3;

constexpr int arc_steps = 8;

// Arcs are tried this share of the radius apart, but no more than so many between two sections.
constexpr double arc_spacing = 0.25;
constexpr double most_arcs = 32;

class Searcher {
 public:
  Searcher(const Roller& roller, const Layout& layout) : roller_(roller), layout_(layout) {
    if (layout.is_closed()) {
      return;
    }
    // The arc of an open fillet may bulge through the faces at which it ends.
    for (const Section* end : {&layout.stretches().front().begin()->second,
                               &layout.stretches().back().rbegin()->second}) {
      for (int k = 0; k < 2; ++k) {
        for (const Contact& contact : end->contacts) {
          for (const Place& place : roller.skin(k).places(contact.foot.point, touching, touching)) {
            if (norm(cross(place.foot.normal, contact.foot.normal)) > touching) {
              end_faces_[k].insert(place.face);
            }
          }
        }
      }
    }
  }

  void search(const Stretch::value_type& from, const Stretch::value_type& to) const {
    const double apart = distance(from.second.center, to.second.center);
    // A blend reaches far beyond the ball of its radius.
    if (!from.second.plot && is_alone(from.second, apart / 2) && is_alone(to.second, apart / 2)) {
      return;
    }
    const int arcs =
        static_cast<int>(std::min(apart / (arc_spacing * from.second.radius), most_arcs)) + 1;
    for (int i = 0; i < arcs; ++i) {
      if (const auto section = roller_.solve(
              from.second, layout_.station(std::lerp(from.first, to.first, (i + 0.5) / arcs)))) {
        search_arc(*section, 0);
        search_arc(*section, 1);
      }
    }
  }

 private:
  /// Whether nothing but its own contacts comes within `margin` of the gauge.
  bool is_alone(const Section& section, double margin) const {
    const double reach = section.radius + margin;
    const auto is_own = [&](const Place& place) {
      return std::ranges::any_of(section.contacts, [&](const Contact& contact) {
        return contact.face == place.face &&
               distance(contact.foot.point, place.foot.point) < section.radius / 2;
      });
    };
    return std::ranges::all_of(roller_.skin(0).places(section.center, reach, reach), is_own) &&
           std::ranges::all_of(roller_.skin(1).places(section.center, reach, reach), is_own);
  }

  void search_arc(const Section& section, int which) const {
    const Skin& skin = roller_.skin(which);
    for (int i = 0; i < arc_steps; ++i) {
      const Vec3 from = section.on_arc(1.0 * i / arc_steps);
      const Vec3 to = section.on_arc((i + 1.0) / arc_steps);
      const double length = distance(from, to);
      for (const Place& near : skin.places(from, length, length)) {
        const auto other = skin[near.face].project(to, near.foot.uv);
        const double before = dot(from - near.foot.point, near.foot.normal);
        const double after = other ? dot(to - other->point, other->normal) : before;
        // The arc's two ends lie on faces, which it leaves to one side.
        const bool is_end = (i == 0 && std::abs(before) < touching) ||
                            (i + 1 == arc_steps && std::abs(after) < touching);
        if (before * after > 0 || std::abs(before - after) < touching || is_end ||
            end_faces_[which].contains(near.face)) {
          continue;
        }
        const auto hit =
            skin[near.face].project(lerp(from, to, before / (before - after)), near.foot.uv);
        if (hit && skin[near.face].depth_inside(hit->uv) > touching) {
          throw Misfit(fmt::format("at {} it would pass through another face", place(hit->point)));
        }
      }
    }
  }

  const Roller& roller_;
  const Layout& layout_;
  std::array<std::set<std::size_t>, 2> end_faces_;
};

}  // namespace

void require_no_obstacle(const Roller& roller, const Layout& layout) {
  const Searcher searcher(roller, layout);
  for (const Stretch& stretch : layout.stretches()) {
    for (auto at = stretch.begin(), next = std::next(at); next != stretch.end(); at = next++) {
      searcher.search(*at, *next);
    }
  }
}

}  // namespace moldwright::surfacing::detail
