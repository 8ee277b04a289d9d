#pragma once

#include <TopTools_IndexedMapOfShape.hxx>
#include <TopTools_ListOfShape.hxx>

#include "moldwright/cad/detail/kernel/strand.hpp"

namespace moldwright::cad::kernel {

/// What is nearer than this to a face, an edge or a vertex lies on it, mm.
double reach_of(const TopoDS_Shape& shape);

/// The vertices at which edges meet each other.
class Junctions {
 public:
  /// The first `settled_count` strands are edges of one shape, and are not tested with each other.
  /// The others are cut where they pass a vertex, and with `crossings` also where they cross.
  /// Things meet if they are within `least_reach` mm, or within `reach_of` them.
  Junctions(const std::vector<Strand>& strands, std::size_t settled_count, bool crossings,
            double least_reach = 0);

  /// New edges from junction to junction, in order. A stretch that is only a point is left out.
  TopTools_ListOfShape stretches(std::size_t strand) const;

  /// The vertex that stands for an end of one of the strands.
  const TopoDS_Vertex& merged(const TopoDS_Vertex& vertex) const;

 private:
  double reach(const TopoDS_Shape& shape) const { return std::max(least_reach_, reach_of(shape)); }
  void merge_ends();
  void cut_at_vertices();
  void cut_at_crossings();
  void join(std::size_t a, double t, std::size_t b);
  double parting(std::size_t a, double t, double end, std::size_t b) const;

  const std::vector<Strand>& strands_;
  std::size_t settled_count_;
  double least_reach_;
  TopTools_IndexedMapOfShape ends_;
  std::vector<TopoDS_Vertex> merged_;  ///< For each of `ends_`.
  std::vector<std::map<double, TopoDS_Vertex>> cuts_;
};

/// 1 if the two join the same vertices and run together, -1 if they run opposite ways, or else 0.
int way_along(const Strand& strand, const TopoDS_Edge& other, double least_reach = 0);

/// The strand in the parameters of a face, on which its middle lies at `middle`.
Handle(Geom2d_Curve)
    trace_of(const Strand& strand, const TopoDS_Face& face, const Region& region, Vec2 middle);

/// The face with each edge replaced by those that `stretches` gives for it as if it ran forward.
TopoDS_Face rebuilt(const TopoDS_Face& face,
                    const std::function<TopTools_ListOfShape(const TopoDS_Edge&)>& stretches);

}  // namespace moldwright::cad::kernel
