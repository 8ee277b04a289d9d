#include "moldwright/cad/write.hpp"

#include <fmt/core.h>

#include <APIHeaderSection_MakeHeader.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepTools.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESControl_Writer.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESData_IGESWriter.hxx>
#include <IGESSelect_WorkLibrary.hxx>
#include <Interface_FloatWriter.hxx>
#include <Interface_Static.hxx>
#include <STEPControl_Controller.hxx>
#include <STEPControl_Writer.hxx>
#include <StepBasic_Product.hxx>
#include <StepData_Protocol.hxx>
#include <StepData_StepModel.hxx>
#include <StepData_StepWriter.hxx>
#include <sstream>

#include "moldwright/cad/detail/formats.hpp"
#include "moldwright/cad/detail/kernel/shapes.hpp"
#include "moldwright/core/atomic_file.hpp"

namespace moldwright::cad {
namespace {

using Text = Handle(TCollection_HAsciiString);

Text text(const std::string& words) {
  return new TCollection_HAsciiString(words.c_str());
}

/// Only what no reader can take for syntax, and short enough for one line of either format.
std::string plain_name(const std::filesystem::path& path) {
  std::string name = path.stem().string().substr(0, 48);
  for (char& c : name) {
    const bool plain = (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || (c >= '0' && c <= '9') ||
                       c == '-' || c == '.' || c == ' ';
    c = plain ? c : '_';
  }
  return name;
}

void write_step(const TopoDS_Shape& shape, const std::string& name, std::ostream& out) {
  STEPControl_Controller::Init();
  Interface_Static::SetCVal("write.step.schema", "AP214IS");
  Interface_Static::SetCVal("write.step.unit", "MM");
  Interface_Static::SetIVal("write.step.assembly", 0);
  STEPControl_Writer writer;
  if (writer.Transfer(shape, STEPControl_AsIs) != IFSelect_RetDone) {
    throw Standard_Failure();
  }
  const Handle(StepData_StepModel) model = writer.Model();
  APIHeaderSection_MakeHeader header(model);
  header.SetName(text(name));
  header.SetTimeStamp(text("1970-01-01T00:00:00"));
  header.SetAuthorValue(1, text(""));
  header.SetOrganizationValue(1, text(""));
  header.SetOriginatingSystem(text("Moldwright"));
  header.SetDescriptionValue(1, text(name));
  for (int i = 1; i <= model->NbEntities(); ++i) {
    if (const auto product = Handle(StepBasic_Product)::DownCast(model->Value(i))) {
      product->SetId(text(name));
      product->SetName(text(name));
    }
  }
  StepData_StepWriter lines(model);
  lines.SendModel(Handle(StepData_Protocol)::DownCast(model->Protocol()));
  lines.Print(out);
}

void write_iges(const TopoDS_Shape& shape, const std::string& name, std::ostream& out) {
  // As solids and shells, not as loose trimmed surfaces, so that what is closed stays closed.
  constexpr int with_topology = 1;
  IGESControl_Controller::Init();
  IGESControl_Writer writer("MM", with_topology);
  if (!writer.AddShape(shape)) {
    throw Standard_Failure();
  }
  writer.ComputeModel();
  IGESData_GlobalSection header = writer.Model()->GlobalSection();
  header.SetSendName(text(name));
  header.SetFileName(text(name));
  header.SetSystemId(text("Moldwright"));
  header.SetAuthorName(text(""));
  header.SetCompanyName(text(""));
  header.SetDate(text("19700101.000000"));
  header.SetLastChangeDate(text("19700101.000000"));
  writer.Model()->SetGlobalSection(header);
  IGESData_IGESWriter lines(writer.Model());
  // The usual nine digits would move a point that is far from the origin by microns. With more
  // than twelve, Open CASCADE cuts zeros off the exponent.
  lines.FloatWriter().SetDefaults(12);
  lines.SendModel(IGESSelect_WorkLibrary::DefineProtocol());
  lines.Print(out);
}

}  // namespace

Soundness soundness_of(const Shape& shape) {
  return kernel::guarded("check the shape", [&] {
    return Soundness{BRepCheck_Analyzer(kernel::assembled(shape)).IsValid(),
                     kernel::tolerance_of(shape.data().faces)};
  });
}

void write_shape(const std::filesystem::path& path, const Shape& shape) {
  const auto format = detail::format_of(path);
  if (!format) {
    throw InputError(
        fmt::format("{}: the extension is not that of STEP, IGES or BREP", path.string()));
  }
  // The writers print, count their calls and keep settings, all of which ends with the child.
  const auto bytes = [&] {
    std::ostringstream out;
    out.imbue(std::locale::classic());
    const TopoDS_Shape whole = kernel::assembled(shape);
    if (format == detail::Format::step) {
      write_step(whole, plain_name(path), out);
    } else if (format == detail::Format::iges) {
      write_iges(whole, plain_name(path), out);
    } else {
      BRepTools::Write(whole, out, false, false, TopTools_FormatVersion_VERSION_1);
    }
    return std::move(out).str();
  };
  try {
    write_file(path, kernel::isolated("convert the shape", bytes));
  } catch (const GeometryError&) {
    throw OutputError(fmt::format("{}: the shape could not be put in this format; try another one",
                                  path.string()));
  }
}

}  // namespace moldwright::cad
