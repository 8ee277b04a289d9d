#include <fmt/core.h>

#include <cmath>

#include "fuzz/targets.hpp"
#include "moldwright/io/limits.hpp"
#include "moldwright/io/point_file.hpp"
#include "moldwright/io/text.hpp"

namespace moldwright::fuzz {
namespace {

const char* name_for(std::string_view text) {
  const std::string_view word = io::Words(text).next();
  return io::is_keyword(word, "ply") ? "in.ply" : (word == "v" ? "in.obj" : "in.csv");
}

std::optional<io::PointCloud> cloud_in(const char* name, std::string_view bytes) {
  return unless_refused([&] { return io::read_points(scratch().write(name, bytes)); });
}

std::string with_windows_lines(std::string_view text) {
  std::string result;
  for (const char c : text) {
    result += c == '\n' ? "\r\n" : std::string(1, c);
  }
  return result;
}

}  // namespace

bool points(std::string_view bytes) {
  const std::string text = decode_text(std::string(bytes));
  const char* const name = name_for(text);
  const auto cloud = cloud_in(name, bytes);
  if (!cloud) {
    return false;
  }
  require(!cloud->points.empty(), "a cloud has points");
  std::string table;
  for (const Vec3 p : cloud->points) {
    for (int axis = 0; axis < 3; ++axis) {
      require(std::abs(p[axis]) <= io::limits::coordinate, "coordinates are within the limit");
    }
    table += fmt::format("{} {} {}\n", p.x, p.y, p.z);
  }
  const auto again = cloud_in("out.xyz", table);
  require(again && again->points == cloud->points, "points read back as they were written");
  if (std::string_view(name) == "in.csv" && text == bytes && text.find('\0') == std::string::npos) {
    const auto windows = cloud_in(name, "\xEF\xBB\xBF" + with_windows_lines(text));
    require(windows && windows->points == cloud->points && windows->missed == cloud->missed,
            "a mark and line endings change nothing");
  }
  return true;
}

}  // namespace moldwright::fuzz
