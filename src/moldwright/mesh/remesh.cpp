#include "moldwright/mesh/remesh.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <optional>
#include <utility>

#include "moldwright/core/units.hpp"
#include "moldwright/mesh/box_tree.hpp"
#include "moldwright/mesh/detail/cubic_fit.hpp"
#include "moldwright/mesh/detail/remesher.hpp"
#include "moldwright/mesh/intersections.hpp"

namespace moldwright::mesh {
namespace {

using detail::Remesher;

/// The mesh under work takes about 200 bytes a triangle.
constexpr double most_triangles = 50e6;
/// The shortest edges that curvature and folds may ask for, as a share of the usual length.
constexpr double least_carrier_share = 1.0 / 16;
constexpr double least_pitch_share = 1.0 / 4;
/// The shortest that may be asked for to keep two walls apart.
constexpr double least_parting_share = 1.0 / 64;
/// The shortest that the tolerance may ask for. Below it the error is the input's own roughness.
constexpr double least_tolerance_share = 1.0 / 6;
/// With this tolerance, an even mesh keeps bumps higher than a tenth of the pitch.
constexpr double tolerance_per_pitch = 1.0 / 250;
/// A mesh of more triangles than this is first evened out at twice the length.
constexpr double direct_triangles = 20e3;
constexpr int evening_rounds = 4;
constexpr int mending_rounds = 2;
constexpr int most_refinements = 4;
constexpr int most_partings = 6;
/// Two halvings multiply the crossings by about this much if they do not part them.
constexpr std::size_t hopeless_growth = 16;

double triangle_count(double area, double spacing) {
  return area / (std::numbers::sqrt3 / 4 * spacing * spacing);
}

/// Returns the area to be remeshed.
double check_input(const Mesh& input, const CurvedOptions& options, std::string_view length_name) {
  require_positive(length_name, options.spacing);
  require_positive("--tolerance", options.tolerance);
  if (input.triangles.empty() || input.faces.size() != input.triangles.size()) {
    throw InputError("the mesh to remesh needs triangles, and a face for each; see smooth_regions");
  }
  const Index last_face = std::ranges::max(input.faces);
  if (!options.chosen.empty() && options.chosen.size() <= last_face) {
    throw InputError(
        fmt::format("the choice of faces covers {} of the mesh's {}; give one for each",
                    options.chosen.size(), last_face + 1));
  }
  double area = 0;
  for (std::size_t t = 0; t < input.triangles.size(); ++t) {
    if (options.chosen.empty() || options.chosen[input.faces[t]]) {
      area += norm(area_vector(input.corners(t)));
    }
  }
  if (const double count = triangle_count(area, options.spacing); !(count <= most_triangles)) {
    throw InputError(fmt::format(
        "{} {} would make {:.3g} triangles, over the limit of {:.0f}; use {:.3g} or more",
        length_name, options.spacing, count, most_triangles,
        1.01 * options.spacing * std::sqrt(count / most_triangles)));
  }
  return area;
}

/// Halving an even mesh gives an even mesh, so most of the evening is done on few triangles.
void even_out(Remesher& remesher, double area, double spacing, Progress& progress) {
  int halvings = 0;
  while (triangle_count(area, std::ldexp(spacing, halvings)) > direct_triangles) {
    ++halvings;
  }
  for (int left = halvings; left >= 0; --left) {
    progress.report("remeshing", std::ldexp(0.25, -2 * left));
    remesher.set_spacing(std::ldexp(spacing, left));
    remesher.run(left == halvings ? evening_rounds : 1);
  }
}

/// Asks for shorter edges at cubic triangles that fold or stray. Returns whether any will change.
bool shrink_misfits(Remesher& remesher, const detail::CubicFit& fit, double spacing) {
  const detail::EditableMesh& mesh = remesher.mesh();
  bool changed = false;
  for (Index t = 0; t < mesh.sides() / 3; ++t) {
    double tolerance = mesh.surface->least_tolerance();
    for (Index k = 0; k < 3 && fit.deviation(t) > tolerance; ++k) {
      tolerance = std::max(tolerance, mesh.surface->tolerance(mesh.wedge(3 * t + k).triangle));
    }
    if (fit.is_folded(t)) {
      changed |= remesher.shrink(t, 0.5, least_carrier_share * spacing);
    } else if (fit.deviation(t) > tolerance) {
      // Where the curvature jumps, the error falls only with the square of the length.
      const double factor = std::max(0.7 * std::sqrt(tolerance / fit.deviation(t)), 0.4);
      changed |= remesher.shrink(t, factor, least_tolerance_share * spacing);
    }
  }
  return changed;
}

/// Where the input runs into itself. It is searched only when first asked.
class Crossings {
 public:
  explicit Crossings(const Mesh& input) : input_(&input) {}

