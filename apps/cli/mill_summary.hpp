#pragma once

#include <span>

#include "command.hpp"
#include "moldwright/mill/sequence.hpp"

namespace moldwright::cli {

/// Adds what one tool's program does, and its notes.
void describe_operation(const mill::Options& options, const mill::Report& result, Report& report);

/// Adds the field "operations", and the totals.
void describe_sequence(std::span<const mill::Options> operations,
                       const mill::SequenceResult& result, Report& report);

}  // namespace moldwright::cli
