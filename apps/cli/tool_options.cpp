#include "tool_options.hpp"

namespace moldwright::cli {

void declare_tool(Options& options, nc::Tool& tool) {
  options
      .add("--tool", "CUTTER", "ball:DIAMETER, flat:DIAMETER or bull:DIAMETER:CORNER_RADIUS, mm",
           "", [&tool](std::string_view text) { nc::parse_cutter(text, tool); })
      .required = true;
  options.add("--flute-length", "MM", "How far up from its tip the tool cuts (default: all of it)",
              tool.flute_length);
  options.add("--shank", "MM", "The diameter above the flutes (default: the cutter's)", tool.shank);
  options.add("--holder", "MM", "The diameter of the holder (default: none)", tool.holder);
  options.add("--reach", "MM", "From the tip to the holder (default: the holder is out of the way)",
              tool.reach);
}

void declare_stock(Options& options, std::optional<nc::Stock>& stock) {
  options.add("--stock", "MM|X,Y,Z:X,Y,Z",
              "The block: a margin on the part's sides and top, or two corners, mm "
              "(default: the part's bounds)",
              "", [&stock](std::string_view text) { stock = nc::parse_stock(text); });
}

}  // namespace moldwright::cli
