#pragma once

#include "moldwright/language/chain.hpp"
#include "moldwright/language/detail/job_arguments.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::language::detail {

/// A stage whose result other jobs can work on: a mesh, or one of the model's shapes.
class PartStage : public Stage {
 public:
  explicit PartStage(Given a) : Stage(takes::mesh, a.call()) {}

  std::string_view noun() const override { return "a mesh"; }
  std::vector<std::string_view> extensions() const override;
  void write(const std::filesystem::path& path) const override;

  /// After `run`. A mesh is repaired and gets its faces, as when a command reads it.
  const part::Part& part() const;
  /// After `run`, for a picture.
  virtual mesh::Mesh facets(Progress& progress) const;
  /// Whether the part will be a CAD shape.
  virtual bool is_cad() const { return false; }

 protected:
  void keep(mesh::Mesh mesh);
  void keep(part::Part part) { part_.emplace(std::move(part)); }

 private:
  mesh::Mesh mesh_;
  mutable std::optional<part::Part> part_;  ///< Of a mesh, made when first wanted.
};

/// One of the model's shapes, as the input of a job.
class ShapeStage : public PartStage {
 public:
  ShapeStage(Given a, cad::Shape shape);

  void run(const Workshop&, Step&) override {}
  mesh::Mesh facets(Progress& progress) const override;
  bool is_cad() const override { return true; }
};

/// The slot of a job's part.
inline constexpr Slot part_slot{"part", takes::shapes | takes::mesh};

/// The argument as a stage, which becomes an input of `user`.
const PartStage& part_for(Stage& user, Given a, std::string_view name = "part");

/// Adds a line for each.
void add_notes(const std::vector<std::string>& notes, Step& step);

}  // namespace moldwright::language::detail
