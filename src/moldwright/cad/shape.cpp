#include "moldwright/cad/shape.hpp"

#include <BRepAdaptor_Surface.hxx>
#include <BRepBndLib.hxx>
#include <BRepGProp.hxx>
#include <GProp_GProps.hxx>

#include "moldwright/cad/detail/kernel/region.hpp"
#include "moldwright/cad/detail/model.hpp"
#include "moldwright/cad/detail/shape_data.hpp"
#include "moldwright/core/parallel.hpp"

namespace moldwright::cad {
namespace {

/// The relative error allowed in a face's area.
constexpr double area_precision = 1e-6;

std::string kind_of(const TopoDS_Face& face) {
  switch (BRepAdaptor_Surface(face, false).GetType()) {
    case GeomAbs_Plane:
      return "plane";
    case GeomAbs_Cylinder:
      return "cylinder";
    case GeomAbs_Cone:
      return "cone";
    case GeomAbs_Sphere:
      return "sphere";
    case GeomAbs_Torus:
      return "torus";
    case GeomAbs_SurfaceOfRevolution:
      return "revolution";
    case GeomAbs_SurfaceOfExtrusion:
      return "extrusion";
    case GeomAbs_OffsetSurface:
      return "offset";
    default:
      return "spline";
  }
}

FaceInfo info_of(const TopoDS_Face& face) {
  const std::string kind = kind_of(face);
  if (kind != "extrusion" && kind != "revolution") {
    GProp_GProps properties;
    BRepGProp::SurfaceProperties(face, properties, area_precision);
    return {kind, std::abs(properties.Mass()), detail::to_vec(properties.CentreOfMass().XYZ())};
  }
  // Open CASCADE's area of a swept spline can be 3% out, whatever precision it is asked for.
  const kernel::Region region(face);
  const auto stretch = [](const kernel::Jet& at) { return norm(cross(at.du, at.dv)); };
  const auto moment = [&](int axis) {
    return region.integral_of([&](const kernel::Jet& at) { return at.point[axis] * stretch(at); });
  };
  const double area = region.integral_of(stretch);
  return {kind, std::abs(area),
          area != 0 ? Vec3{moment(0), moment(1), moment(2)} / area
                    : region.carrier().at(region.middle()).point};
}

}  // namespace

std::vector<FaceInfo> Shape::faces() const {
  std::call_once(data_->has_infos, [this] {
    data_->infos.resize(face_count());
    parallel_for(face_count(), [this](std::size_t f) {
      detail::on_face(f, [&] { data_->infos[f] = info_of(data_->faces[f]); });
    });
  });
  return data_->infos;
}

std::size_t Shape::face_count() const {
  return data_->faces.size();
}

std::size_t Shape::solid_count() const {
  return data_->solid_count;
}

Box Shape::bounds() const {
  std::call_once(data_->has_bounds, [this] {
    // Only a face whose loose box reaches beyond the box so far needs the slow, exact search.
    for (std::size_t f = 0; f < face_count(); ++f) {
      detail::on_face(f, [&] {
        Bnd_Box loose;
        BRepBndLib::Add(data_->faces[f], loose, false);
        Box both = data_->bounds;
        both.add(detail::to_box(loose));
        if (both.low != data_->bounds.low || both.high != data_->bounds.high) {
          Bnd_Box exact;
          BRepBndLib::AddOptimal(data_->faces[f], exact, false, false);
          exact.SetGap(0);
          data_->bounds.add(detail::to_box(exact));
        }
      });
    }
  });
  return data_->bounds;
}

}  // namespace moldwright::cad
