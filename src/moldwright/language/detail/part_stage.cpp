#include "moldwright/language/detail/part_stage.hpp"

#include "moldwright/io/mesh_file.hpp"

namespace moldwright::language::detail {

std::vector<std::string_view> PartStage::extensions() const {
  return {".stl", ".ply", ".obj", ".3mf", ".msh"};
}

void PartStage::write(const std::filesystem::path& path) const {
  mesh::send(mesh_, *io::mesh_writer(path));
}

const part::Part& PartStage::part() const {
  return part_ ? *part_ : part_.emplace(mesh_);
}

mesh::Mesh PartStage::facets(Progress&) const {
  return mesh_;
}

void PartStage::keep(mesh::Mesh mesh) {
  mesh_ = std::move(mesh);
  part_.reset();
}

ShapeStage::ShapeStage(Given a, cad::Shape shape) : PartStage(a) {
  keep(part::Part(std::move(shape)));
}

mesh::Mesh ShapeStage::facets(Progress& progress) const {
  // Of the diagonal. Facets that are finer than this do not show in a picture.
  constexpr double share = 4e-5;
  return part().chord_mesh(share * part().bounds().diagonal(), progress);
}

const PartStage& part_for(Stage& user, Given a, std::string_view name) {
  const Stage* given = a[name].stage();
  const PartStage& result = given != nullptr ? dynamic_cast<const PartStage&>(*given)
                                             : add_stage<ShapeStage>(a, a.shape(name));
  user.inputs.push_back(&result);
  return result;
}

void add_notes(const std::vector<std::string>& notes, Step& step) {
  for (const std::string& note : notes) {
    step.lines.push_back("note: " + note);
  }
}

}  // namespace moldwright::language::detail
