#pragma once

#include <exception>

namespace moldwright::cli {

inline constexpr const char* out_of_memory_message =
    "out of memory; use a larger --pitch or --tolerance, fewer --threads, or a smaller input";

/// That includes a thread that could not be started.
bool is_out_of_memory(const std::exception& error);

/// Memory can run out where nothing can catch the exception, as in a thread that starts another.
/// From now on that ends the program with the usual message and status, and not by an abort.
void explain_uncaught_lack_of_memory(bool json);

}  // namespace moldwright::cli
