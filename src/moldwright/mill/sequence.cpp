#include "moldwright/mill/sequence.hpp"

#include <fmt/core.h>

#include "moldwright/nc/sections.hpp"

namespace moldwright::mill {
namespace {

/// Runs `step`, and names the operation in its errors if there are several.
template <class Step>
void in_operation(std::size_t index, std::size_t count, const Step& step) {
  const auto named = [&](const std::exception& error) {
    return count > 1 ? fmt::format("operation {}: {}", index + 1, error.what()) : error.what();
  };
  try {
    step();
  } catch (const InputError& error) {
    throw InputError(named(error));
  } catch (const GeometryError& error) {
    throw GeometryError(named(error));
  }
}

/// The first that any operation gives.
std::optional<nc::Stock> stock_of(std::span<const Options> operations) {
  const auto found =
      std::ranges::find_if(operations, [](const Options& o) { return o.stock.has_value(); });
  return found == operations.end() ? std::nullopt : found->stock;
}

bool is_same(const nc::Stock& a, const nc::Stock& b) {
  return a.box && b.box ? a.box->low == b.box->low && a.box->high == b.box->high
                        : !a.box && !b.box && a.margin == b.margin;
}

}  // namespace

void check(std::span<const Options> operations) {
  if (operations.empty()) {
    throw InputError("there is no operation to plan; give a tool");
  }
  const std::optional<nc::Stock> stock = stock_of(operations);
  for (std::size_t i = 0; i < operations.size(); ++i) {
    in_operation(i, operations.size(), [&] {
      const Options& options = operations[i];
      check(options);
      nc::check_same_program(operations[0].post, options.post);
      if (options.up != operations[0].up) {
        throw InputError("--up differs from the first operation's, but a program has one setup");
      }
      if (options.stock && stock && !is_same(*options.stock, *stock)) {
        throw InputError("--stock differs from an earlier operation's, but all cut one block");
      }
    });
  }
  number_tools(operations);
}

SequenceResult plan_sequence(const part::Part& part, std::span<const Options> operations,
                             Progress& progress) {
  check(operations);
  SequenceResult result;
  result.tool_numbers = number_tools(operations);
  for (std::size_t i = 0; i < operations.size(); ++i) {
    in_operation(i, operations.size(), [&] {
      Options options = operations[i];
      options.stock = stock_of(operations);
      result.operations.push_back(plan(part, options, progress));
      result.feed_alone.push_back(result.operations.back().report.totals.feed_length);
    });
  }
  return result;
}

}  // namespace moldwright::mill
