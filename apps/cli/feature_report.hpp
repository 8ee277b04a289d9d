#pragma once

#include <string>
#include <vector>

#include "command.hpp"
#include "moldwright/lod/features.hpp"

namespace moldwright::cli {

/// Adds the field "features", and a line that counts them.
void describe_features(const std::vector<lod::Feature>& features, Report& report);

/// Adds the fields "handles" and "unexplained_handles", and their lines.
void describe_handles(std::size_t handles, const std::vector<Vec3>& unexplained, Report& report);

/// A line for each feature, with those that are nested in it indented below.
std::string feature_tree(const std::vector<lod::Feature>& features);

}  // namespace moldwright::cli
