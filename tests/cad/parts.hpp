#pragma once

#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <TopoDS_Compound.hxx>
#include <sstream>
#include <vector>

#include "moldwright/cad/shape.hpp"
#include "support/scratch.hpp"

namespace moldwright::test {

inline TopoDS_Shape compound(const std::vector<TopoDS_Shape>& shapes) {
  TopoDS_Compound all;
  BRep_Builder().MakeCompound(all);
  for (const TopoDS_Shape& shape : shapes) {
    BRep_Builder().Add(all, shape);
  }
  return all;
}

inline std::string brep_text(const TopoDS_Shape& shape) {
  std::ostringstream text;
  BRepTools::Write(shape, text);
  return text.str();
}

inline cad::ReadResult read_as(std::string_view name, std::string_view bytes,
                               Unit unit = Unit::mm) {
  Progress progress;
  return cad::read_shape(Scratch().write(name, bytes), unit, progress);
}

inline cad::Shape shape_of(const TopoDS_Shape& shape) {
  return read_as("part.brep", brep_text(shape)).shape;
}

}  // namespace moldwright::test
