#include <fmt/core.h>

#include <tuple>

#include "moldwright/core/decimals.hpp"
#include "moldwright/mill/sequence.hpp"
#include "moldwright/nc/sections.hpp"

namespace moldwright::mill {
namespace {

bool is_same(const nc::Tool& a, const nc::Tool& b) {
  const auto sizes = [](const nc::Tool& t) {
    return std::tie(t.diameter, t.corner_radius, t.flute_length, t.shank, t.holder, t.reach);
  };
  return sizes(a) == sizes(b);
}

}  // namespace

std::vector<int> number_tools(std::span<const Options> operations) {
  std::vector<int> numbers;
  const auto is_taken = [&](int number) {
    return std::ranges::count(numbers, number) > 0 ||
           std::ranges::any_of(operations,
                               [&](const Options& o) { return o.post.tool_number == number; });
  };
  for (std::size_t i = 0; i < operations.size(); ++i) {
    const nc::Tool& tool = operations[i].tool;
    int number = operations[i].post.tool_number;
    const auto owner =
        static_cast<std::size_t>(std::ranges::find(numbers, number) - numbers.begin());
    if (owner < i && !is_same(operations[owner].tool, tool)) {
      if (number != nc::PostOptions{}.tool_number) {
        throw InputError(fmt::format(
            "operations {} and {} have different tools, but both have --tool-number {}; give each "
            "tool its own",
            owner + 1, i + 1, number));
      }
      const auto twin = static_cast<std::size_t>(
          std::ranges::find_if(operations,
                               [&](const Options& o) { return is_same(o.tool, tool); }) -
          operations.begin());
      while (twin == i && is_taken(number)) {
        ++number;
      }
      number = twin < i ? numbers[twin] : number;
    }
    numbers.push_back(number);
  }
  return numbers;
}

std::vector<std::string> comments_on(const Options& options, const Report& report) {
  return {
      fmt::format("Tool {} mm, at least {:.1f} mm out of its holder", nc::cutter_name(options.tool),
                  options.tool.reach.value_or(report.reach_needed)),
      fmt::format("Strategy {}, leave {} mm, tolerance {} mm", name_of(options.strategy),
                  options.leave, options.tolerance),
      fmt::format("Z is the tip, from {:.3f} to {:.3f} mm",
                  to_decimals(report.totals.bounds.low.z, 3),
                  to_decimals(report.totals.bounds.high.z, 3))};
}

std::size_t write_sequence(const std::filesystem::path& path, const SequenceResult& result,
                           std::span<const Options> operations, Progress& progress,
                           const std::vector<std::string>& comments) {
  if (result.operations.size() != operations.size()) {
    throw InputError(fmt::format("the plan has {} operations, but there are options for {}",
                                 result.operations.size(), operations.size()));
  }
  const std::vector<int> numbers = number_tools(operations);
  std::vector<std::string> head = comments;
  std::vector<nc::Section> sections;
  for (std::size_t i = 0; i < operations.size(); ++i) {
    const auto& [program, report] = result.operations[i];
    const Options& options = operations[i];
    if (operations.size() > 1) {
      head.push_back(fmt::format(
          "Operation {} is {} with T{}, {}{}", i + 1, name_of(options.strategy), numbers[i],
          nc::cutter_name(options.tool), program.empty() ? ", left out" : ""));
    }
    if (!program.empty()) {
      sections.push_back({program, options.post, options.tolerance, comments_on(options, report)});
      sections.back().options.tool_number = numbers[i];
    }
  }
  if (!sections.empty()) {
    sections[0].comments.insert(sections[0].comments.begin(), head.begin(), head.end());
  }
  return nc::write_sections(path, sections, progress);
}

}  // namespace moldwright::mill
