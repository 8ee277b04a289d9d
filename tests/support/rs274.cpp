#include "support/rs274.hpp"

#include <array>
#include <complex>
#include <cstdlib>
#include <sstream>

#include "support/scratch.hpp"

namespace moldwright::test {
namespace {

constexpr double inch = 25.4;

std::vector<double> numbers_in(const std::string& call) {
  std::vector<double> numbers;
  for (std::size_t at = call.find('('); at != std::string::npos; at = call.find(',', at + 1)) {
    numbers.push_back(std::strtod(call.c_str() + at + 1, nullptr));
  }
  return numbers;
}

/// Follows the interpreter's calls. It shares no code with the library's own arcs.
struct Machine {
  Interpreted& result;
  double sag;
  double unit = 1;
  double feed = 0;
  std::array<int, 3> axes{0, 1, 2};

  void arc(const std::vector<double>& words) const {
    const Vec3 start = result.points.back().to;
    const std::complex<double> center(unit * words[2], unit * words[3]);
    const auto first = std::complex(start[axes[0]], start[axes[1]]) - center;
    const auto last = unit * std::complex(words[0], words[1]) - center;
    const double sense = words[4] > 0 ? 1 : -1;
    const double part = sense * std::arg(last / first);
    const double sweep = part + 2 * std::numbers::pi * (std::abs(words[4]) - (part > 1e-9));
    const int steps = 1 + static_cast<int>(sweep * std::sqrt(std::abs(first) / (8 * sag)));
    for (int step = 1; step <= steps; ++step) {
      const double t = 1.0 * step / steps;
      const auto on_plane = center + std::polar(std::lerp(std::abs(first), std::abs(last), t),
                                                std::arg(first) + sense * sweep * t);
      std::array<double, 3> p{};
      p[axes[0]] = on_plane.real();
      p[axes[1]] = on_plane.imag();
      p[axes[2]] = std::lerp(start[axes[2]], unit * words[5], t);
      result.points.push_back({{p[0], p[1], p[2]}, false, feed});
    }
    ++result.arcs;
  }

  void follow(const std::string& call) {
    const bool rapid = call.starts_with("STRAIGHT_TRAVERSE(");
    if (rapid || call.starts_with("STRAIGHT_FEED(")) {
      const auto words = numbers_in(call);
      result.points.push_back({unit * Vec3{words[0], words[1], words[2]}, rapid, feed});
    } else if (call.starts_with("ARC_FEED(")) {
      arc(numbers_in(call));
    } else if (call.starts_with("SET_FEED_RATE(")) {
      feed = unit * numbers_in(call)[0];
    } else if (call.starts_with("USE_LENGTH_UNITS(")) {
      unit = call.ends_with("INCHES)") ? inch : 1;
    } else if (call.starts_with("SELECT_PLANE(")) {
      const int first = call.ends_with("XY)") ? 0 : (call.ends_with("YZ)") ? 1 : 2);
      axes = {first, (first + 1) % 3, (first + 2) % 3};
    }
  }
};

}  // namespace

Interpreted run_rs274(const std::filesystem::path& program, double sag) {
  const Scratch folder;
  std::ostringstream tools;
  for (int tool = 1; tool < 100; ++tool) {
    tools << 'T' << tool << " P" << tool << " Z0 D0\n";
  }
  // These parameters are the Z of the work offsets G54 to G59, in inches.
  std::ostringstream offsets;
  for (int parameter = 5223; parameter <= 5323; parameter += 20) {
    offsets << parameter << ' ' << -Interpreted::home / inch << '\n';
  }
  folder.write("tools", tools.str());
  folder.write("offsets", offsets.str());
  std::filesystem::copy_file(program, folder / "program.nc");
  // It keeps its tool table in the home folder, which tests that run at once must not share.
  const std::string command = "cd '" + folder.folder().string() +
                              "' && HOME=\"$PWD\" rs274 -t tools -v offsets -g program.nc"
                              " </dev/null >calls 2>errors";
  const int status = std::system(command.c_str());

  Interpreted result;
  result.calls = file_bytes(folder / "calls");
  if (status != 0) {
    result.error = "rs274 failed: " + file_bytes(folder / "errors");
  }
  result.points.push_back({{0, 0, Interpreted::home}, true, 0});
  Machine machine{result, sag};
  std::istringstream lines(result.calls);
  for (std::string count, number, call; lines >> count >> number >> std::ws;) {
    std::getline(lines, call);
    machine.follow(call);
  }
  return result;
}

}  // namespace moldwright::test
