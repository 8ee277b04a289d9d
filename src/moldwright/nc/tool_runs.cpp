#include "moldwright/nc/tool_runs.hpp"

#include <algorithm>

namespace moldwright::nc {
namespace {

double lowest_reach(const Header& header) {
  return header.leave.value_or(0) - header.tolerance.value_or(0);
}

std::uint32_t last_cutting_line(const ToolRun& run) {
  const auto found = std::find_if(run.moves.rbegin(), run.moves.rend(),
                                  [](const Block& block) { return block.motion != Motion::rapid; });
  return found == run.moves.rend() ? 0 : found->line;
}

/// Calls `visit` with the last line's number and the text of each group of our own comments.
template <class Visit>
void for_each_heading(std::string_view text, const Visit& visit) {
  std::size_t first = 0;
  std::uint32_t line = 0;
  for (std::size_t at = 0; at < text.size(); ++line) {
    const std::size_t next = std::min(text.find('\n', at), text.size() - 1) + 1;
    if (text.substr(at, next - at).find("(- ") == std::string_view::npos) {
      if (first < at) {
        visit(line, text.substr(first, at - first));
      }
      first = next;
    }
    at = next;
  }
}

}  // namespace

Program joined(std::span<const ToolRun> runs) {
  Program all;
  for (const ToolRun& run : runs) {
    const std::size_t first = all.size();
    all.insert(all.end(), run.moves.begin(), run.moves.end());
    if (first < all.size()) {
      all[first].motion = Motion::rapid;
    }
  }
  return all;
}

std::vector<int> tools_of(std::span<const ToolRun> runs) {
  std::vector<int> tools;
  for (const ToolRun& run : runs) {
    if (std::ranges::count(tools, run.tool) == 0) {
      tools.push_back(run.tool);
    }
  }
  return tools;
}

std::vector<Header> read_headers(std::string_view text, std::span<const ToolRun> runs) {
  const std::vector<int> tools = tools_of(runs);
  std::vector<Header> headers(tools.size());
  for_each_heading(text, [&](std::uint32_t line, std::string_view heading) {
    // The tool before may still go up after the comments, but it no longer cuts.
    const auto run = std::ranges::find_if(
        runs, [&](const ToolRun& candidate) { return last_cutting_line(candidate) > line; });
    const Header said = read_header(heading);
    if (run != runs.end() && said.cutter) {
      Header& kept = headers[std::ranges::find(tools, run->tool) - tools.begin()];
      kept = !kept.cutter || lowest_reach(said) < lowest_reach(kept) ? said : kept;
    }
  });
  return headers;
}

}  // namespace moldwright::nc
