#include "moldwright/nc/read_program.hpp"

#include <fmt/core.h>

#include "moldwright/core/text_file.hpp"
#include "moldwright/nc/detail/interpreter.hpp"

namespace moldwright::nc {
namespace {

std::vector<ToolRun> interpret(std::string bytes, bool several_tools, Progress& progress) {
  const std::string decoded = decode_text(std::move(bytes));
  const std::string_view text = decoded;
  constexpr std::uint32_t lines_between_reports = 1 << 16;
  detail::Interpreter interpreter(several_tools);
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

std::vector<ToolRun> interpret_file(const std::filesystem::path& path, bool several_tools,
                                    Progress& progress) {
  try {
    return interpret(read_bytes(path, most_program_bytes), several_tools, progress);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  } catch (const std::bad_alloc&) {
    throw InputError(fmt::format("{}: there is not enough memory to read it", path.string()));
  }
}

}  // namespace

Program parse_program(std::string bytes, Progress& progress) {
  return std::move(interpret(std::move(bytes), false, progress)[0].moves);
}

Program read_program(const std::filesystem::path& path, Progress& progress) {
  return std::move(interpret_file(path, false, progress)[0].moves);
}

std::vector<ToolRun> parse_tool_runs(std::string bytes, Progress& progress) {
  return interpret(std::move(bytes), true, progress);
}

std::vector<ToolRun> read_tool_runs(const std::filesystem::path& path, Progress& progress) {
  return interpret_file(path, true, progress);
}

}  // namespace moldwright::nc
