#include "moldwright/mill/detail/pocket.hpp"

#include <functional>
#include <ranges>

#include "moldwright/mill/detail/drape.hpp"
#include "moldwright/mill/detail/remains.hpp"
#include "moldwright/mill/detail/router.hpp"

namespace moldwright::mill::detail {
namespace {

using nc::Motion;

// As shares of the cutter's radius. In a smaller pocket a ramp would be a plunge in all but name.
// A wider helix would leave a core, and a narrower one is used only where no ramp is longer.
constexpr double least_pocket = 0.5;
constexpr double widest_helix = 0.9;
constexpr double good_helix = 0.4;

constexpr double turn = 2 * std::numbers::pi;

/// The loop from its place that is nearest to `from`.
Loop started_near(const Loop& loop, Vec2 from) {
  std::size_t side = 0;
  Vec2 nearest = loop[0];
  for (std::size_t i = 0; i < loop.size(); ++i) {
    const Vec2 along = loop[(i + 1) % loop.size()] - loop[i];
    const Vec2 p =
        loop[i] + std::clamp(dot(from - loop[i], along) / dot(along, along), 0.0, 1.0) * along;
    if (norm(p - from) < norm(nearest - from)) {
      nearest = p;
      side = i;
    }
  }
  Loop result{nearest};
  for (std::size_t i = 1; i <= loop.size(); ++i) {
    result.push_back(loop[(side + i) % loop.size()]);
  }
  return result;
}

double perimeter_of(const Loop& loop) {
  double length = 0;
  for (std::size_t i = 0; i < loop.size(); ++i) {
    length += norm(loop[(i + 1) % loop.size()] - loop[i]);
  }
  return length;
}

class Clearer {
 public:
  Clearer(const Pocketing& how, const Slab& slab) : how_(how), setup_(how.setup), slab_(slab) {}

  /// Each of the `regions` lies at least `margin` mm inside the free area.
  void clear_all(std::vector<Region> regions, double margin) {
    while (!regions.empty()) {
      const Region region =
          take_nearest(regions, [](const Region& r) -> const Loop& { return r[0]; });
      clear(region, margin);
    }
  }

  nc::Toolpath finish() {
    if (!path_.empty()) {
      rapid_to(setup_, at_height(position(), setup_.safe_z), path_);
    }
    return std::move(path_);
  }

  std::size_t passes = 0;

 private:
  Vec2 position() const { return xy(path_.empty() ? how_.stock.low : path_.back().to); }

  template <class Item, class Outline>
  Item take_nearest(std::vector<Item>& items, const Outline& outline) const {
    const auto nearest = std::ranges::min_element(items, {}, [&](const Item& item) {
      return std::ranges::min(std::views::transform(
          outline(item), [&](Vec2 p) { return dot(p - position(), p - position()); }));
    });
    Item item = std::move(*nearest);
    items.erase(nearest);
    return item;
  }

  void clear(Region region, double margin) {
    setup_.progress.check();
    const Region core = offset(region, -how_.stepover, how_.precision);
    const std::size_t before = passes;
    clear_all(pieces_of(core), margin + how_.stepover - how_.precision);
    if (how_.stepover > how_.covered) {
      // So wide a stepover leaves islands in corners and along the middle.
      const Region missed = without(offset(region, -how_.covered, how_.precision),
                                    offset(core, how_.covered, how_.precision));
      cut_all(missed, margin + how_.covered - how_.precision, before);
    }
    // The outline of the whole window only grazes the stock.
    if (margin == 0 &&
        without(offset(how_.window, -4 * setup_.options.tolerance, how_.precision), {region[0]})
            .empty()) {
      region.erase(region.begin());
    }
    cut_all(std::move(region), margin, before);
  }

  /// Once there are more passes than `before`, the area within the loops is open.
  void cut_all(std::vector<Loop> loops, double margin, std::size_t before) {
    while (!loops.empty()) {
      const Loop loop = started_near(take_nearest(loops, std::identity()), position());
      const bool is_open = passes > before;
      // A slot to the next loop is no heavier than that loop, and may be shorter than a ramp.
      const bool is_near = slope_ * norm(loop[0] - position()) < slab_.open_z - slab_.z;
      std::size_t first = 0;
      if (path_.empty() || !(is_open || is_near) || crosses(slab_.free, position(), loop[0])) {
        first = enter(loop, margin);
      } else if (!is_open) {
        feed(at_height(loop[0], slab_.z), Motion::plunge);
      }
      for (std::size_t i = 0; i <= loop.size(); ++i) {
        feed(at_height(loop[(first + i) % loop.size()], slab_.z), Motion::feed);
      }
      ++passes;
    }
  }

