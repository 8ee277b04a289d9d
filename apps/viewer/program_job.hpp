#pragma once

#include <span>
#include <vector>

#include "moldwright/nc/tool_runs.hpp"
#include "moldwright/verify/stages.hpp"
#include "query.hpp"

/// The fields that say how a program is checked. For a program of several tools, "tool", "leave"
/// and "tolerance" hold a value for each, with spaces between them.
namespace moldwright::viewer {

/// Those of the query's fields.
Query job_of(const Query& query);

/// The fields as the comments of a program from `mill` give them.
Query job_in(std::string_view text, std::span<const nc::ToolRun> runs);

/// One for each run. They refer to `runs`.
/// @throws InputError if a field is wrong, or has too few or too many values.
std::vector<verify::Stage> stages_for(const Query& query, std::span<const nc::ToolRun> runs);

/// Adds the options with which `verify` makes the same check.
void add_job(const Query& query, Recipe& recipe);

}  // namespace moldwright::viewer
