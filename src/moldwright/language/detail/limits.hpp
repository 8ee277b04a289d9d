#pragma once

#include <cstddef>

/// Stored models rely on these, so they may rise but never fall.
namespace moldwright::language::detail {

inline constexpr std::size_t most_source_bytes = 4'000'000;  ///< Of all files together.
inline constexpr std::size_t most_files = 200;
inline constexpr std::size_t longest_name = 100;  ///< Characters.
inline constexpr std::size_t most_macro_arguments = 100;

// These three keep every recursion, destructors included, within about 2 MB of stack.
inline constexpr std::size_t deepest_nesting = 200;  ///< Of syntax, and of lists.
inline constexpr std::size_t deepest_calls = 200;
inline constexpr std::size_t deepest_evaluation = 2000;  ///< Calls and syntax together.

inline constexpr std::size_t most_steps = 10'000'000;   ///< About a second, and 320 MB at worst.
inline constexpr std::size_t longest_list = 1'000'000;  ///< With the lists in it.
inline constexpr std::size_t longest_text = 10'000;     ///< Bytes.
inline constexpr std::size_t most_printed_lines = 1000;

inline constexpr std::size_t most_shape_operations = 20'000;
inline constexpr std::size_t most_costly_operations = 1000;
inline constexpr std::size_t most_outputs = 1000;
inline constexpr std::size_t most_faces = 200'000;  ///< Of all the shapes that are made.

/// Beyond this a double is too coarse for the kernel's tolerance of 1e-7, mm.
inline constexpr double largest_coordinate = 1e7;

}  // namespace moldwright::language::detail
