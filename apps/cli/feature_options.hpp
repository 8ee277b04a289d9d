#pragma once

#include "moldwright/lod/features.hpp"
#include "moldwright/part/part.hpp"
#include "options.hpp"

namespace moldwright::cli {

/// The options --flatness, --base-area and --max-size, and --tolerance for the mesh of a CAD part.
struct FeatureInput {
  lod::FeatureOptions thresholds;
  double tolerance = part::default_tolerance;

  void declare(Options& options) {
    options.add("--flatness", "MM",
                "How far a base may lie from its fitted surface (default: 4.5 times the noise)",
                thresholds.flatness);
    options.add("--base-area", "MM2",
                "The least area of a base (default: a square of 10 times the flatness)",
                thresholds.base_area);
    options.add("--max-size", "MM",
                "The width of the largest feature (default: half the part's length)",
                thresholds.max_size);
    options.add("--tolerance", "MM", "How far the mesh of a CAD part may lie from its faces",
                tolerance);
  }
};

}  // namespace moldwright::cli
