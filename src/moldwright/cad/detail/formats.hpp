#pragma once

#include <TopoDS_Shape.hxx>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

/// Each reader takes decoded text. Open CASCADE skips what it cannot read, and some faults crash
/// it, so each checks the text before and the result after. They throw InputError.
namespace moldwright::cad::detail {

enum class Format { step, iges, brep };

/// By the extension, in any letter case.
std::optional<Format> format_of(const std::filesystem::path& path);

struct Contents {
  TopoDS_Shape shape;
  /// Faces in the file that no product or instance uses.
  std::size_t unplaced = 0;
};

/// In mm.
Contents read_step(std::string text);

/// In mm.
Contents read_iges(std::string_view text);

TopoDS_Shape read_brep(std::string text);

/// Throws an InputError that names the line of `text` at `offset`.
[[noreturn]] void fail_at(std::string_view text, std::size_t offset, std::string_view cause);

/// Whether `word` is NaN or infinity, as any C library prints them, or too large for a double.
bool is_non_finite(std::string_view word);

}  // namespace moldwright::cad::detail
