#include "tabs.hpp"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <map>
#include <sstream>

#include "cli/files.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "moldwright/io/tile_folder.hpp"

namespace moldwright::viewer {
namespace {

namespace fs = std::filesystem;

enum class Kind { part, features, scan, program, texture, drawing, report };

/// Whether a PLY or OBJ file holds points and no faces.
bool has_only_points(const fs::path& path, bool is_ply) {
  std::ifstream file(path, std::ios::binary);
  bool has_points = false;
  for (std::string line; std::getline(file, line) && !line.starts_with("end_header");) {
    std::istringstream words(line.substr(0, 80));
    std::string first;
    std::string name;
    double count = 0;
    words >> first >> name >> count;
    if (is_ply ? first == "element" && name != "vertex" && name != "camera" && count > 0
               : first == "f") {
      return false;
    }
    has_points = has_points || first == (is_ply ? "element" : "v");
  }
  return has_points;
}

/// Whether a .txt starts as the report of `info` does. Any other holds points.
bool is_report(const fs::path& path) {
  std::ifstream file(path);
  std::string first;
  std::string second;
  std::getline(std::getline(file, first), second);
  return first.starts_with("Part  ") &&
         (second.starts_with("Size  ") || second.starts_with("Triangles  "));
}

Kind kind_of(const fs::path& path) {
  if (access(path.c_str(), R_OK) != 0) {
    throw InputError(fmt::format("{}: {}; check the name", path.string(),
                                 std::generic_category().message(errno)));
  }
  const std::string extension = cli::extension_of(path);
  const auto is = [&](Query::Names names) { return std::ranges::count(names, extension) > 0; };
  if (fs::is_directory(path)) {
    if (!fs::exists(path / io::manifest_name)) {
      throw InputError(
          fmt::format("{}: it is a folder, but not one of tiles; name its files", path.string()));
    }
    return Kind::part;
  }
  if (is({".json"}) || (is({".txt"}) && is_report(path))) {
    return Kind::report;
  }
  if (is({".xyz", ".txt", ".asc", ".csv", ".tsv", ".pts", ".pnt", ".dat"}) ||
      (is({".ply", ".obj"}) && has_only_points(path, is({".ply"})))) {
    return Kind::scan;
  }
  if (cad::is_cad_file(path) || io::is_mesh_file(path) || is({".mold", ".msh"})) {
    return Kind::part;
  }
  if (is({".mlod"})) {
    return Kind::features;
  }
  if (is({".nc", ".ngc", ".gcode", ".gc", ".tap", ".cnc", ".eia"})) {
    return Kind::program;
  }
  if (is({".png", ".jpg", ".jpeg", ".tif", ".tiff", ".svg", ".dxf"})) {
    return is({".svg", ".dxf"}) ? Kind::drawing : Kind::texture;
  }
  throw InputError(fmt::format(
      "{}: the extension names nothing that can be shown; view opens STEP, IGES, BREP, STL, PLY, "
      "OBJ, 3MF, .msh, .mold, .mlod, points (.xyz, .csv, .pts), G-code (.nc, .ngc, .gcode, .tap), "
      "PNG, JPEG, TIFF, SVG, DXF, reports (.txt, .json) and folders of tiles",
      path.string()));
}

/// The part of the same name, or else the one at the same place in the list, or else the last.
SharedPart partner(const fs::path& file, std::size_t place, const std::vector<SharedPart>& parts) {
  const auto same = std::ranges::find(parts, file.stem(),
                                      [](const SharedPart& part) { return part->path().stem(); });
  if (same != parts.end()) {
    return *same;
  }
  return parts.empty() ? nullptr : parts[std::min(place, parts.size() - 1)];
}

std::map<Kind, std::vector<fs::path>> sort_files(const Setup& setup) {
  std::map<Kind, std::vector<fs::path>> files;
  for (fs::path path : setup.files) {
    // A folder of tiles may be named with a slash, or by its manifest.
    if (path.has_parent_path() && (!path.has_filename() || path.filename() == io::manifest_name)) {
      path = path.parent_path();
    }
    files[kind_of(path)].push_back(path);
  }
  if (!setup.settings.empty() && std::ranges::none_of(files[Kind::part], language::is_model_file)) {
    throw InputError("--set is for a .mold model, and none was given; leave it out");
  }
  if (!setup.start.only({"tool", "leave", "up", "stock"}).pairs().empty() &&
      files[Kind::program].empty()) {
    throw InputError("--tool, --leave, --up and --stock are for a program, and none was given");
  }
  return files;
}

}  // namespace

Recipe Setup::recipe(const std::string& command, const std::vector<fs::path>& inputs) const {
  Recipe result{{command}};
  for (const fs::path& input : inputs) {
    result.add_file(input);
  }
  if (unit != Unit::mm) {
    result.add_options({{{"units", unit == Unit::cm ? "cm" : (unit == Unit::m ? "m" : "in")}}});
  }
  if (seed != Setup().seed) {
    result.add_options({{{"seed", std::to_string(seed)}}});
  }
  return result;
}

Tabs open_tabs(const Setup& setup, Textures& textures) {
  auto files = sort_files(setup);
  std::vector<SharedPart> parts;
  std::vector<SharedPart> shapes;
  for (const fs::path& path : files[Kind::part]) {
    parts.push_back(std::make_shared<PartSource>(setup, path));
    if (cad::is_cad_file(path) || language::is_model_file(path)) {
      shapes.push_back(parts.back());
    }
  }
  Tabs tabs;
  const auto add = [&](auto make, const fs::path& file) {
    tabs.push_back(watched_tab(file, nullptr, [=, &setup] { return make(setup, file); }));
  };
  const auto add_pair = [&](auto make, const fs::path& file, const SharedPart& part) {
    tabs.push_back(watched_tab(file, part, [=, &setup] { return make(setup, file, part); }));
  };
  for (std::size_t place = 0; const fs::path& program : files[Kind::program]) {
    add_pair(program_tab, program, partner(program, place++, parts));
  }
  for (std::size_t place = 0; const fs::path& scan : files[Kind::scan]) {
    add_pair(scan_tab, scan, partner(scan, place++, shapes));
  }
  for (const fs::path& model : files[Kind::features]) {
    add(features_tab, model);
  }
  for (const SharedPart& part : parts) {
    tabs.push_back(
        watched_tab(part->path(), part, [&setup, part] { return part_tab(setup, part); }));
    if (cli::extension_of(part->path()) != ".msh") {
      const auto make = [&setup, part, &textures] { return grain_tab(setup, part, textures); };
      tabs.push_back(watched_tab(part->path(), part, make));
    }
  }
  // A mesh beside one CAD file may be the scan that it was fitted to.
  if (tabs.size() == 4 && parts.size() == 2 && shapes.size() == 1) {
    const fs::path& other = parts[parts[0] == shapes[0] ? 1 : 0]->path();
    if (io::is_mesh_file(other)) {
      add_pair(scan_tab, other, shapes[0]);
    }
  }
  for (const fs::path& image : files[Kind::texture]) {
    textures.offer(image);
    add(picture_tab, image);
  }
  for (const fs::path& drawing : files[Kind::drawing]) {
    add(picture_tab, drawing);
  }
  for (const fs::path& report : files[Kind::report]) {
    add(report_tab, report);
  }
  return tabs;
}

Json describe(const Setup& setup, const Json::Array& tabs) {
  Json::Object start;
  for (const auto& [name, value] : setup.start.pairs()) {
    start.emplace_back(name, value);
  }
  return Json::Object{{"tabs", tabs}, {"start", start}};
}

void refuse_action(const std::string& action) {
  throw InputError(fmt::format("this tab has no action '{}'", action));
}

}  // namespace moldwright::viewer
