#include "mesh_output.hpp"

#include <fmt/core.h>

#include <optional>

#include "memory.hpp"
#include "moldwright/io/image.hpp"
#include "moldwright/io/mesh_file.hpp"

namespace moldwright::cli {
namespace {

class FileSink : public mesh::Sink {
 public:
  FileSink(const MeshOutput& output, Progress& progress) : output_(output), progress_(progress) {
    if (!output.picture.empty() || (output.memory != nullptr && output.memory->wants_picture)) {
      renderer_.emplace(output.view);
    }
  }

  void begin(const mesh::Extent& extent) override {
    if (!output_.path.empty()) {
      progress_.check();
      writer_ = io::mesh_writer(output_.path);
      writer_->begin(extent);
    }
    if (renderer_) {
      renderer_->begin(extent);
    }
    if (output_.memory != nullptr && output_.memory->wants_mesh) {
      begin_keeping(extent);
    }
  }

  void write(const mesh::Piece& piece) override {
    progress_.check();
    if (writer_) {
      writer_->write(piece);
    }
    if (renderer_) {
      renderer_->write(piece);
    }
    if (kept_) {
      kept_->write(piece);
    }
  }

  void finish() override {
    if (renderer_) {
      progress_.report("shading the picture", 0);
      renderer_->finish();
    }
    progress_.check();
    if (writer_) {
      writer_->finish();
    }
    if (!output_.picture.empty()) {
      io::write_png(output_.picture, renderer_->image());
    }
    if (renderer_ && output_.memory != nullptr) {
      output_.memory->made.picture = renderer_->image();
    }
    if (kept_) {
      output_.memory->made.mesh = std::move(kept_->mesh);
    }
  }

 private:
  /// A mesh that is too large for the memory goes only to its file.
  void begin_keeping(const mesh::Extent& extent) {
    if (static_cast<double>(extent.triangles) <= part::most_triangles) {
      kept_.emplace().begin(extent);
    } else if (!writer_) {
      throw InputError(fmt::format(
          "{} triangles are over the limit of {:.0f} million for a mesh in memory; give -o, which "
          "writes it in pieces",
          extent.triangles, part::most_triangles / 1e6));
    }
  }

  MeshOutput output_;
  Progress& progress_;
  std::optional<drawing::Renderer> renderer_;
  std::unique_ptr<mesh::Sink> writer_;
  std::optional<mesh::Collector> kept_;
};

std::vector<std::string> with_mesh_extensions(std::vector<std::string> others) {
  others.insert(others.end(), {".stl", ".ply", ".obj", ".3mf", ".msh"});
  return others;
}

void declare_picture(MeshOutput& output, Options& options) {
  output.memory = options.memory();
  drawing::View& view = output.view;
  options.output("--picture", "Also write a shaded picture of the mesh", {".png"}, output.picture);
  options.add("--picture-from", "V", "The direction from the part to the eye", view.from);
  options.add("--picture-up", "V", "What is up in the picture (default: +z, or +y seen along z)",
              view.up);
  options.add("--picture-width", "MM", "Make a close-up this wide (default: the whole part)",
              view.width);
  options.add("--picture-center", "X,Y,Z", "The middle of the close-up, mm (default: the part's)",
              view.center);
  options.add("--picture-size", "PIXELS", "The picture's longer side", view.size);
}

}  // namespace

void MeshOutput::declare(Options& options) {
  options.output("-o,--output", "The mesh to write", with_mesh_extensions({}), path).required =
      true;
  declare_picture(*this, options);
}

void MeshOutput::declare_unchecked(Options& options, const std::string& help,
                                   const std::string& help_end) {
  Options apart;
  const Option& own = apart.output("-o,--output", help, with_mesh_extensions({}), path);
  options.add(own.name, own.value_name, own.help + help_end, "", own.set).required = true;
  declare_picture(*this, options);
}

FileUse MeshOutput::use() const {
  return {"-o", &path, with_mesh_extensions({})};
}

void MeshOutput::declare_optional(Options& options, const std::string& help,
                                  const std::vector<std::string>& others) {
  options.output("-o,--output", help, with_mesh_extensions(others), path);
  declare_picture(*this, options);
}

bool MeshOutput::wanted() const {
  return !path.empty() || !picture.empty() || (memory != nullptr && memory->wants_mesh);
}

std::unique_ptr<mesh::Sink> MeshOutput::open(Progress& progress) const {
  return std::make_unique<FileSink>(*this, progress);
}

void MeshOutput::describe(Report& report) const {
  if (!path.empty()) {
    report.add("output", path.string());
    report.say("Mesh", path.string());
  }
  if (!picture.empty()) {
    report.add("picture", picture.string());
    report.say("Picture", picture.string());
  }
}

void describe_edges(const mesh::EdgeCounts& edges, Report& report) {
  // An edge whose two triangles disagree in orientation is no more manifold than one with three.
  const std::size_t non_manifold = edges.non_manifold + edges.misoriented;
  report.add("closed", edges.closed());
  report.add("open_edges", edges.open);
  report.add("non_manifold_edges", non_manifold);
  report.say("Closed", edges.closed() ? "yes"
                                      : fmt::format("no: {} open and {} non-manifold mesh edges",
                                                    edges.open, non_manifold));
}

}  // namespace moldwright::cli
