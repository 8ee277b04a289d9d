#pragma once

#include <TopTools_ListOfShape.hxx>

#include "moldwright/cad/detail/kernel/strand.hpp"

namespace moldwright::cad::kernel {

/// What is nearer than this to a face, an edge or a vertex lies on it, mm.
double reach_of(const TopoDS_Shape& shape);

/// The vertices at which edges meet each other.
class Junctions {
 public:
  /// The first `settled_count` strands are edges of one shape, and are not tested with each other.
  /// All are cut where they pass a vertex or cross, within `reach_of` each other.
  Junctions(const std::vector<Strand>& strands, std::size_t settled_count);

  /// New edges from junction to junction, in order. A stretch that is only a point is left out.
  TopTools_ListOfShape stretches(std::size_t strand) const;

 private:
  void merge_ends();
  void cut_at_vertices();
  void cut_at_crossings();
  void join(std::size_t a, double t, std::size_t b);
  double parting(std::size_t a, double t, double end, std::size_t b) const;

  const std::vector<Strand>& strands_;
  std::size_t settled_count_;
  std::vector<std::map<double, TopoDS_Vertex>> cuts_;
};

/// Whether the two join the same vertices by the same way.
bool runs_along(const Strand& strand, const TopoDS_Edge& other);

/// The strand in the parameters of a face, on which its middle lies at `middle`.
Handle(Geom2d_Curve)
    trace_of(const Strand& strand, const TopoDS_Face& face, const Region& region, Vec2 middle);

/// The face with each edge replaced by those that `stretches` gives for it as if it ran forward.
TopoDS_Face rebuilt(const TopoDS_Face& face,
                    const std::function<TopTools_ListOfShape(const TopoDS_Edge&)>& stretches);

}  // namespace moldwright::cad::kernel
