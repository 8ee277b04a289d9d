#pragma once

#include <cstdint>

/// The most that is read. Keep docs/files.md in step.
namespace moldwright::io::limits {

inline constexpr std::uint64_t file_bytes = 8'000'000'000;  ///< Also of an unpacked archive.
inline constexpr std::uint64_t triangles = 100'000'000;
inline constexpr std::uint64_t vertices = 300'000'000;  ///< Also the points of a scan.
inline constexpr std::uint64_t polygon_corners = 100'000;
inline constexpr double coordinate = 1e12;  ///< mm. A double still resolves 0.0001 mm there.

inline constexpr std::uint64_t pixels = std::uint64_t{32768} * 32768;

/// An archive may unpack to this many times its size, or else to `any_archive_bytes`. A model
/// deflates to about a fifth; a ZIP bomb to a thousandth.
inline constexpr std::uint64_t archive_ratio = 200;
inline constexpr std::uint64_t any_archive_bytes = 100'000'000;

inline constexpr std::uint64_t nesting = 64;  ///< Of 3MF components, and of XML elements.
inline constexpr std::uint64_t placements = 10'000'000;

}  // namespace moldwright::io::limits
