#include "moldwright/verify/detail/cutting.hpp"

#include "moldwright/core/parallel.hpp"
#include "moldwright/verify/detail/sweep.hpp"

namespace moldwright::verify::detail {
namespace {

// Every band of rows reads the whole path, so there are just enough to keep the threads busy.
constexpr int most_bands = 32;

// The highest stock is remembered for runs of this many cells in a row, and for a band's columns.
constexpr int run_cells = 16;

// Two passes along one wall may each be off by the tolerance, and by the sag of their chords.
constexpr double slack_in_tolerances = 2.4;

// A feed that moves sideways by less than this share of its drop is a straight plunge.
constexpr double plunge_lean = 0.02;

/// Keeps the deepest hit of the earliest line.
void keep_first(std::optional<StockHit>& kept, const std::optional<StockHit>& other) {
  if (other && (!kept || other->line < kept->line ||
                (other->line == kept->line && other->depth > kept->depth))) {
    kept = other;
  }
}

/// Cuts some rows of the stock, move by move. A hit is a point of the stock that is more than the
/// slack inside the tool, in any direction. So a cell beside a wall that was just cut is none.
class Band {
 public:
  Band(StockMap& stock, Range rows, const Options& options)
      : stock_(stock),
        rows_(rows),
        bodies_(options.tool),
        watches_(options.stock.has_value()),
        slack_(slack_in_tolerances * options.tolerance),
        low_y_(stock.place(0, rows.first).y),
        high_y_(stock.place(0, rows.end - 1).y),
        runs_(stock.columns() / run_cells + 1),
        run_tops_(static_cast<std::size_t>(runs_) * (rows.end - rows.first), stock.block().high.z),
        column_tops_(runs_, stock.block().high.z) {}

  void move(Vec3 from, const Step& step) {
    if (watches_) {
      watch(bodies_.shank, from, step, hits_.shank);
      watch(bodies_.holder, from, step, hits_.holder);
    }
    if (!may_meet(bodies_.cutter, from, step.to)) {
      return;
    }
    const Vec3 way = step.to - from;
    const bool plunges = norm(Vec2{way.x, way.y}) < -plunge_lean * way.z;
    std::optional<StockHit>& hit = step.rapid ? hits_.rapid : hits_.plunge;
    const bool watched = watches_ && (step.rapid || plunges) && (!hit || hit->line == step.line);
    const Sweep sweep(bodies_.cutter, from, step.to);
    const Range rows = rows_under(sweep, bodies_.cutter);
    for (int row = rows.first; row < rows.end; ++row) {
      const auto [low_x, high_x] = sweep.reach_in_row(stock_.place(0, row).y);
      const Range columns = stock_.columns_between(low_x, high_x);
      for (int column = columns.first; column < columns.end; ++column) {
        double& height = stock_.height(column, row);
        if (height <= sweep.bounds().low.z) {
          continue;
        }
        const Vec2 at = stock_.place(column, row);
        const double lowest = sweep.lowest(at, height);
        if (watched && above(height, lowest) > slack_ &&
            sweep.depth({at.x, at.y, height}, slack_) > slack_) {
          keep_first(hit, StockHit{step.line, above(height, lowest), {at.x, at.y, height}});
        }
        height = lowest;
      }
    }
  }

  const StockHits& hits() const { return hits_; }

 private:
  /// How much stock there is from `level` up to `height`.
  double above(double height, double level) const {
    return height - std::max(level, stock_.block().low.z);
  }

  bool may_meet(const Body& body, Vec3 from, Vec3 to) const {
    return std::min(from.y, to.y) - body.radius <= high_y_ &&
           std::max(from.y, to.y) + body.radius >= low_y_ &&
           std::min(from.z, to.z) + body.lift < stock_.block().high.z;
  }

  Range rows_under(const Sweep& sweep, const Body& body) const {
    const Range rows = stock_.rows_between(sweep.bounds().low.y - body.radius,
                                           sweep.bounds().high.y + body.radius);
    return {std::max(rows.first, rows_.first), std::min(rows.end, rows_.end)};
  }

