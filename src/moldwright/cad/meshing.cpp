#include <atomic>
#include <numeric>
#include <set>

#include "moldwright/cad/detail/creases.hpp"
#include "moldwright/cad/detail/limits.hpp"
#include "moldwright/cad/detail/mend.hpp"
#include "moldwright/cad/detail/patch.hpp"
#include "moldwright/cad/detail/shape_data.hpp"
#include "moldwright/cad/detail/strays.hpp"
#include "moldwright/core/parallel.hpp"

namespace moldwright::cad {
namespace {

using namespace detail;

/// After this many rounds of cutting the borders, the faces make do with them.
constexpr int most_rounds = 8;

/// Each pass brings clashing triangles three times nearer to their faces. What still clashes after
/// these is a fault of the part.
constexpr int most_passes = 7;

/// Each retry of a face that strays takes this share of the spacing and the turn, down to the
/// least.
constexpr double retry_share = 0.7;
constexpr double least_share = 0.3;

/// Limits on the flat triangles that the charts expect, which foresee about half of them. A face is
/// meshed on one thread, in about 900 bytes for each triangle.
constexpr double most_chords = 25e6;
constexpr double most_chords_on_face = 2e6;

/// Under this share of the part's diagonal, a tolerance is judged by the counts at this one, since
/// dividing the edges alone could take minutes.
constexpr double finest_counted = 4e-7;

/// Ten times the kernel's own precision, mm. It is less for a part of under 10 mm.
double least_tolerance(double diagonal) {
  return std::min(1e-6, 1e-7 * diagonal);
}

/// `counts` are those of the faces at the tolerance of `counted`.
/// @throws InputError if `tolerance` needs too many triangles.
void require_room_for_chords(const std::vector<double>& counts, const Sizing& counted,
                             double tolerance) {
  const auto largest = std::ranges::max_element(counts);
  if (largest == counts.end()) {
    return;
  }
  const double on_face = *largest / most_chords_on_face;
  const double in_all = std::accumulate(counts.begin(), counts.end(), 0.0) / most_chords;
  // On a doubly curved face, the worst case, the count is inversely as the tolerance.
  const double least = counted.tolerance * std::max(on_face, in_all);
  if (tolerance < least && least > least_tolerance(counted.spacing)) {
    // The margin keeps the advice good after it is rounded to two digits.
    const double advice = 1.1 * least;
    throw InputError(fmt::format(
        "a mesh within {:.3g} mm would take this part, which is {:.0f} mm across, over the limit "
        "of "
        "about {}; make --tolerance at least {:.3g} times as large, for a mesh within {:.2g} mm",
        tolerance, counted.spacing,
        on_face > in_all ? fmt::format("{:.0f} million triangles on face {}",
                                       2 * most_chords_on_face / 1e6, largest - counts.begin() + 1)
                         : fmt::format("{:.0f} million triangles", 2 * most_chords / 1e6),
        advice / tolerance, advice));
  }
}

class Mesher {
 public:
  Mesher(const Shape& shape, const Sizing& sizing, Progress& progress)
      : sizing_(sizing),
        progress_(progress),
        shells_(shape.data().shells),
        model_(make_model(shape, 2 * sizing.weld)),
        borders_(model_, sizing_),
        sizings_(model_.faces.size(), sizing),
        charts_(model_.faces.size()),
        meshes_(model_.faces.size()),
        clashes_(model_.faces.size()) {
    for (Index f = 0; f < model_.faces.size(); ++f) {
      if (!model_.faces[f].loops.empty()) {
        pending_.push_back(f);
      }
    }
  }

  /// Makes the charts, and returns the triangles that each face expects.
  std::vector<double> plan() {
    std::vector<double> counts(model_.faces.size());
    for_each_pending([&](Index f) {
      const Chart& chart = charts_[f].emplace(model_.faces[f], sizings_[f]);
      counts[f] =
          expected_triangles(make_outline(model_.faces[f], chart, borders_, sizing_, true), chart);
    });
    return counts;
  }

