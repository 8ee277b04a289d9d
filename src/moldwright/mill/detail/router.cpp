#include "moldwright/mill/detail/router.hpp"

#include "moldwright/mill/detail/drape.hpp"
#include "moldwright/mill/detail/remains.hpp"
#include "moldwright/mill/detail/trim.hpp"

namespace moldwright::mill::detail {
namespace {

using nc::Motion;

// A lead climbs as it leaves the surface, so that beside a wall it leaves the floor too.
constexpr double lead_climb = 0.5;

// The share of a lead's length by which its end stands off a plane, at the least.
constexpr double standoff_share = 0.8;

// The share of the clearance by which a rapid stops above the stock that earlier tools have left.
constexpr double stock_gap_share = 0.5;

// A cut that falls by more than this times its run, which is 72 degrees, takes the plunge feed.
constexpr double plunge_slope = 3;

// The tool goes down to the next waterline over this many times the step.
constexpr double spiral_run = 5;

}  // namespace

void rapid_to(const Setup& setup, Vec3 to, nc::Toolpath& path) {
  const auto add = [&](Vec3 place) {
    if (path.empty() || path.back().to != place) {
      path.push_back({place, Motion::rapid});
    }
  };
  if (!path.empty()) {
    add(at_height(xy(path.back().to), setup.safe_z));
  }
  add(at_height(xy(to), setup.safe_z));
  add(at_height(xy(to), std::min(to.z, setup.safe_z)));
}

// Where faces are chosen, a longer link along the surface could cut one that is not.
Router::Router(const Setup& setup, double spacing, const Remains* remains)
    : setup_(setup),
      remains_(remains),
      near_(std::max(3 * spacing, setup.is_limited() ? 0 : setup.options.tool.diameter)) {}

void Router::cut(const Pass& pass) {
  if (!path_.empty() && spiral_down(pass)) {
    return;
  }
  if (path_.empty() || !(link_on_surface(pass.front()) || hop(pass.front()))) {
    go_over(pass.front());
  }
  for (const Vec3& point : pass) {
    cut_to(point);
  }
}

nc::Toolpath Router::finish() {
  add(lead(position(), setup_.options.clearance), Motion::feed);
  rapid_to(setup_, at_height(xy(position()), setup_.safe_z), path_);
  return std::move(path_);
}

bool Router::link_on_surface(Vec3 to) {
  const double direct = distance(position(), to);
  if (direct > near_) {
    return false;
  }
  Pass link{position()};
  move_over(setup_, to, link);
  if (length_of(link) > 2 * near_) {
    return false;
  }
  for (const Vec3& point : link) {
    cut_to(point);
  }
  return true;
}

// Anywhere above a safe place is safe, so the tool may sink onto a level loop while it follows it.
bool Router::spiral_down(const Pass& loop) {
  const Vec3 from = position();
  const double z = loop.front().z;
  const Vec3 above = at_height(xy(loop.front()), from.z);
  if (!is_closed(loop) || from.z <= z || distance(from, loop.front()) > near_ ||
      std::ranges::any_of(loop, [z](Vec3 p) { return p.z != z; }) ||
      setup_.inner.obstacle(from, above)) {
    return false;
  }
  add(above, Motion::feed);
  const double wanted = spiral_run * (from.z - z);
  std::size_t landing = 0;
  double run = 0;
  for (; run < wanted && landing + 1 < loop.size(); ++landing) {
    run += distance(loop[landing], loop[landing + 1]);
  }
  double gone = 0;
  for (std::size_t i = 1; i < landing; ++i) {
    gone += distance(loop[i - 1], loop[i]);
    add(at_height(xy(loop[i]), from.z + (z - from.z) * gone / run), Motion::feed);
  }
  for (const Vec3& point : started_at(loop, landing % (loop.size() - 1))) {
    add(point, Motion::feed);
  }
  return true;
}

Router::Hop Router::hop_with(Vec3 to, double size) const {
  const Vec3 out = lead(position(), size);
  const Vec3 in = lead(to, size);
  // A wider tool is tried at places closer than its margin, so the gaps between them are safe too.
  const CutterSurface wide = setup_.exact.with(setup_.exact.cutter().grown(standoff_share * size));
  const int steps = static_cast<int>(2 * run_between(out, in) / size) + 1;
  Contact highest{std::max(out.z, in.z)};
  for (int i = 0; i <= steps; ++i) {
    highest = wide.drop(xy(lerp(out, in, 1.0 * i / steps)), {}, highest.z);
  }
  return {out, in,
          remains_ != nullptr ? remains_->clear_height(setup_.options, xy(out), xy(in), highest.z)
                              : highest.z};
}

bool Router::hop(Vec3 to) {
  const Options& options = setup_.options;
  const Vec3 from = position();
  const double run = run_between(from, to);
  const double over_top = 2 * options.clearance / options.post.feed +
                          (2 * setup_.safe_z - from.z - to.z + run) / options.post.rapid_rate;
  if (distance(from, to) / options.post.feed > over_top) {
    return false;
  }
  const double size = std::clamp(run / 4, options.clearance / 10, options.clearance);
  Hop best = hop_with(to, size);
  // Beside a wall, longer leads get out of the stock on it, which a hop would have to go over.
  for (const double longer : {options.clearance / 3, options.clearance}) {
    if (remains_ != nullptr && longer > size && best.z > std::max(from.z, to.z) + 2 * longer) {
      best = std::ranges::min(best, hop_with(to, longer), {}, &Hop::z);
    }
  }
  const auto [out, in, z] = best;
  if ((run + 2 * z - from.z - to.z) / options.post.feed > over_top) {
    return false;
  }
  add(out, Motion::feed);
  add(at_height(xy(out), z), Motion::feed);
  add(at_height(xy(in), z), Motion::feed);
  add(in, in == to ? Motion::plunge : Motion::feed);
  add(to, Motion::plunge);
  return true;
}

void Router::go_over(Vec3 to) {
  const Options& options = setup_.options;
  if (!path_.empty()) {
    add(lead(position(), options.clearance), Motion::feed);
  }
  const Vec3 in = lead(to, options.clearance);
  const CutterSurface wide =
      setup_.exact.with(setup_.exact.cutter().grown(standoff_share * options.clearance));
  double lowest = in.z;
  if (remains_ != nullptr) {
    const double gap = stock_gap_share * options.clearance;
    lowest = remains_->clear_height(options, xy(in), xy(in), in.z - gap) + gap;
  } else if (options.stock) {
    lowest = options.stock->around(setup_.bounds).high.z + options.clearance;
  }
  const bool may_cut =
      remains_ != nullptr ? lowest > in.z + options.tolerance : options.stock.has_value();
  rapid_to(setup_, at_height(xy(in), wide.drop(xy(in), {}, std::max(in.z, lowest)).z), path_);
  add(in, in == to || may_cut ? Motion::plunge : Motion::feed);
  add(to, Motion::plunge);
}

Vec3 Router::lead(Vec3 tip, double length) const {
  const CutterSurface feeler =
      setup_.exact.with(setup_.exact.cutter().widened(setup_.options.tolerance));
  const Contact contact = feeler.drop(xy(tip), {}, tip.z);
  const Vec3 away = contact.touches() ? away_from(feeler, contact, tip) : Vec3{};
  const Vec3 direction = normalized(away + Vec3{0, 0, lead_climb});
  for (const double share : {1.0, 0.25}) {
    const Vec3 end = tip + share * length * direction;
    const bool is_known = setup_.window == nullptr || holds(setup_.window->moves, end);
    if (is_known && end.z <= setup_.safe_z && !setup_.inner.obstacle(tip, end)) {
      return end;
    }
  }
  return tip;
}

void Router::cut_to(Vec3 to) {
  const bool plunges = position().z - to.z > plunge_slope * run_between(position(), to);
  add(to, plunges ? Motion::plunge : Motion::feed);
}

void Router::add(Vec3 to, Motion motion) {
  if (to != position()) {
    path_.push_back({to, motion});
  }
}

}  // namespace moldwright::mill::detail