  /// Looks for stock in the way of a shank or a holder, before the move has cut any.
  void watch(const std::optional<Body>& body, Vec3 from, const Step& step,
             std::optional<StockHit>& hit) {
    if (!body || (hit && hit->line != step.line) || !may_meet(*body, from, step.to)) {
      return;
    }
    const Sweep sweep(*body, from, step.to);
    const Sweep cutter(bodies_.cutter, from, step.to);
    const double level = sweep.bottom({}) + slack_;
    const Range rows = rows_under(sweep, *body);
    const Range columns = stock_.columns_between(sweep.bounds().low.x - body->radius,
                                                 sweep.bounds().high.x + body->radius);
    for (int run = columns.first / run_cells; run * run_cells < columns.end; ++run) {
      if (column_tops_[run] <= level) {
        continue;
      }
      column_tops_[run] = -infinity;
      for (int row = rows_.first; row < rows_.end; ++row) {
        double& top = run_tops_[(row - rows_.first) * runs_ + run];
        if (top > level && row >= rows.first && row < rows.end) {
          const auto [low_x, high_x] = sweep.reach_in_row(stock_.place(0, row).y);
          const Range near = stock_.columns_between(low_x, high_x);
          if (near.first < (run + 1) * run_cells && near.end > run * run_cells) {
            top = for_each_above(run, row, level, [&](Vec3 point) {
              if (const double depth = depth_in(sweep, *body, cutter, point); depth > slack_) {
                keep_first(hit, StockHit{step.line, depth, point});
              }
            });
          }
        }
        column_tops_[run] = std::max(column_tops_[run], top);
      }
    }
  }

  /// Visits the top of the stock in each cell of a run that is over `level`. Returns the highest.
  template <class Visit>
  double for_each_above(int run, int row, double level, const Visit& visit) const {
    double top = -infinity;
    const int end = std::min((run + 1) * run_cells, stock_.columns());
    for (int column = run * run_cells; column < end; ++column) {
      const double height = stock_.height(column, row);
      top = std::max(top, height);
      if (height > level) {
        const Vec2 at = stock_.place(column, row);
        visit(Vec3{at.x, at.y, height});
      }
    }
    return top;
  }

  /// How high the stock under `top` stands in `sweep`. It has its whole height until the cutter
  /// gets to it, and what the cutter leaves after that.
  double depth_in(const Sweep& sweep, const Body& body, const Sweep& cutter, Vec3 top) const {
    const Vec2 at{top.x, top.y};
    if (sweep.axis_distance(at) > body.radius - slack_) {
      return 0;
    }
    const Span over = *sweep.span_over(at);
    const std::optional<Span> cut = cutter.span_over(at);
    return std::max(above(top.z, sweep.bottom({over.first, cut ? cut->first : over.last})),
                    above(cutter.lowest(at, top.z), sweep.bottom(over)));
  }

  StockMap& stock_;
  Range rows_;
  Bodies bodies_;
  bool watches_;
  double slack_;
  double low_y_;
  double high_y_;
  int runs_;
  // Both may be too high, and are brought down when they are in the way.
  std::vector<double> run_tops_;
  std::vector<double> column_tops_;
  StockHits hits_;
};

}  // namespace

StockHits cut(StockMap& stock, const Path& path, const Options& options, Progress& progress) {
  const int bands = std::min(most_bands, stock.rows());
  std::vector<StockHits> hits(bands);
  std::atomic<int> done = 0;
  parallel_for(bands, [&](std::size_t number) {
    const auto edge = [&](std::size_t k) { return static_cast<int>(k * stock.rows() / bands); };
    Band band(stock, {edge(number), edge(number + 1)}, options);
    for (std::size_t i = 1; i < path.size(); ++i) {
      progress.check();
      band.move(path[i - 1].to, path[i]);
    }
    hits[number] = band.hits();
    progress.report("cutting the stock", static_cast<double>(++done) / bands);
  });
  StockHits first;
  for (const StockHits& band : hits) {
    keep_first(first.rapid, band.rapid);
    keep_first(first.plunge, band.plunge);
    keep_first(first.shank, band.shank);
    keep_first(first.holder, band.holder);
  }
  return first;
}

}  // namespace moldwright::verify::detail