  mesh::CurvedMesh run() {
    const std::vector<double> counts = plan();
    if (sizing_.style == Style::chord) {
      require_room_for_chords(counts, sizing_, sizing_.tolerance);
    }
    require_room(std::accumulate(counts.begin(), counts.end(), 0.0), sizing_);
    mesh_pending(counts, true);
    Whole whole = joined();
    Crossings crossing = crossing_triangles(whole.curved.mesh, shells_);
    // A part that really runs through itself must not take much longer than a sound one.
    const std::size_t budget = 3 * effort_ + 500'000;
    for (int pass = 0; pass < most_passes && effort_ < budget; ++pass) {
      add_clashes(whole.curved, crossing);
      add_strays(whole);
      if (pending_.empty()) {
        break;
      }
      mesh_pending(counts, false);
      const std::size_t before = std::exchange(whole, joined()).curved.mesh.triangles.size();
      crossing = crossing_triangles(whole.curved.mesh, shells_);
      if (whole.curved.mesh.triangles.size() == before) {
        break;
      }
    }
    if (const auto stray = worst_lost(whole)) {
      throw GeometryError(fmt::format(
          "face {} cannot be meshed: its triangles stay up to {:.2g} mm off its surface; use a "
          "smaller --pitch, or mend it in the CAD system and export it again",
          stray->face + 1, stray->error));
    }
    // Collapsing moves the surface, so it is kept only if it clearly helps.
    while (!crossing.empty()) {
      progress_.check();
      Whole trial = whole;
      mend(trial, crossing, sizing_);
      Crossings left = crossing_triangles(trial.curved.mesh, shells_);
      if (left.size() > crossing.size() / 4 || worst_lost(trial)) {
        break;
      }
      whole = std::move(trial);
      crossing = std::move(left);
    }
    return std::move(whole.curved);
  }

 private:
  void add_clashes(const mesh::CurvedMesh& curved, const Crossings& crossing) {
    for (const Clash& clash : find_clashes(curved, crossing)) {
      clashes_[clash.face].push_back(clash);
      pending_.push_back(clash.face);
    }
  }

  void add_strays(const Whole& whole) {
    const std::vector<Stray> strays = find_strays(whole, meshes_, sizing_);
    std::set<Index> faces;
    for (const Stray& stray : strays) {
      faces.insert(stray.face);
    }
    for (const Index f : faces) {
      if (retry_share * sizings_[f].spacing > least_share * sizing_.spacing) {
        sizings_[f].spacing *= retry_share;
        sizings_[f].turn *= retry_share;
        on_face(f, [&] { charts_[f].emplace(model_.faces[f], sizings_[f]); });
        pending_.push_back(f);
      }
    }
    apply(cuts_for_strays(strays, meshes_, sizing_));
  }

  std::optional<Stray> worst_lost(const Whole& whole) const {
    const std::vector<Stray> strays = find_strays(whole, meshes_, sizing_);
    return !strays.empty() && strays[0].lost ? std::optional(strays[0]) : std::nullopt;
  }

  /// Meshes the pending faces, and again those whose borders have had to change.
  void mesh_pending(const std::vector<double>& counts, bool first) {
    const int last_round = first ? most_rounds : 2;
    for (int round = 0; !pending_.empty(); ++round) {
      // The large faces go first, so that no thread is left with one at the end.
      std::ranges::sort(pending_, {}, [&](Index f) { return std::pair(-counts[f], f); });
      pending_.erase(std::unique(pending_.begin(), pending_.end()), pending_.end());
      double work = 0;
      for (const Index f : pending_) {
        work += counts[f];
      }
      std::atomic<double> done = 0;
      for_each_pending([&](Index f) {
        meshes_[f] = mesh_face(f, round == last_round, [&](double share) {
          const double left = std::ldexp(2 - (done += share * counts[f] / work), -round - 1);
          progress_.report("meshing", first ? 1 - left : 1);
        });
      });
      const std::vector<Index> meshed = std::exchange(pending_, {});
      for (const Index f : meshed) {
        effort_ += meshes_[f].triangles.size();
      }
      if (round < last_round) {
        cut_borders(meshed);
      }
    }
  }