  /// Goes down into the stock, and returns the loop's point that comes next.
  std::size_t enter(const Loop& loop, double margin) {
    const Options& options = setup_.options;
    const double radius = widest_helix * std::min(margin, options.tool.radius());
    const bool by_helix =
        turn * radius > std::min(perimeter_of(loop), turn * good_helix * options.tool.radius());
    const Vec2 start = by_helix ? loop[0] + Vec2{radius, 0} : loop[0];
    // Against the border, a rapid down would scrape the wall that the levels above have left.
    const double lowest =
        options.clearance + (slab_.remains != nullptr
                                 ? slab_.remains->clear_height(options, start, start, slab_.open_z)
                                 : (margin > 0 ? slab_.open_z : how_.stock.high.z));
    const double top = setup_.exact.drop(start, {}, slab_.open_z).z;
    rapid_to(setup_, at_height(start, std::max(lowest, top)), path_);
    path_.push_back({at_height(start, top), Motion::feed});
    if (!by_helix) {
      return ramp(loop, top);
    }
    const double sweep = (top - slab_.z) / (slope_ * radius);
    const int steps = static_cast<int>(sweep * std::sqrt(radius / (2 * how_.precision))) + 1;
    for (int i = 1; i <= steps; ++i) {
      const double angle = sweep * i / steps;
      feed(at_height(loop[0] + radius * Vec2{std::cos(angle), std::sin(angle)},
                     top + (slab_.z - top) * i / steps),
           Motion::plunge);
    }
    return 0;
  }

  std::size_t ramp(const Loop& loop, double z) {
    for (std::size_t i = 0;; i = (i + 1) % loop.size()) {
      const Vec2 along = loop[(i + 1) % loop.size()] - loop[i];
      const double fall = slope_ * norm(along);
      if (z - fall <= slab_.z) {
        feed(at_height(loop[i] + (z - slab_.z) / fall * along, slab_.z), Motion::plunge);
        return (i + 1) % loop.size();
      }
      z -= fall;
      feed(at_height(loop[i] + along, z), Motion::plunge);
    }
  }

  /// The free area can miss a peak that is narrower than a cell, and the tool then goes over it.
  void feed(Vec3 to, Motion motion) {
    if (!setup_.inner.is_clear(to)) {
      to.z = setup_.exact.drop(xy(to)).z;
    }
    Pass moves{path_.back().to};
    move_over(setup_, to, moves);
    for (const Vec3& point : moves) {
      if (point != path_.back().to) {
        path_.push_back({point, motion});
      }
    }
  }

  const Pocketing& how_;
  const Setup& setup_;
  const Slab& slab_;
  double slope_ = std::tan(radians(setup_.options.ramp_angle));
  nc::Toolpath path_;
};

}  // namespace

Pocketing::Pocketing(const Setup& job, const Box& stock_box, double between)
    : setup(job),
      stock(stock_box),
      stepover(between),
      covered(std::min(stepover, 0.95 * job.options.tool.radius())),
      precision(job.budget.slack),
      window(offset(rectangle(stock), job.options.tool.radius() - 2 * job.options.tolerance,
                    precision)) {}

std::vector<Region> Pocketing::pockets_of(const Region& free) const {
  // The border may lie in the part by the gouge, and must not once it has been thinned.
  std::vector<Region> pockets = pieces_of(offset(free, -setup.budget.gouge - precision, precision));
  std::erase_if(pockets, [&](const Region& pocket) {
    return bounds_of(pocket).diagonal() < least_pocket * setup.options.tool.radius();
  });
  return pockets;
}

double Pocketing::ridge() const {
  const double corner = setup.options.tool.corner_radius;
  const double out = std::max(covered - (setup.options.tool.radius() - corner), 0.0);
  return corner - std::sqrt(corner * corner - out * out);
}

Cleared Pocketing::clear(const Slab& slab) const {
  Clearer clearer(*this, slab);
  clearer.clear_all(pockets_of(slab.free), 0);
  return {clearer.finish(), clearer.passes};
}

}  // namespace moldwright::mill::detail
