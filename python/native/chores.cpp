#include "chores.hpp"

#include "cli/mesh_output.hpp"
#include "cli/part_input.hpp"
#include "cli/tool_options.hpp"
#include "moldwright/cad/write.hpp"
#include "moldwright/core/atomic_file.hpp"
#include "moldwright/grain/textures.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/io/point_file.hpp"
#include "moldwright/mill/cutter_surface.hpp"
#include "moldwright/mill/options.hpp"
#include "moldwright/nc/read_program.hpp"
#include "moldwright/part/convert.hpp"

namespace moldwright::python {
namespace {

using cli::Context;
using cli::Options;
using cli::Report;

class Chore : public cli::Command {
 public:
  explicit Chore(Store& memory) : store(memory) {}
  Help help() const override { return {}; }

 protected:
  Store& store;
};

class ReadPart : public Chore {
 public:
  using Chore::Chore;
  void declare(Options& options) override { input_.declare(options); }
  Report run(const Context& context) override {
    store.made.part = input_.read(context);
    return {};
  }

 private:
  cli::PartInput input_;
};

class ReadFile : public Chore {
 public:
  ReadFile(Store& memory, std::string name) : Chore(memory), name_(std::move(name)) {}
  void declare(Options& options) override { options.input("PATH", "FILE", "", path_); }
  Report run(const Context& context) override {
    if (name_ == "read_mesh") {
      store.made.mesh = io::read_mesh(path_, context.unit);
    } else if (name_ == "read_points") {
      store.made.points = io::read_points(path_, context.unit).points;
    } else if (name_ == "read_texture") {
      store.made.texture = grain::load_texture(path_.string(), context.seed);
    } else {
      store.made.model = lod::read_model(path_);
    }
    return {};
  }

 private:
  std::string name_;
  std::filesystem::path path_;
};

/// Writes what is given, to the formats that the command which makes such a thing allows.
class Write : public Chore {
 public:
  Write(Store& memory, std::string maker) : Chore(memory), maker_(std::move(maker)) {}

  void declare(Options& options) override {
    Options own;
    const auto maker = cli::make_command(maker_);
    maker->declare(own);
    const auto use = std::ranges::find(own.files(), "-o", &cli::FileUse::option);
    options.output("-o,--output", "", use->extensions, path_);
  }

  Report run(const Context& context) override {
    cli::Memory::Values& given = store.given;
    if (given.text) {
      write_file(path_, *given.text);
    } else if (given.model) {
      lod::write_model(path_, *given.model);
    } else if (given.sheet) {
      drawing::write_sheet(path_, *given.sheet);
    } else if (given.part && cad::is_cad_file(path_)) {
      cad::write_shape(path_, shape_of(*given.part));
    } else {
      mesh::Mesh mesh = given.part ? part::convert(*given.part, {}, context.progress)
                                   : std::move(given.mesh.value());
      mesh::send(std::move(mesh), *io::mesh_writer(path_));
    }
    return {};
  }

 private:
  const cad::Shape& shape_of(const part::Part& part) const {
    if (!part.is_cad()) {
      throw InputError(path_.string() + ": a mesh has no CAD faces; write STL, PLY, OBJ or 3MF");
    }
    return *part.shape();
  }

  std::string maker_;
  std::filesystem::path path_;
};

class Drop : public Chore {
 public:
  using Chore::Chore;

  void declare(Options& options) override {
    input_.declare(options);
    cli::declare_tool(options, cut_.tool);
    options.add("--leave", "MM", "Stays on the part; below 0, a spark gap", cut_.leave);
    options.add("--tool-clearance", "MM", "Of the shank and the holder, from the part",
                cut_.tool_clearance);
    options
        .add("--tolerance", "MM", "The largest distance of a triangle from a CAD face",
             meshing_.tolerance)
        .default_text = cli::shown(part::default_tolerance);
    options.add("--up", "V", "Turn the part about the origin so that V points to +z", meshing_.up);
  }

  Report run(const Context& context) override {
    // Few enough that a cancel is soon noticed, even over a dense mesh.
    constexpr std::size_t batch = 4096;
    mill::check(cut_);
    const mesh::Mesh mesh = part::convert(input_.read(context), meshing_, context.progress);
    const mill::CutterSurface surface(mesh, {cut_.tool, cut_.leave, cut_.tool_clearance});
    const std::vector<double> flat = std::exchange(store.numbers, {});
    const std::size_t count = flat.size() / 2;
    for (std::size_t first = 0; first < count; first += batch) {
      context.progress.report("dropping", static_cast<double>(first) / static_cast<double>(count));
      std::vector<Vec2> places;
      for (std::size_t i = first; i < std::min(count, first + batch); ++i) {
        places.push_back({flat[2 * i], flat[2 * i + 1]});
      }
      const std::vector<double> heights = surface.heights(places);
      store.numbers.insert(store.numbers.end(), heights.begin(), heights.end());
    }
    return {};
  }

 private:
  cli::PartInput input_;
  mill::Options cut_;
  part::ConvertOptions meshing_;
};

class Trace : public Chore {
 public:
  using Chore::Chore;
  void declare(Options& options) override { options.input("PROGRAM", "FILE", "", path_); }

  Report run(const Context& context) override {
    // A program's own resolution, mm.
    constexpr double sag = 1e-4;
    const std::vector<nc::ToolRun> runs =
        store.given.text ? nc::parse_tool_runs(*store.given.text, context.progress)
                         : nc::read_tool_runs(path_, context.progress);
    // The reader puts the tool there whenever the program leaves its height unknown.
    const double unknown = runs[0].moves[0].to.z;
    for (const nc::ToolRun& run : runs) {
      for (std::size_t i = 1; i < run.moves.size(); ++i) {
        context.progress.check();
        const nc::Block& block = run.moves[i];
        nc::for_each_chord(run.moves[i - 1].to, block, sag, [&](Vec3 to) {
          if (to.z != unknown) {
            store.numbers.insert(store.numbers.end(),
                                 {to.x, to.y, to.z, block.feed, 1.0 * block.line, 1.0 * run.tool});
          }
        });
      }
    }
    return {};
  }

 private:
  std::filesystem::path path_;
};

}  // namespace

std::unique_ptr<cli::Command> make_chore(const std::string& name, Store& store) {
  constexpr std::string_view write = "write_";
  if (name == "read") {
    return std::make_unique<ReadPart>(store);
  }
  if (name == "drop") {
    return std::make_unique<Drop>(store);
  }
  if (name == "trace") {
    return std::make_unique<Trace>(store);
  }
  for (const char* known : {"read_mesh", "read_points", "read_texture", "read_prepared"}) {
    if (name == known) {
      return std::make_unique<ReadFile>(store, name);
    }
  }
  for (const char* maker : {"build", "convert", "draw", "mill", "simplify"}) {
    if (name == std::string(write) + maker) {
      return std::make_unique<Write>(store, maker);
    }
  }
  throw InputError("there is no job named " + name);
}

}  // namespace moldwright::python
