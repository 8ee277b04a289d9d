#pragma once

#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>

#include "moldwright/core/error.hpp"
#include "support/scratch.hpp"

/// Each target reads any bytes, and returns whether they were accepted. It throws if it finds a
/// fault: an exception that is not the reader's own, or a result that breaks a promise.
namespace moldwright::fuzz {

bool meshes(std::string_view bytes);
bool points(std::string_view bytes);
bool images(std::string_view bytes);
bool gcode(std::string_view bytes);
bool mold(std::string_view bytes);
bool mlod(std::string_view bytes);

inline void require(bool holds, const char* promise) {
  if (!holds) {
    throw std::logic_error(std::string("broken promise: ") + promise);
  }
}

/// The folder for the files of this process.
inline const test::Scratch& scratch() {
  static const test::Scratch folder;
  return folder;
}

/// What `work` gives, or nothing if it refuses its input.
template <class Work>
auto unless_refused(const Work& work) -> std::optional<decltype(work())> {
  try {
    return work();
  } catch (const InputError& error) {
    require(*error.what() != '\0', "a refusal has a message");
  } catch (const GeometryError& error) {
    require(*error.what() != '\0', "a refusal has a message");
  }
  return std::nullopt;
}

}  // namespace moldwright::fuzz
