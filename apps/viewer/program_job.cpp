#include "program_job.hpp"

#include <fmt/format.h>

#include "cli/tool_options.hpp"
#include "moldwright/io/text.hpp"

namespace moldwright::viewer {
namespace {

constexpr std::size_t most_listed = 100'000;

std::vector<std::string> values_of(const Query& query, std::string_view name) {
  const std::string text = query.find(name).value_or("");
  std::vector<std::string> values;
  for (io::Words words(text); !words.done();) {
    values.emplace_back(words.next());
  }
  return values;
}

/// The tool, the leave and the tolerance of each. A single leave or tolerance holds for all.
std::vector<Query> tools_in(const Query& query) {
  std::vector<Query::Pairs> tools(std::max<std::size_t>(values_of(query, "tool").size(), 1));
  for (const char* name : {"tool", "leave", "tolerance"}) {
    const std::vector<std::string> values = values_of(query, name);
    if (values.size() > 1 && values.size() != tools.size()) {
      throw InputError(
          fmt::format("--{} has {} values; give one, or one for each --tool", name, values.size()));
    }
    for (std::size_t i = 0; i < tools.size() && !values.empty(); ++i) {
      tools[i].emplace_back(name, values[i % values.size()]);
    }
  }
  return {tools.begin(), tools.end()};
}

verify::Options options_for(const Query& tool, const Query& query) {
  verify::Options options;
  cli::Options declared;
  cli::declare_tool(declared, options.tool);
  cli::declare_stock(declared, options.stock);
  tool.apply(declared);
  query.only({"stock"}).apply(declared);
  tool.read("leave", options.leave);
  tool.read("tolerance", options.tolerance);
  query.read("up", options.up);
  options.listed = most_listed;
  if (!tool.find("tool")) {
    throw InputError("the program's header names no tool; give one, such as ball:6");
  }
  verify::check(options);
  return options;
}

}  // namespace

Query job_of(const Query& query) {
  return query.only({"tool", "leave", "tolerance", "up", "stock"});
}

Query job_in(std::string_view text, std::span<const nc::ToolRun> runs) {
  const double usual = verify::Options().tolerance;
  std::vector<std::string> cutters;
  std::vector<double> leaves;
  std::vector<double> tolerances;
  for (const nc::Header& header : nc::read_headers(text, runs)) {
    if (!header.cutter) {
      return {};
    }
    cutters.push_back(*header.cutter);
    leaves.push_back(header.leave.value_or(0));
    tolerances.push_back(header.tolerance.value_or(usual));
  }
  Query::Pairs pairs{{"tool", fmt::to_string(fmt::join(cutters, " "))}};
  const auto add = [&](const char* name, const std::vector<double>& values, double by_default) {
    if (std::ranges::any_of(values, [&](double value) { return value != by_default; })) {
      pairs.emplace_back(name, fmt::to_string(fmt::join(values, " ")));
    }
  };
  add("leave", leaves, 0);
  add("tolerance", tolerances, usual);
  return pairs;
}

std::vector<verify::Stage> stages_for(const Query& query, std::span<const nc::ToolRun> runs) {
  const std::vector<int> numbers = nc::tools_of(runs);
  const std::vector<Query> tools = tools_in(query);
  if (tools.size() != numbers.size()) {
    throw InputError(fmt::format(
        "the program cuts with T{}; give one tool for each, in that order and with spaces between",
        fmt::join(numbers, ", T")));
  }
  std::vector<verify::Stage> stages;
  for (const nc::ToolRun& run : runs) {
    const Query& tool = tools[std::ranges::find(numbers, run.tool) - numbers.begin()];
    stages.push_back({run.moves, options_for(tool, query)});
  }
  return stages;
}

void add_job(const Query& query, Recipe& recipe) {
  const std::vector<Query> tools = tools_in(query);
  for (const Query& tool : tools) {
    if (&tool != tools.data()) {
      recipe.words.emplace_back("--then");
    }
    recipe.add_options(tool);
  }
  recipe.add_options(query.only({"up", "stock"}));
}

}  // namespace moldwright::viewer
