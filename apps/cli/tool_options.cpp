#include "tool_options.hpp"

#include <fmt/core.h>

#include "moldwright/core/error.hpp"
#include "moldwright/core/units.hpp"

namespace moldwright::cli {

void declare_tool(Options& options, nc::Tool& tool) {
  options
      .add("--tool", "CUTTER", "ball:DIAMETER, flat:DIAMETER or bull:DIAMETER:CORNER_RADIUS, mm",
           "",
           [&tool](std::string_view text) {
             nc::parse_cutter(text, tool);
             require_positive("the diameter in --tool", tool.diameter);
           })
      .required = true;
  options.add("--flute-length", "MM", "How far up from its tip the tool cuts (default: all of it)",
              tool.flute_length);
  options.add("--shank", "MM", "The diameter above the flutes (default: the cutter's)", tool.shank);
  options.add("--holder", "MM", "The diameter of the holder (default: none)", tool.holder);
  options.add("--reach", "MM", "From the tip to the holder (default: the holder is out of the way)",
              tool.reach);
}

void declare_then(Options& options, const std::string& help, std::function<void()> next) {
  options.add("--then", "", help, "", [next = std::move(next)](std::string_view) { next(); });
}

void require_tool(const nc::Tool& tool, std::size_t before) {
  if (tool.diameter == 0) {
    throw InputError(before == 0
                         ? "--tool is required before the first --then"
                         : fmt::format("--tool is required after --then number {}", before));
  }
}

void declare_stock(Options& options, std::optional<nc::Stock>& stock) {
  options.add("--stock", "MM|X,Y,Z:X,Y,Z",
              "The block: a margin on the part's sides and top, or two corners, mm "
              "(default: the part's bounds)",
              "", [&stock](std::string_view text) { stock = nc::parse_stock(text); });
}

}  // namespace moldwright::cli
