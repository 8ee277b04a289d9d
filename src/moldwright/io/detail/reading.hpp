#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <filesystem>
#include <new>
#include <string_view>

#include "moldwright/core/error.hpp"
#include "moldwright/core/vec.hpp"
#include "moldwright/io/limits.hpp"
#include "moldwright/io/text.hpp"

namespace moldwright::io::detail {

/// The bytes of a file. A large mesh whose header counts too much is refused before it is loaded.
std::string load(const std::filesystem::path& path);

/// Returns `read(bytes of the file)`, and puts the file's name before any error.
template <class Read>
auto read_file(const std::filesystem::path& path, const Read& read) {
  try {
    return read(load(path));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  } catch (const std::bad_alloc&) {
    throw InputError(fmt::format("{}: there is not enough memory to read it", path.string()));
  }
}

inline void require_within(std::uint64_t count, std::uint64_t limit, std::string_view things) {
  if (count > limit) {
    throw InputError(fmt::format("{} {} are over the limit of {}", count, things, limit));
  }
}

inline void require_near(Vec3 point) {
  const double far = std::max({std::abs(point.x), std::abs(point.y), std::abs(point.z)});
  if (far > limits::coordinate) {
    throw InputError(
        fmt::format("a coordinate of {:g} mm is over the limit of {:g}", far, limits::coordinate));
  }
}

[[noreturn]] inline void fail_cut_off(std::string_view evidence) {
  throw InputError(fmt::format("the file is cut off: {}; copy or export it again", evidence));
}

}  // namespace moldwright::io::detail
