#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <sstream>

#include "moldwright/cad/detail/formats.hpp"
#include "moldwright/core/error.hpp"

namespace moldwright::cad::detail {

TopoDS_Shape read_brep(std::string text) {
  std::istringstream stream(std::move(text));
  TopoDS_Shape shape;
  BRepTools::Read(shape, stream, BRep_Builder());
  return shape;
}

}  // namespace moldwright::cad::detail