  /// If several faces fail, the error is that of the first, on any number of threads.
  void for_each_pending(const std::function<void(Index)>& work) const {
    std::vector<std::exception_ptr> failures(pending_.size());
    parallel_for(pending_.size(), [&](std::size_t i) {
      try {
        on_face(pending_[i], [&] { work(pending_[i]); });
      } catch (const GeometryError&) {
        failures[i] = std::current_exception();
      }
    });
    for (const std::exception_ptr& failure : failures) {
      if (failure) {
        std::rethrow_exception(failure);
      }
    }
  }

  /// `advance` gets the share of the face that each step was.
  FaceMesh mesh_face(Index f, bool last, const std::function<void(double)>& advance) const {
    const Face& face = model_.faces[f];
    const Chart& chart = *charts_[f];
    Patch patch{face, sizings_[f], chart, make_outline(face, chart, borders_, sizing_, false),
                {},   {}};
    FaceMesh unfinished;
    unfinished.cuts = cuts_for_crossings(patch.outline, face, chart, sizing_);
    if (!last && !unfinished.cuts.empty()) {
      advance(1);
      return unfinished;
    }
    if (!untangle(patch.outline)) {
      patch.outline = make_outline(face, chart, borders_, sizing_, true);
      if (!untangle(patch.outline)) {
        throw GeometryError("its border crosses itself or encloses nothing");
      }
    }
    patch.start(grid_inside(patch.outline, chart));
    advance(0.125);
    even_out(patch, progress_);
    advance(0.375);
    FaceMesh result = fit(patch, clashes_[f], progress_);
    advance(0.5);
    return result;
  }

  void cut_borders(const std::vector<Index>& meshed) {
    std::vector<Cut> cuts;
    for (const Index f : meshed) {
      cuts.insert(cuts.end(), meshes_[f].cuts.begin(), meshes_[f].cuts.end());
    }
    apply(std::move(cuts));
  }

  void apply(std::vector<Cut> cuts) {
    const std::vector<bool> changed = borders_.apply(std::move(cuts));
    const auto has_changed = [&](const std::vector<Use>& loop) {
      return std::ranges::any_of(loop, [&](const Use& use) { return changed[use.edge]; });
    };
    for (Index f = 0; f < model_.faces.size(); ++f) {
      if (std::ranges::any_of(model_.faces[f].loops, has_changed)) {
        pending_.push_back(f);
      }
    }
  }

  Whole joined() const {
    Whole whole;
    auto& [out, errors] = whole;
    std::vector<Vec3>& vertices = out.mesh.vertices = model_.corners;

    std::vector<Index> first_inner;
    for (Index e = 0; e < model_.edges.size(); ++e) {
      first_inner.push_back(static_cast<Index>(vertices.size()));
      for (std::size_t i = 1; i + 1 < borders_.stations(e).size(); ++i) {
        vertices.push_back(borders_.stations(e)[i].point);
      }
    }
    for (Index f = 0; f < meshes_.size(); ++f) {
      const FaceMesh& face = meshes_[f];
      std::vector<Index> numbers;
      for (const Post& post : face.outline) {
        const Index e = post.use->edge;
        const Index i = post.station();
        const bool corner = i == 0 || i + 1 == borders_.stations(e).size();
        numbers.push_back(corner ? model_.edges[e].corners[i != 0] : first_inner[e] + i - 1);
      }
      numbers.resize(face.points.size(), no_index);
      for (mesh::Triangle triangle : face.triangles) {
        for (Index& v : triangle) {
          if (numbers[v] == no_index) {
            numbers[v] = static_cast<Index>(vertices.size());
            vertices.push_back(face.points[v]);
          }
          v = numbers[v];
        }
        out.mesh.triangles.push_back(triangle);
        out.mesh.faces.push_back(f);
      }
      out.normals.insert(out.normals.end(), face.normals.begin(), face.normals.end());
      out.nodes.insert(out.nodes.end(), face.nodes.begin(), face.nodes.end());
      errors.insert(errors.end(), face.errors.begin(), face.errors.end());
    }
    mend(whole, {}, sizing_);
    return whole;
  }

