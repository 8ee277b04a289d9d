#include "moldwright/verify/playback.hpp"

#include <array>
#include <map>

#include "moldwright/verify/detail/cutting.hpp"

namespace moldwright::verify {
namespace {

/// The chords of arcs stay within a fifth of this, mm.
constexpr double picture_tolerance = 0.025;
constexpr double usual_cells = 120e3;
/// A block that is a narrow strip gets no more cells than this along its length.
constexpr double longest_row = 2000;
/// The stock is remembered this many times along the program, so that going back is quick.
constexpr std::size_t memories = 48;

double resolution_for(const Box& block) {
  const Vec3 size = block.size();
  return std::max(
      {std::sqrt(size.x * size.y / usual_cells), (size.x + size.y) / longest_row, 1e-3});
}

}  // namespace

std::vector<Waypoint> waypoints(const nc::Program& program) {
  std::vector<Waypoint> result;
  for (const detail::Step& step : detail::path_of(program, picture_tolerance)) {
    result.push_back({step.to, step.line, step.rapid});
  }
  return result;
}

struct Playback::State {
  std::map<std::size_t, Options> tools{};  ///< By the waypoint at which each starts.
  detail::Path path{};
  double resolution = 0;
  std::vector<detail::StockMap::Top> tops{};
  /// By waypoint: the start, each multiple of the stride so far, and the latest that was asked for.
  std::map<std::size_t, detail::StockMap> known{};

  std::size_t stride() const { return path.size() / memories + 1; }

  const detail::StockMap& reach(std::size_t goal, Progress& progress) {
    auto last = std::prev(known.upper_bound(goal));
    while (last->first < goal) {
      const auto later = tools.upper_bound(last->first);
      const std::size_t end = later == tools.end() ? path.size() : later->first;
      // No tool is in the spindle on the way from one's last waypoint to the next one's first.
      const bool is_change = last->first + 1 == end;
      const std::size_t next =
          is_change ? end : std::min({goal, end - 1, (last->first / stride() + 1) * stride()});
      progress.report("cutting the stock", static_cast<double>(next) / static_cast<double>(goal));
      detail::StockMap stock = last->second;
      if (!is_change) {
        const auto from = path.begin() + static_cast<std::ptrdiff_t>(last->first);
        const auto to = path.begin() + static_cast<std::ptrdiff_t>(next + 1);
        Progress unheard;
        detail::cut(stock, {from, to}, std::prev(later)->second, unheard);
      }
      last = known.emplace(next, std::move(stock)).first;
    }
    std::erase_if(known, [&](const auto& entry) {
      return entry.first % stride() != 0 && entry.first != goal;
    });
    return last->second;
  }
};

Playback::Playback(const mesh::Mesh& part, const nc::Program& program, const Options& options,
                   Progress& progress)
    : Playback(part, std::array{Stage{program, options}}, progress) {}

Playback::Playback(const mesh::Mesh& part, std::span<const Stage> stages, Progress& progress)
    : state_(std::make_unique<State>()) {
  if (stages.empty()) {
    throw InputError("there is no program to play");
  }
  for (const auto& [program, options] : stages) {
    check(options);
    // With no stock named, the cut does not look for collisions.
    (state_->tools[state_->path.size()] = options).stock.reset();
    std::ranges::copy(detail::path_of(program, picture_tolerance),
                      std::back_inserter(state_->path));
  }
  const Options& first = stages[0].options;
  const Box block = first.stock.value_or(nc::Stock{}).around(mesh::bounds(part));
  state_->resolution = first.resolution.value_or(resolution_for(block));
  detail::StockMap stock(block, state_->resolution);
  state_->tops = stock.tops_of(part, progress);
  state_->known.emplace(0, std::move(stock));
}

Playback::~Playback() = default;

double Playback::resolution() const {
  return state_->resolution;
}

Moment Playback::at(std::size_t waypoint, Progress& progress) {
  const std::size_t last = std::max<std::size_t>(state_->path.size(), 1) - 1;
  const detail::StockMap& stock = state_->reach(std::min(waypoint, last), progress);
  Moment moment{stock.to_mesh(), {}, stock.volume_cut()};
  const Box& block = stock.block();
  const auto cell = [&](Vec3 at, int axis, int count) {
    const double share = (at - block.low)[axis] / block.size()[axis];
    return std::clamp(static_cast<int>(share * count), 0, count - 1);
  };
  for (const Vec3 vertex : moment.stock.vertices) {
    const int column = cell(vertex, 0, stock.columns());
    const int row = cell(vertex, 1, stock.rows());
    const auto [top, level] = state_->tops[row * stock.columns() + column];
    const double height = std::max(stock.height(column, row), block.low.z);
    moment.left.push_back(static_cast<float>((height - top) * level));
  }
  return moment;
}

}  // namespace moldwright::verify
