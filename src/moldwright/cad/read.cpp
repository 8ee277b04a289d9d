#include <fmt/core.h>

#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Standard_Failure.hxx>
#include <charconv>
#include <optional>

#include "moldwright/cad/detail/formats.hpp"
#include "moldwright/cad/detail/limits.hpp"
#include "moldwright/cad/detail/shape_data.hpp"
#include "moldwright/core/text_file.hpp"

namespace moldwright::cad {
namespace {

enum class Format { step, iges, brep };

std::string lower_case(std::string text) {
  for (char& c : text) {
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return text;
}

std::optional<Format> format_of(const std::filesystem::path& path) {
  const std::string extension = lower_case(path.extension().string());
  if (extension == ".step" || extension == ".stp") {
    return Format::step;
  }
  if (extension == ".iges" || extension == ".igs") {
    return Format::iges;
  }
  if (extension == ".brep" || extension == ".brp" || extension == ".rle") {
    return Format::brep;
  }
  return std::nullopt;
}

TopoDS_Shape read_format(Format format, std::string text) {
  // Open CASCADE's readers share settings and parser state.
  static std::mutex mutex;
  const std::scoped_lock lock(mutex);
  Message::DefaultMessenger()->ChangePrinters().Clear();
  if (format == Format::step) {
    return detail::read_step(std::move(text));
  }
  return format == Format::iges ? detail::read_iges(text) : detail::read_brep(std::move(text));
}

}  // namespace

void detail::fail_at(std::string_view text, std::size_t offset, std::string_view cause) {
  const auto line = 1 + std::ranges::count(text.substr(0, offset), '\n');
  throw InputError(fmt::format("line {}: {}; export the file again", line, cause));
}

bool detail::is_non_finite(std::string_view word) {
  word.remove_prefix(word.starts_with('+') ? 1 : 0);
  double value = 0;
  const auto [end, error] = std::from_chars(word.data(), word.data() + word.size(), value);
  const std::string_view rest = word.substr(end - word.data());
  if (error == std::errc::result_out_of_range) {
    return word.find('-', 1) == std::string_view::npos;
  }
  return error == std::errc{} && (rest.empty() ? !std::isfinite(value) : rest.starts_with('#'));
}

bool is_cad_file(const std::filesystem::path& path) {
  return format_of(path).has_value();
}

ReadResult read_shape(const std::filesystem::path& path, Unit unit, Progress& progress) {
  progress.report("reading", 0);
  try {
    const auto format = format_of(path);
    if (!format) {
      throw InputError("the extension is not that of STEP, IGES or BREP");
    }
    const TopoDS_Shape source =
        read_format(*format, decode_text(read_bytes(path, detail::most_file_bytes)));
    return detail::make_shape(source, format == Format::brep ? millimeters(unit) : 1, progress);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  } catch (const Standard_Failure& error) {
    throw InputError(fmt::format("{}: its geometry is faulty ({}); export the file again",
                                 path.string(), error.DynamicType()->Name()));
  }
}

}  // namespace moldwright::cad
