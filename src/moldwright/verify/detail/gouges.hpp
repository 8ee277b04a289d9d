#pragma once

#include <string_view>

#include "moldwright/core/progress.hpp"
#include "moldwright/nc/program.hpp"
#include "moldwright/verify/detail/body.hpp"
#include "moldwright/verify/detail/tight_tree.hpp"
#include "moldwright/verify/report.hpp"

namespace moldwright::verify::detail {

struct GougeRule {
  double leave = 0;  ///< Added to every depth, mm.
  double limit = 0;  ///< A line that goes deeper is counted, mm.
  std::size_t listed = listed_lines;
};

/// How deep `part` gets into `body` at any moment of any move.
Gouges find_gouges(const mesh::Mesh& part, const TightTree& tree, const nc::Program& program,
                   const Body& body, const GougeRule& rule, std::string_view stage,
                   Progress& progress);

}  // namespace moldwright::verify::detail
