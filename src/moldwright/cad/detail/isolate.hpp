#pragma once

#include <chrono>
#include <functional>
#include <string>

#include "moldwright/core/progress.hpp"

namespace moldwright::cad::detail {

/// Runs `work` in a child process, and returns the bytes that it made. A damaged file can crash
/// Open CASCADE's readers or hold them for ever, and they cannot be cancelled.
/// @throws InputError if `work` throws, crashes or takes longer than `patience`.
std::string run_isolated(const std::function<std::string()>& work, std::chrono::seconds patience,
                         Progress& progress);

}  // namespace moldwright::cad::detail
