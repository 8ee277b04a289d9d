#include "moldwright/mill/detail/rest.hpp"

#include <set>

#include "moldwright/mill/detail/spacing.hpp"
#include "moldwright/mill/detail/trim.hpp"

namespace moldwright::mill::detail {
namespace {

// Of a roughing cutter's diameter. It is below the gap from which a ramp starts.
constexpr double rough_skin = 0.01;

// Only a ball leaves its scallop everywhere. Any other cutter leaves none on a floor, mm.
constexpr double most_on_floors = 0.01;

// In diameters. A shorter stretch with no stock is cut all the same, since a link is no shorter.
constexpr double bridged = 2;

/// A pass with points put in, so that none are more than a cell apart.
Pass divided(const Pass& pass, double cell) {
  Pass points{pass.front()};
  for (std::size_t i = 1; i < pass.size(); ++i) {
    const int pieces = static_cast<int>(distance(pass[i - 1], pass[i]) / cell) + 1;
    for (int k = 1; k < pieces; ++k) {
      points.push_back(lerp(pass[i - 1], pass[i], 1.0 * k / pieces));
    }
    points.push_back(pass[i]);
  }
  return points;
}

std::vector<Pass> stretches_in_stock(const Setup& setup, const Remains& remains,
                                     const Pass& whole) {
  const Pass pass = divided(whole, setup.budget.cell);
  const Body end = end_of(setup.options.tool);
  const double least = thinnest_rest(setup.options);
  const CutterSurface feeler =
      setup.exact.with(Cutter(setup.exact.cutter().end().widened(setup.options.tolerance)));
  Remains::Probe probe(remains);
  Contact contact;
  const auto meets = [&](Vec3 tip) {
    if (probe.meets(end, tip, {0, 0, -1}, least)) {
      return true;
    }
    contact = feeler.drop(xy(tip), contact, tip.z);
    return contact.touches() && probe.meets(end, tip, -away_from(feeler, contact, tip), least);
  };
  // Each stretch starts and ends on a point that meets none.
  std::vector<Pass> runs;
  std::size_t taken = 0;
  double gap = infinity;
  for (std::size_t i = 0; i < pass.size(); ++i) {
    gap += i > 0 ? distance(pass[i - 1], pass[i]) : 0;
    if (!meets(pass[i])) {
      continue;
    }
    if (gap > bridged * setup.options.tool.diameter) {
      runs.emplace_back();
      taken = i > 0 ? i - 1 : 0;
    }
    for (; taken < std::min(i + 2, pass.size()); ++taken) {
      runs.back().push_back(pass[taken]);
    }
    gap = 0;
  }
  if (runs.size() == 1 && runs[0].size() == pass.size()) {
    return {whole};
  }
  if (is_closed(pass) && runs.size() > 1 && runs.back().back() == runs.front().front()) {
    runs.back().insert(runs.back().end(), runs.front().begin() + 1, runs.front().end());
    runs.erase(runs.begin());
  }
  return runs;
}

using Square = std::pair<std::int64_t, std::int64_t>;  // Its row, and then its column.

/// The squares of a lattice that hold a free place of the tip from which the tool meets stock.
std::set<Square> squares_in_stock(const Setup& setup, const Remains& remains, const Slab& slab,
                                  double side) {
  const Body end = end_of(setup.options.tool);
  const double least = thinnest_rest(setup.options);
  const auto square_of = [side](Vec2 p) {
    return Square{std::llround(p.y / side), std::llround(p.x / side)};
  };
  Remains::Probe probe(remains);
  std::set<Square> found;
  const auto attempt = [&](Vec2 at, Vec3 toward) {
    const Vec3 tip = at_height(at, slab.z);
    if (!found.contains(square_of(at)) &&
        (probe.meets(end, tip, toward, least) || probe.meets_anywhere(end, tip, least))) {
      found.insert(square_of(at));
    }
  };
  // A skin on a wall is met only from the border, which has the wall on its right.
  for (const Loop& loop : slab.free) {
    for (std::size_t i = 0; i < loop.size(); ++i) {
      const Vec2 along = loop[(i + 1) % loop.size()] - loop[i];
      const int pieces = static_cast<int>(2 * norm(along) / side) + 1;
      for (int k = 0; k < pieces; ++k) {
        attempt(loop[i] + 1.0 * k / pieces * along, normalized(Vec3{along.y, -along.x, 0}));
      }
    }
  }
  const Box bounds = bounds_of(slab.free);
  const Square first = square_of(xy(bounds.low));
  const Square last = square_of(xy(bounds.high));
  for (std::int64_t row = first.first; row <= last.first; ++row) {
    setup.progress.check();
    for (std::int64_t column = first.second; column <= last.second; ++column) {
      const Vec2 at = side * Vec2{static_cast<double>(column), static_cast<double>(row)};
      if (setup.inner.is_clear(at_height(at, slab.z))) {
        attempt(at, {0, 0, -1});
      }
    }
  }
  return found;
}

}  // namespace

double thinnest_rest(const Options& options) {
  const double radius = options.tool.radius();
  if (options.strategy == Strategy::rough) {
    return options.tolerance + rough_skin * options.tool.diameter;
  }
  double scallop = scallop_of(options);
  if (const auto step = options.stepover ? options.stepover : options.stepdown) {
    scallop = radius - std::sqrt(std::max(radius * radius - *step * *step / 4, 0.0));
  }
  const bool is_ball = options.tool.corner_radius == radius;
  return options.tolerance + (is_ball ? scallop : std::min(scallop, most_on_floors));
}

double keep_rest(const Setup& setup, const Remains& remains, std::vector<Group>& groups) {
  double saved = 0;
  for (Group& group : groups) {
    std::vector<Pass> kept =
        gather(setup, "finding the rest", group.passes.size(),
               [&](std::size_t i) { return stretches_in_stock(setup, remains, group.passes[i]); });
    for (const Pass& pass : std::exchange(group.passes, std::move(kept))) {
      saved += length_of(pass);
    }
    for (const Pass& pass : group.passes) {
      saved -= length_of(pass);
    }
  }
  return std::max(saved, 0.0);
}

Region rest_of(const Setup& setup, const Remains& remains, const Slab& slab) {
  if (slab.free.empty()) {
    return {};
  }
  const double side = setup.options.tool.radius() / 2;
  const std::set<Square> squares = squares_in_stock(setup, remains, slab, side);
  Region strips;
  for (auto at = squares.begin(); at != squares.end();) {
    const auto [row, first] = *at;
    std::int64_t last = first;
    while (++at != squares.end() && *at == Square{row, last + 1}) {
      ++last;
    }
    const auto corner = [&](std::int64_t column, double out) {
      return side * Vec3{static_cast<double>(column) + out, static_cast<double>(row) + out, 0};
    };
    strips.push_back(rectangle({corner(first, -0.5), corner(last, 0.5)})[0]);
  }
  // Going out farther and coming back rounds the lattice's steps off.
  const double coarse = side / 50;
  return common(slab.free,
                offset(offset(enclosed_by(strips), 4 * side, coarse), -3 * side, coarse));
}

}  // namespace moldwright::mill::detail
