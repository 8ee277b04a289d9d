#include "moldwright/cad/detail/creases.hpp"

#include <BRep_Tool.hxx>
#include <Geom_BSplineSurface.hxx>
#include <ShapeUpgrade_FaceDivide.hxx>
#include <ShapeUpgrade_ShapeDivide.hxx>
#include <ShapeUpgrade_SplitSurfaceContinuity.hxx>

#include "moldwright/cad/detail/kernel/shapes.hpp"

namespace moldwright::cad::detail {
namespace {

// The time to cut a face goes with the square of its pieces, so it is cut in rounds.
constexpr int most_strips = 6;

class FewCreases : public ShapeUpgrade_SplitSurfaceContinuity {
 public:
  FewCreases() { SetCriterion(GeomAbs_C1); }

  void Compute(const Standard_Boolean segment) override {
    ShapeUpgrade_SplitSurfaceContinuity::Compute(segment);
    for (const auto& cuts : {myUSplitValues, myVSplitValues}) {
      const int every = (cuts->Length() + most_strips - 2) / most_strips;
      for (int i = cuts->Length() - 1; i > 1; --i) {
        if ((i - 1) % every != 0) {
          cuts->Remove(i);
        }
      }
    }
  }
};

}  // namespace

std::optional<Shape> cut_at_creases(const Shape& shape) {
  const Faces& faces = shape.data().faces;
  const auto net = Handle(Geom_BSplineSurface)::DownCast(BRep_Tool::Surface(faces[0]));
  if (faces.size() > 1 || !net ||
      !((net->UDegree() == 1 && net->NbUKnots() > 2) ||
        (net->VDegree() == 1 && net->NbVKnots() > 2))) {
    return std::nullopt;
  }
  return kernel::guarded("cut a face at its creases", [&] {
    const Handle(ShapeUpgrade_FaceDivide) tool = new ShapeUpgrade_FaceDivide;
    tool->SetSplitSurfaceTool(new FewCreases);
    TopoDS_Shape pieces = kernel::compound_of(kernel::copied(faces));
    for (int left = std::max(net->NbUKnots(), net->NbVKnots()); left > 0; left /= most_strips) {
      ShapeUpgrade_ShapeDivide divider(pieces);
      divider.SetSplitFaceTool(tool);
      divider.Perform();
      pieces = divider.Result();
    }
    return kernel::shape_from({kernel::faces_in(pieces)});
  });
}

}  // namespace moldwright::cad::detail
