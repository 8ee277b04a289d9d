#include "moldwright/nc/read_program.hpp"

#include <fmt/core.h>

#include "moldwright/core/text_file.hpp"
#include "moldwright/nc/detail/interpreter.hpp"

namespace moldwright::nc {

Program parse_program(std::string bytes, Progress& progress) {
  const std::string decoded = decode_text(std::move(bytes));
  const std::string_view text = decoded;
  constexpr std::uint32_t lines_between_reports = 1 << 16;
  detail::Interpreter interpreter;
  std::uint32_t number = 0;
  for (std::size_t start = 0; start < text.size() && !interpreter.ended();) {
    if (number++ % lines_between_reports == 0) {
      progress.report("reading the program", static_cast<double>(start) / text.size());
    }
    const std::size_t end = std::min(text.find('\n', start), text.size());
    try {
      interpreter.run(detail::split_line(text.substr(start, end - start)), number);
    } catch (const InputError& error) {
      throw InputError(fmt::format("line {}: {}", number, error.what()));
    }
    start = end + 1;
  }
  return interpreter.finish();
}

Program read_program(const std::filesystem::path& path, Progress& progress) {
  try {
    return parse_program(read_bytes(path, most_program_bytes), progress);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace moldwright::nc
