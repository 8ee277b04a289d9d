// Fillets between seeded free-form pairs, beside those of Open CASCADE. Times are processor time.

#include <benchmark/benchmark.h>

#include <BRepFilletAPI_MakeFillet.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Geom_BSplineSurface.hxx>
#include <TopExp.hxx>
#include <TopoDS.hxx>
#include <TopoDS_Shell.hxx>
#include <ctime>

#include "moldwright/cad/detail/shape_data.hpp"
#include "moldwright/cad/modeling.hpp"
#include "support/free_form.hpp"

namespace moldwright {
namespace {

constexpr unsigned pairs = 200;

/// Adds the milliseconds that `work` takes to `total`.
template <class Work>
auto timed(double& total, const Work& work) {
  const std::clock_t start = std::clock();
  auto result = work();
  total += 1000.0 * static_cast<double>(std::clock() - start) / CLOCKS_PER_SEC;
  return result;
}

void random_pairs(benchmark::State& state) {
  auto& count = state.counters;
  const auto raise = [&](const char* name, double value) {
    count[name] = std::max<double>(count[name], value);
  };
  for ([[maybe_unused]] auto iteration : state) {
    count["wrong"] = 0;
    for (unsigned seed = 0; seed < pairs; ++seed) {
      const test::Pair pair(seed);
      const cad::Shape roof = cad::face_of(pair.roof);
      const cad::Shape wall = cad::face_of(pair.wall);
      Progress progress;
      try {
        const test::Faults faults = faults_of(pair, fillet(roof, wall, pair.options, progress));
        count["filleted"].value += 1;
        count["wrong"].value += faults.is_wrong() ? 1 : 0;
        count["mean_points"].value += static_cast<double>(faults.points) / pairs;
        raise("most_points", static_cast<double>(faults.points));
        raise("step_nm", 1e6 * faults.step);
        raise("angle_millidegrees", 1e3 * faults.angle);
        surfacing::round(roof, wall, pair.options, progress);
        count["rounded"].value += 1;
      } catch (const GeometryError&) {
        count["refused"].value += 1;
      }
    }
  }
}

/// The control points along Open CASCADE's fillet of the edge between two sewn faces; 0 if it
/// fails.
int peer_fillet(const cad::Shape& corner, double radius) {
  TopoDS_Shell shell;
  BRep_Builder().MakeShell(shell);
  for (const TopoDS_Face& face : corner.data().faces) {
    BRep_Builder().Add(shell, face);
  }
  TopTools_IndexedDataMapOfShapeListOfShape uses;
  TopExp::MapShapesAndAncestors(shell, TopAbs_EDGE, TopAbs_FACE, uses);
  try {
    BRepFilletAPI_MakeFillet maker(shell);
    TopoDS_Edge edge;
    for (int i = 1; i <= uses.Extent(); ++i) {
      edge = uses(i).Extent() == 2 ? TopoDS::Edge(uses.FindKey(i)) : edge;
    }
    maker.Add(radius, edge);
    maker.Build();
    int points = 0;
    for (const TopoDS_Shape& face :
         maker.IsDone() ? maker.Generated(edge) : TopTools_ListOfShape()) {
      const auto net =
          Handle(Geom_BSplineSurface)::DownCast(BRep_Tool::Surface(TopoDS::Face(face)));
      points += net ? std::max(net->NbUPoles(), net->NbVPoles()) : 0;
    }
    return points;
  } catch (const Standard_Failure&) {
    return 0;
  }
}

// Open CASCADE needs the surfaces trimmed and sewn first. That is not counted in its time, and nor
// are the pairs on which it fails.
void beside_open_cascade(benchmark::State& state) {
  std::map<std::string, double> sums;
  double compared = 0;
  for ([[maybe_unused]] auto iteration : state) {
    for (unsigned seed = 0; seed < pairs; seed += 4) {
      test::Pair pair(seed);
      pair.options.gauge = surfacing::Gauge::ball;
      const surfacing::FilletOptions& options = pair.options;
      // The peer cannot end a fillet in the middle of a face, so both get the roof's own width.
      const cad::Shape roof = cad::face_of(pair.roof);
      const cad::Shape wall =
          cad::trimmed(cad::face_of(pair.wall), cad::box({{-50, -200, -200}, {50, 200, 200}}), {});
      const cad::Shape corner = cad::sewn(std::array{cad::trimmed(roof, wall, options.near),
                                                     cad::trimmed(wall, roof, options.near)});
      double peer_time = 0;
      const int peer_points =
          timed(peer_time, [&] { return peer_fillet(corner, options.radius[0]); });
      state.counters["tried"].value += 1;
      if (peer_points == 0) {
        continue;
      }
      Progress progress;
      const auto ours =
          timed(sums["fillet_ms"], [&] { return fillet(roof, wall, options, progress); });
      timed(sums["round_ms"], [&] { return surfacing::round(roof, wall, options, progress); });
      sums["points"] += static_cast<double>(ours.surfaces[0].v.size());
      sums["peer_ms"] += peer_time;
      sums["peer_points"] += peer_points;
      ++compared;
    }
  }
  state.counters["compared"] = compared;
  for (const auto& [name, sum] : sums) {
    state.counters[name] = sum / compared;
  }
}

BENCHMARK(random_pairs)->Iterations(1)->Unit(benchmark::kSecond);
BENCHMARK(beside_open_cascade)->Iterations(1)->Unit(benchmark::kSecond);

}  // namespace
}  // namespace moldwright
