#include "moldwright/mill/sequence.hpp"

#include <fmt/core.h>

#include "moldwright/mill/detail/audit.hpp"
#include "moldwright/mill/detail/operation.hpp"
#include "moldwright/mill/detail/remains.hpp"
#include "moldwright/nc/sections.hpp"

namespace moldwright::mill {
namespace {

/// Each is checked against the stock that all before it leave.
constexpr std::size_t most_operations = 100;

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

/// Plans the operations in turn, and carries the stock from each to the next.
class Planner {
 public:
  Planner(const part::Part& part, std::span<const Options> operations, Progress& progress)
      : part_(part), operations_(operations), progress_(progress) {}

  detail::Operation plan(std::size_t index) {
    Options options = operations_[index];
    options.stock = stock_of(operations_);
    if (index == 0 || (part_.is_cad() && options.tolerance != operations_[index - 1].tolerance)) {
      mesh_ = detail::mesh_for(part_, options, progress_);
    }
    progress_.report("indexing", 0);
    const detail::Setup setup(mesh_, options, detail::Budget(options, part_.is_cad()), progress_);
    detail::Operation operation =
        detail::plan_operation(part_, setup, remains_ ? &*remains_ : nullptr);
    if (index + 1 < operations_.size()) {
      remains_of(setup).cut(options, detail::cuts_of(setup, operation.result.program), progress_);
    }
    return operation;
  }

 private:
  detail::Remains& remains_of(const detail::Setup& setup) {
    if (remains_) {
      return *remains_;
    }
    const std::optional<nc::Stock>& stock = setup.options.stock;
    double radius = infinity;
    for (const Options& options : operations_) {
      radius = std::min(radius, options.tool.radius());
    }
    // Finishing alone takes the stock to be roughed, but not to end at the part's bounds.
    return remains_.emplace(stock.value_or(nc::Stock{}).around(setup.bounds),
                            stock || setup.options.strategy == Strategy::rough, radius);
  }

  const part::Part& part_;
  std::span<const Options> operations_;
  Progress& progress_;
  mesh::Mesh mesh_;
  std::optional<detail::Remains> remains_;
};

}  // namespace

void check(std::span<const Options> operations) {
  if (operations.empty()) {
    throw InputError("there is no operation to plan; give a tool");
  }
  if (operations.size() > most_operations) {
    throw InputError(
        fmt::format("{} operations are over the limit of {} for one program; give fewer",
                    operations.size(), most_operations));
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
  const std::size_t count = operations.size();
  for (std::size_t i = 0; i < count; ++i) {
    in_operation(i, count, [&] { detail::check_against(part, operations[i]); });
  }
  Planner planner(part, operations, progress);
  SequenceResult result;
  result.tool_numbers = number_tools(operations);
  std::string first_reason;
  for (std::size_t i = 0; i < count; ++i) {
    in_operation(i, count, [&] {
      detail::Operation operation = planner.plan(i);
      if (operation.result.program.empty()) {
        operation.result.report.notes = {
            fmt::format("It is left out, with {}.", operation.why_not)};
        first_reason = i == 0 ? operation.why_not : first_reason;
      }
      result.operations.push_back(std::move(operation.result));
      result.saved.push_back(operation.saved);
    });
  }
  if (std::ranges::all_of(result.operations, [](const Result& r) { return r.program.empty(); })) {
    in_operation(0, count, [&] { throw GeometryError(first_reason); });
  }
  return result;
}

}  // namespace moldwright::mill