  bool is_near(const Mesh& mesh, Index triangle) {
    if (!tree_) {
      std::vector<Box> boxes;
      for (const auto& [a, b] : self_intersections(*input_)) {
        const Box first = bounds(input_->corners(a));
        const Box second = bounds(input_->corners(b));
        boxes.push_back(first.diagonal() < second.diagonal() ? first : second);
      }
      tree_.emplace(boxes);
    }
    const Box box = bounds(mesh.corners(triangle));
    bool found = false;
    tree_->for_each_meeting(box.grown(box.diagonal()), [&](Index) { found = true; });
    return found;
  }

 private:
  const Mesh* input_;
  std::optional<BoxTree> tree_;
};

/// Where triangles cross although the input's do not, a thin wall or a narrow gap has been cut
/// short. Shortens the edges there, and returns the mesh that had the fewest such crossings.
Mesh part_crossings(Remesher& remesher, const Mesh& input, double least_size) {
  Crossings old(input);
  Mesh best;
  std::size_t fewest = 0;
  for (int attempt = 0;; ++attempt) {
    Mesh mesh = remesher.mesh().to_mesh();
    std::size_t count = 0;
    bool changed = false;
    for (const auto& [a, b] : self_intersections(mesh)) {
      if (!old.is_near(mesh, a)) {
        ++count;
        changed |= remesher.shrink(a, 0.5, least_size);
        changed |= remesher.shrink(b, 0.5, least_size);
      }
    }
    if (attempt == 0 || count < fewest) {
      best = std::move(mesh);
      fewest = count;
    }
    if (!changed || attempt == most_partings || count > hopeless_growth * fewest) {
      return best;
    }
    remesher.run(mending_rounds);
  }
}

struct Carrier {
  CurvedMesh curved;
  std::size_t tangles = 0;  ///< Triangles that face away from the surface.
};

Carrier make_carrier(const Mesh& input, const CurvedOptions& options, double area,
                     double least_size, Progress& progress) {
  const detail::TrueSurface surface(input, options);
  Remesher remesher(surface, least_size, progress);
  even_out(remesher, area, options.spacing, progress);
  detail::CubicFit fit(remesher.mesh());
  for (int i = 0; i < most_refinements && shrink_misfits(remesher, fit, options.spacing); ++i) {
    remesher.label_triangles();
    remesher.run(mending_rounds);
    fit.update();
  }
  fit.unfold();
  Carrier result{fit.release(), remesher.count_folds()};
  result.curved.rounding = surface.rounding();
  return result;
}

}  // namespace

Mesh even_mesh(const Mesh& input, double pitch, Progress& progress) {
  const CurvedOptions options{pitch, tolerance_per_pitch * pitch, {}, false};
  const double area = check_input(input, options, "--pitch");
  const detail::TrueSurface surface(input, options);
  Remesher remesher(surface, least_pitch_share * pitch, progress);
  even_out(remesher, area, pitch, progress);
  Mesh result = part_crossings(remesher, input, least_parting_share * pitch);
  progress.report("remeshing", 1);
  return result;
}

CurvedMesh curved_mesh(const Mesh& input, const CurvedOptions& options, Progress& progress) {
  const double area = check_input(input, options, "the spacing");
  double least_size = least_carrier_share * options.spacing;
  Carrier best = make_carrier(input, options, area, least_size, progress);
  // Rounding can turn over a fillet that is narrower than the facets' sag, and one far narrower
  // than the shortest edge can tangle the mesh. Tangles that do not lessen are the input's own.
  CurvedOptions safer = options;
  for (std::size_t tangles = best.tangles, attempt = 0; tangles > 0 && attempt < 2; ++attempt) {
    least_size /= std::exchange(safer.round_facets, false) ? 1 : 3;
    Carrier other = make_carrier(input, safer, area, least_size, progress);
    tangles = other.tangles < tangles ? other.tangles : 0;
    if (other.tangles == 0) {
      best = std::move(other);
    }
  }
  progress.report("remeshing", 1);
  return std::move(best.curved);
}

}  // namespace moldwright::mesh
