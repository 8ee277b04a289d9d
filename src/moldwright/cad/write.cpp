#include "moldwright/cad/write.hpp"

#include <fmt/core.h>

#include <APIHeaderSection_MakeHeader.hxx>
#include <BRepCheck_Analyzer.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <BRep_Tool.hxx>
#include <Geom2d_Curve.hxx>
#include <Geom_BSplineSurface.hxx>
#include <IGESControl_Controller.hxx>
#include <IGESControl_Writer.hxx>
#include <IGESData_IGESModel.hxx>
#include <IGESData_IGESWriter.hxx>
#include <IGESSelect_WorkLibrary.hxx>
#include <Interface_FloatWriter.hxx>
#include <Interface_Static.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <STEPControl_Controller.hxx>
#include <STEPControl_Writer.hxx>
#include <StepBasic_Product.hxx>
#include <StepData_Protocol.hxx>
#include <StepData_StepModel.hxx>
#include <StepData_StepWriter.hxx>
#include <TopExp_Explorer.hxx>
#include <TopoDS.hxx>
#include <sstream>

#include "moldwright/cad/detail/formats.hpp"
#include "moldwright/cad/detail/kernel/region.hpp"
#include "moldwright/cad/detail/kernel/shapes.hpp"
#include "moldwright/core/atomic_file.hpp"

namespace moldwright::cad {
namespace {

using Text = Handle(TCollection_HAsciiString);

Text text(const std::string& words) {
  return new TCollection_HAsciiString(words.c_str());
}

std::string printed(const std::function<void(std::ostream&)>& print) {
  std::ostringstream out;
  // Out of memory, a stream would otherwise drop the rest of the file in silence.
  out.exceptions(std::ios::badbit);
  out.imbue(std::locale::classic());
  print(out);
  return std::move(out).str();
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

/// A copy of the face's surface. A spline is cut back to a little more than the face, unless it is
/// open and the face is `alone`: then its net is what the user asked for.
Handle(Geom_Surface) own_surface(const TopoDS_Face& face, bool alone) {
  Handle(Geom_Surface) surface = Handle(Geom_Surface)::DownCast(BRep_Tool::Surface(face)->Copy());
  const auto net = Handle(Geom_BSplineSurface)::DownCast(surface);
  if (net && !net->IsUPeriodic() && !net->IsVPeriodic() &&
      (!alone || net->IsUClosed() || net->IsVClosed())) {
    const kernel::Region region(face);
    Vec2 first;
    Vec2 last;
    net->Bounds(first.x, last.x, first.y, last.y);
    const Vec2 low = region.low() - 0.01 * (last - first);
    const Vec2 high = region.high() + 0.01 * (last - first);
    net->Segment(std::max(low.x, first.x), std::min(high.x, last.x), std::max(low.y, first.y),
                 std::min(high.y, last.y));
  }
  return surface;
}

/// Where a seam has become an edge between two faces on one closed surface, a reader cannot tell
/// which side belongs to which face. So each face gets a surface of its own.
TopoDS_Face with_own_surface(const TopoDS_Face& face, bool alone) {
  const TopoDS_Face forward = TopoDS::Face(face.Oriented(TopAbs_FORWARD));
  const BRep_Builder builder;
  TopoDS_Face own;
  builder.MakeFace(own, own_surface(face, alone), BRep_Tool::Tolerance(face));
  for (TopExp_Explorer it(forward, TopAbs_EDGE); it.More(); it.Next()) {
    const TopoDS_Edge& edge = TopoDS::Edge(it.Current());
    const auto trace = [&](TopAbs_Orientation way) {
      double unused = 0;
      return BRep_Tool::CurveOnSurface(TopoDS::Edge(edge.Oriented(way)), forward, unused, unused);
    };
    const TopoDS_Edge ahead = TopoDS::Edge(edge.Oriented(TopAbs_FORWARD));
    double first = 0;
    double last = 0;
    BRep_Tool::Range(edge, forward, first, last);
    if (BRepTools::IsReallyClosed(edge, forward)) {
      builder.UpdateEdge(ahead, trace(TopAbs_FORWARD), trace(TopAbs_REVERSED), own, 0);
    } else {
      builder.UpdateEdge(ahead, trace(edge.Orientation()), own, 0);
    }
    builder.Range(ahead, own, first, last);
  }
  for (TopoDS_Iterator wire(forward); wire.More(); wire.Next()) {
    builder.Add(own, wire.Value());
  }
  own.Orientation(face.Orientation());
  return own;
}

TopoDS_Shape for_exchange(const Shape& shape) {
  const auto data = std::make_shared<Shape::Data>();
  for (const TopoDS_Face& face : kernel::copied(shape.data().faces)) {
    data->faces.push_back(with_own_surface(face, shape.face_count() == 1));
  }
  data->shells = shape.data().shells;
  data->solid_count = shape.solid_count();
  return kernel::assembled(Shape(data));
}

/// Whether what was read from the bytes is as sound as the shape, and encloses as much.
bool is_faithful(const TopoDS_Shape& back, const Shape& shape) {
  const kernel::Faces faces = kernel::faces_in(back);

  const double allowed = kernel::allowance({&shape, 1});
  if (kernel::tolerance_of(faces) > allowed || !BRepCheck_Analyzer(back).IsValid()) {
    return allowed > model_tolerance || !soundness_of(shape).valid;
  }
  constexpr double slack = 1e-3;
  return !kernel::is_solid(shape) ||
         std::abs(kernel::volume_within(faces) / volume_of(shape) - 1) < slack;
}

/// `traces` are the curves of the edges in the faces' parameters, which a reader can also find
/// itself.
std::string step_text(const TopoDS_Shape& shape, const std::string& name, bool traces) {
  STEPControl_Controller::Init();
  Interface_Static::SetCVal("write.step.schema", "AP214IS");
  Interface_Static::SetCVal("write.step.unit", "MM");
  Interface_Static::SetIVal("write.step.assembly", 0);
  Interface_Static::SetIVal("write.surfacecurve.mode", traces ? 1 : 0);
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
  return printed([&](std::ostream& out) { lines.Print(out); });
}

std::string iges_text(const TopoDS_Shape& shape, const std::string& name) {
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
  return printed([&](std::ostream& out) { lines.Print(out); });
}

std::string text_of(const Shape& shape, detail::Format format, const std::string& name) {
  Message::DefaultMessenger()->ChangePrinters().Clear();
  if (format == detail::Format::brep) {
    return printed([&](std::ostream& out) {
      BRepTools::Write(kernel::assembled(shape), out, false, false,
                       TopTools_FormatVersion_VERSION_1);
    });
  }
  if (format == detail::Format::iges) {
    std::string bytes = iges_text(for_exchange(shape), name);
    return is_faithful(detail::read_iges(bytes).shape, shape) ? bytes : "";
  }
  for (const bool traces : {true, false}) {
    std::string bytes = step_text(for_exchange(shape), name, traces);
    if (is_faithful(detail::read_step(bytes).shape, shape)) {
      return bytes;
    }
  }
  return "";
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
  std::string bytes;
  try {
    bytes = kernel::isolated("convert the shape",
                             [&] { return text_of(shape, *format, plain_name(path)); });
  } catch (const Error& error) {
    throw OutputError(fmt::format("{}: {}", path.string(), error.what()));
  }
  if (bytes.empty()) {
    throw OutputError(
        fmt::format("{}: the shape does not read back soundly from this format; write another one, "
                    "such as BREP",
                    path.string()));
  }
  write_file(path, bytes);
}

}  // namespace moldwright::cad
