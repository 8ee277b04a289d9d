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

#include "moldwright/cad/detail/formats.hpp"
#include "moldwright/core/error.hpp"

namespace moldwright::cad::detail {

/// What an entity of a STEP or IGES file means to the shape. `geometry` must be well formed, a
/// `border` or solid must also convert without a fault, and a `face` must also give a result.
enum class Role { none, geometry, border, face };

/// A name that is left out or is not text does no harm to the shape.
inline bool harms_shape(const Interface_Check& check) {
  for (int i = 1; i <= check.NbFails(); ++i) {
    const std::string_view cause = check.CFail(i);
    if (cause.find("name)") == cause.npos && cause.find("description)") == cause.npos) {
      return true;
    }
  }
  return false;
}

/// Turns a loaded file into a shape.
/// @throws InputError if some geometry is faulty or a face is lost, which Open CASCADE only notes.
inline Contents transfer_whole(
    XSControl_Reader& reader, const std::function<Role(const Handle(Standard_Transient) &)>& role) {
  const Handle(Interface_InterfaceModel) model = reader.Model();
  const auto fail = [&](int entity, const Handle(Interface_Check) & check) {
    throw InputError(fmt::format("entity {} is faulty ({}); export the file again",
                                 model->StringLabel(model->Value(entity))->ToCString(),
                                 check->HasFailed() ? check->CFail(1) : "it gives no face"));
  };
  for (int entity = 1; entity <= model->NbEntities(); ++entity) {
    if (harms_shape(*model->Check(entity, true)) && role(model->Value(entity)) != Role::none) {
      fail(entity, model->Check(entity, true));
    }
  }
  reader.TransferRoots();
  Contents contents{reader.OneShape(), 0};
  const auto process = reader.WS()->TransferReader()->TransientProcess();
  for (int entity = 1; !process.IsNull() && entity <= model->NbEntities(); ++entity) {
    const Handle(Transfer_Binder) binder = process->Find(model->Value(entity));
    const Role kind = role(model->Value(entity));
    if (binder.IsNull()) {
      contents.unplaced += kind == Role::face ? 1 : 0;
    } else if ((kind == Role::face && TransferBRep::ShapeResult(binder).IsNull()) ||
               (kind >= Role::border && binder->Check()->HasFailed())) {
      fail(entity, binder->Check());
    }
  }
  return contents;
}

}  // namespace moldwright::cad::detail