  Sizing sizing_;
  Progress& progress_;
  const std::vector<Index>& shells_;
  Model model_;
  Borders borders_;
  /// Of each face, which is finer once it has been retried.
  std::vector<Sizing> sizings_;
  std::vector<std::optional<Chart>> charts_;
  std::vector<FaceMesh> meshes_;
  std::vector<std::vector<Clash>> clashes_;
  std::vector<Index> pending_;
  /// The triangles made so far, with those that were made again.
  std::size_t effort_ = 0;
};

mesh::CurvedMesh meshed(const Shape& shape, const Sizing& sizing, Progress& progress) {
  const std::optional<Shape> pieces = cut_at_creases(shape);
  mesh::CurvedMesh result = Mesher(pieces ? *pieces : shape, sizing, progress).run();
  if (pieces) {
    std::ranges::fill(result.mesh.faces, 0);
  }
  return result;
}

/// Two points must stay apart in the single precision of an STL file, if `most` mm allows it.
double weld_distance(const Box& bounds, double most) {
  return std::min(most, std::ldexp(std::max(norm(bounds.low), norm(bounds.high)), -20));
}

Sizing chord_sizing(const Box& bounds, double tolerance) {
  const double fine = std::min(tolerance, bounds.diagonal() / 100);
  return {
      Style::chord, bounds.diagonal(), radians(45), fine, fine, weld_distance(bounds, fine / 8)};
}

}  // namespace

mesh::Mesh chord_mesh(const Shape& shape, double tolerance, Progress& progress) {
  require_positive("--tolerance", tolerance);
  const Box bounds = shape.data().loose_bounds;
  if (const double finest = finest_counted * bounds.diagonal(); tolerance < finest) {
    const Sizing counted = chord_sizing(bounds, finest);
    require_room_for_chords(Mesher(shape, counted, progress).plan(), counted, tolerance);
  }
  if (const double least = least_tolerance(bounds.diagonal()); tolerance < least) {
    throw InputError(
        fmt::format("--tolerance {} is under the limit for a CAD part; use at least {:.2g}",
                    tolerance, 1.06 * least));
  }
  return meshed(shape, chord_sizing(bounds, tolerance), progress).mesh;
}

mesh::Mesh even_mesh(const Shape& shape, double pitch, Progress& progress) {
  require_positive("--pitch", pitch);
  const Box bounds = shape.data().loose_bounds;
  const double spacing = std::min(pitch, bounds.diagonal());
  const Sizing sizing{Style::even, spacing,      radians(45),
                      infinity,    spacing / 32, weld_distance(bounds, spacing / 200)};
  return meshed(shape, sizing, progress).mesh;
}

mesh::CurvedMesh curved_mesh(const Shape& shape, const mesh::CurvedOptions& options,
                             Progress& progress) {
  require_positive("the spacing", options.spacing);
  require_positive("--tolerance", options.tolerance);
  const Box bounds = shape.data().loose_bounds;
  const double spacing = std::min(options.spacing, bounds.diagonal());
  const Sizing sizing{Style::curved,     spacing,       radians(27),
                      options.tolerance, spacing / 100, weld_distance(bounds, spacing / 1000)};
  return meshed(shape, sizing, progress);
}

}  // namespace moldwright::cad
