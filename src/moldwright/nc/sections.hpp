#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "moldwright/nc/post.hpp"

namespace moldwright::nc {

/// What one tool does in a program of several.
struct Section {
  std::span<const Block> moves;  ///< What `fit_program` gave for the options and the tolerance.
  PostOptions options;
  double tolerance = 0;               ///< mm.
  std::vector<std::string> comments;  ///< They stand before the tool is called.
};

/// @throws InputError unless both name the same controller, units and work offset.
void check_same_program(const PostOptions& first, const PostOptions& later);

/// Writes the sections as one program, with a tool change wherever the tool's number changes. GRBL
/// has none, so it stops the spindle and pauses there. Returns the number of lines.
/// @throws OutputError, or InputError as the checks do, or if a section or the list is empty.
std::size_t write_sections(const std::filesystem::path& path, std::span<const Section> sections,
                           Progress& progress);

}  // namespace moldwright::nc
