#pragma once

#include <TopTools_IndexedMapOfShape.hxx>
#include <deque>

#include "moldwright/cad/detail/kernel/offset_surface.hpp"

namespace moldwright::cad::kernel {

/// The offset of a shell, with a face, an edge and a vertex for each of its own. Each face keeps
/// its parameters, so nothing is intersected between tangent faces, which is where Open CASCADE's
/// offset fails. A sharp edge moves to where the offsets of its two faces cross.
class OffsetShell {
 public:
  /// @throws GeometryError if an edge would vanish, or a corner split.
  OffsetShell(const Faces& faces, const std::deque<Region>& regions, double height);

  /// The offset faces, and then the ruled walls that join them to the shell's borders.
  Faces faces_and_walls();

 private:
  struct Use {
    std::size_t face = 0;
    bool reversed = false;  ///< As the face's surface sees it.
    Handle(Geom2d_Curve) trace;
  };
  struct Link {
    Strand strand;
    std::vector<Use> uses;
    /// Its offset, itself, and the offset in the parameters of each use.
    spline::Bundle bundle;
  };
  struct Corner {
    std::vector<std::pair<std::size_t, int>> ends;  ///< Each a link, and 0 or 1.
    bool pole = false;
    bool smooth = true;
    Vec3 point;
    TopoDS_Vertex vertex;
    TopoDS_Edge rung;  ///< From the shell's vertex to its offset, if a wall needs it.
  };

  Corner& corner_of(const Link& link, int end);
  std::vector<Footing> feet_of(const Link& link, double t) const;
  Vec3 mitered(const Link& link, double t, const std::vector<Footing>& feet) const;
  void place_corner(Corner& corner, Vec3 origin);
  std::array<double, 2> range_of(const Link& link);
  void fit(Link& link);
  TopoDS_Face offset_face(std::size_t face, const std::vector<TopoDS_Edge>& edges);
  TopoDS_Face wall(const Link& link, const TopoDS_Edge& top);

  const Faces& faces_;
  const std::deque<Region>& regions_;
  double height_;
  TopTools_IndexedMapOfShape edges_;
  TopTools_IndexedMapOfShape vertices_;
  std::vector<Link> links_;
  std::vector<Corner> corners_;
};

}  // namespace moldwright::cad::kernel
