#include "moldwright/cad/detail/creases.hpp"

#include <BRep_Tool.hxx>
#include <Geom_BSplineSurface.hxx>
#include <ShapeUpgrade_ShapeDivideContinuity.hxx>

#include "moldwright/cad/detail/kernel/shapes.hpp"

namespace moldwright::cad::detail {

std::optional<Shape> cut_at_creases(const Shape& shape) {
  const Faces& faces = shape.data().faces;
  const auto net = Handle(Geom_BSplineSurface)::DownCast(BRep_Tool::Surface(faces[0]));
  if (faces.size() > 1 || !net ||
      !((net->UDegree() == 1 && net->NbUKnots() > 2) ||
        (net->VDegree() == 1 && net->NbVKnots() > 2))) {
    return std::nullopt;
  }
  return kernel::guarded("cut a face at its creases", [&] {
    ShapeUpgrade_ShapeDivideContinuity divider(kernel::copied(faces)[0]);
    divider.SetSurfaceCriterion(GeomAbs_C1);
    divider.SetBoundaryCriterion(GeomAbs_C0);
    divider.SetPCurveCriterion(GeomAbs_C0);
    divider.Perform();
    return kernel::shape_from({kernel::faces_in(divider.Result())});
  });
}

}  // namespace moldwright::cad::detail
