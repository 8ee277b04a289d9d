#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "moldwright/mill/mill.hpp"

namespace moldwright::mill {

struct SequenceResult {
  /// One for each of the options, in order. One that finds nothing left to cut has an empty
  /// program, and a note that says so.
  std::vector<Result> operations;
  /// For each, the length of the cuts that are left out because they would meet no stock, mm.
  std::vector<double> saved;
  std::vector<int> tool_numbers;  ///< As `number_tools` gives them.
};

/// The number by which each operation calls its tool. It is that of its options, but where the
/// default of 1 belongs to another tool, it is that of the same tool before, or the lowest free
/// one.
/// @throws InputError if two different tools are given any other number.
std::vector<int> number_tools(std::span<const Options> operations);

/// @throws InputError as `check` and `number_tools` do, if there is no operation, or if they differ
/// in `up`, the controller, the units or the work offset, or give different stocks.
void check(std::span<const Options> operations);

/// As `plan` for each operation in turn, but each cuts only where those before it have left stock.
/// @throws InputError and GeometryError as `check` and `plan` do, with the operation's number.
/// That there is nothing to cut is an error only if it holds for them all.
SequenceResult plan_sequence(const part::Part& part, std::span<const Options> operations,
                             Progress& progress);

/// What the operator needs to know of one operation, as comments for its program.
std::vector<std::string> comments_on(const Options& options, const Report& report);

/// Writes one program with tool changes, and `comments` at its head. Returns the number of lines.
/// @throws OutputError, or InputError if `result` is not that of these operations.
std::size_t write_sequence(const std::filesystem::path& path, const SequenceResult& result,
                           std::span<const Options> operations, Progress& progress,
                           const std::vector<std::string>& comments = {});

}  // namespace moldwright::mill
