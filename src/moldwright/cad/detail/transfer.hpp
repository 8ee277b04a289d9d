#pragma once

#include <fmt/core.h>

#include <Interface_Check.hxx>
#include <Interface_InterfaceModel.hxx>
#include <TCollection_HAsciiString.hxx>
#include <TransferBRep.hxx>
#include <Transfer_Binder.hxx>
#include <Transfer_TransientProcess.hxx>
#include <XSControl_Reader.hxx>
#include <XSControl_TransferReader.hxx>
#include <XSControl_WorkSession.hxx>
#include <functional>

#include "moldwright/core/error.hpp"

namespace moldwright::cad::detail {

/// What an entity of a STEP or IGES file means to the shape.
enum class Role { none, geometry, border, face };

/// Turns a loaded file into a shape.
/// @throws InputError if some geometry is faulty or a face is lost, which Open CASCADE only notes.
inline TopoDS_Shape transfer_whole(
    XSControl_Reader& reader, const std::function<Role(const Handle(Standard_Transient) &)>& role) {
  const Handle(Interface_InterfaceModel) model = reader.Model();
  const auto fail = [&](int entity, const Handle(Interface_Check) & check) {
    throw InputError(fmt::format("entity {} is faulty ({}); export the file again",
                                 model->StringLabel(model->Value(entity))->ToCString(),
                                 check->HasFailed() ? check->CFail(1) : "it gives no face"));
  };
  for (int entity = 1; entity <= model->NbEntities(); ++entity) {
    if (model->Check(entity, true)->HasFailed() && role(model->Value(entity)) != Role::none) {
      fail(entity, model->Check(entity, true));
    }
  }
  reader.TransferRoots();
  const auto process = reader.WS()->TransferReader()->TransientProcess();
  for (int entity = 1; !process.IsNull() && entity <= model->NbEntities(); ++entity) {
    const Handle(Transfer_Binder) binder = process->Find(model->Value(entity));
    const Role kind = binder.IsNull() ? Role::none : role(model->Value(entity));
    if ((kind == Role::face && TransferBRep::ShapeResult(binder).IsNull()) ||
        (kind >= Role::border && binder->Check()->HasFailed())) {
      fail(entity, binder->Check());
    }
  }
  return reader.OneShape();
}

}  // namespace moldwright::cad::detail
