#include <fmt/core.h>

#include <BinTools.hxx>
#include <Message.hxx>
#include <Message_Messenger.hxx>
#include <Standard_Failure.hxx>
#include <charconv>
#include <optional>
#include <sstream>

#include "moldwright/cad/detail/formats.hpp"
#include "moldwright/cad/detail/isolate.hpp"
#include "moldwright/cad/detail/limits.hpp"
#include "moldwright/cad/detail/out_of_memory.hpp"
#include "moldwright/cad/detail/shape_data.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/core/words.hpp"

namespace moldwright::cad {
namespace {

using detail::Format;

std::string faulty(const Standard_Failure& error) {
  detail::pass_on_out_of_memory(error);
  return fmt::format("its geometry is faulty ({}); export the file again",
                     error.DynamicType()->Name());
}

/// The shape in Open CASCADE's binary form, which keeps every bit.
std::string convert(Format format, std::string text) {
  Message::DefaultMessenger()->ChangePrinters().Clear();
  try {
    const auto [shape, unplaced] = format == Format::step ? detail::read_step(std::move(text))
                                   : format == Format::iges
                                       ? detail::read_iges(text)
                                       : detail::Contents{detail::read_brep(std::move(text))};
    detail::require_faces(shape);
    std::ostringstream bytes;
    bytes.exceptions(std::ios::badbit);
    bytes << unplaced << ';';
    BinTools::Write(shape, bytes, false, false, BinTools_FormatVersion_CURRENT);
    return std::move(bytes).str();
  } catch (const Standard_Failure& error) {
    throw InputError(faulty(error));
  }
}

detail::Contents read_format(Format format, std::string text, Progress& progress) {
  // Reading takes about a second for each megabyte, so this leaves room for a busy machine.
  const std::chrono::seconds patience(120 + text.size() / 30'000);
  std::istringstream bytes(
      detail::run_isolated([&] { return convert(format, std::move(text)); }, patience, progress));
  detail::Contents contents;
  (bytes >> contents.unplaced).ignore();
  BinTools::Read(contents.shape, bytes);
  return contents;
}

}  // namespace

std::optional<Format> detail::format_of(const std::filesystem::path& path) {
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
  return detail::format_of(path).has_value();
}

ReadResult read_shape(const std::filesystem::path& path, Unit unit, Progress& progress) {
  progress.report("reading", 0);
  try {
    const auto format = detail::format_of(path);
    if (!format) {
      throw InputError("the extension is not that of STEP, IGES or BREP");
    }
    const auto [source, unplaced] =
        read_format(*format, decode_text(read_bytes(path, detail::most_file_bytes)), progress);
    ReadResult result =
        detail::make_shape(source, format == Format::brep ? millimeters(unit) : 1, progress);
    if (unplaced > 0) {
      result.repairs.push_back(
          fmt::format("Left out faces that no product of the file uses: {}.", unplaced));
    }
    return result;
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  } catch (const Standard_Failure& error) {
    throw InputError(fmt::format("{}: {}", path.string(), faulty(error)));
  }
}

}  // namespace moldwright::cad
