#include <fmt/core.h>

#include "moldwright/language/detail/verify_stage.hpp"

namespace moldwright::language::detail {
namespace {

/// Those that may differ from one operation to the next.
std::vector<Slot> operation_slots() {
  return {option("strategy", takes::text),
          option("scallop"),
          option("stepover"),
          option("stepdown"),
          option("tolerance"),
          option("leave"),
          option("faces", takes::text | takes::count | takes::numbers),
          option("flute_length"),
          option("shank"),
          option("holder"),
          option("reach"),
          option("angle"),
          option("steep_angle"),
          option("crease_angle"),
          option("ramp_angle"),
          option("across", takes::boolean),
          option("one_way", takes::boolean),
          option("bottom"),
          option("clearance"),
          option("tool_clearance"),
          option("feed"),
          option("plunge_feed"),
          option("spindle"),
          option("coolant", takes::text),
          option("tool_number", takes::count)};
}

/// Changes what the arguments give, and leaves the rest.
void read_operation(Given a, Cut& cut) {
  mill::Options& options = cut.options;
  if (const std::string* cutter = a["tool"].text()) {
    nc::parse_cutter(*cutter, options.tool);
  }
  if (a.has("strategy")) {
    options.strategy = mill::parse_strategy(a.text("strategy"));
  }
  // Either sets the spacing, so an operation's replaces both of the program's.
  if (a.has("scallop") || a.has("stepover")) {
    options.scallop = options.stepover = std::nullopt;
  }
  read(a, "scallop", options.scallop);
  read(a, "stepover", options.stepover);
  read(a, "stepdown", options.stepdown);
  read(a, "tolerance", options.tolerance);
  read(a, "leave", options.leave);
  cut.faces = a.has("faces") ? faces_of(a) : cut.faces;
  read(a, "flute_length", options.tool.flute_length);
  read(a, "shank", options.tool.shank);
  read(a, "holder", options.tool.holder);
  read(a, "reach", options.tool.reach);
  read(a, "angle", options.angle);
  read(a, "steep_angle", options.steep_angle);
  read(a, "crease_angle", options.crease_angle);
  read(a, "ramp_angle", options.ramp_angle);
  read(a, "across", options.across);
  read(a, "one_way", options.one_way);
  read(a, "bottom", options.bottom);
  read(a, "clearance", options.clearance);
  read(a, "tool_clearance", options.tool_clearance);
  read(a, "feed", options.post.feed);
  read(a, "plunge_feed", options.post.plunge_feed);
  read(a, "spindle", options.post.spindle);
  read(a, "tool_number", options.post.tool_number);
  if (a.has("coolant")) {
    options.post.coolant = nc::parse_coolant(a.text("coolant"));
  }
}

nc::Stock stock_of(Given a) {
  if (a["stock"].number() != nullptr) {
    return {a.number("stock"), {}};
  }
  const std::vector<Vec3> corners = a.points("stock");
  if (corners.size() != 2) {
    a.refuse("stock", "'stock' takes a margin, or a list of two opposite corners");
  }
  Box box;
  box.add(corners[0]);
  box.add(corners[1]);
  return {0, box};
}

/// What holds for the whole program.
void read_setup(Given a, mill::Options& options) {
  read(a, "up", options.up);
  if (a.has("stock")) {
    options.stock = stock_of(a);
  }
  if (a.has("post")) {
    options.post.controller = nc::parse_controller(a.text("post"));
  }
  read(a, "inches", options.post.inches);
  read(a, "arcs", options.post.arcs);
  read(a, "rapid_rate", options.post.rapid_rate);
  read(a, "work_offset", options.post.work_offset);
  read(a, "program_number", options.post.program_number);
}

/// It keeps its arguments, since `mill` may give those that it lacks.
class OperationStage : public Stage {
 public:
  explicit OperationStage(Given a) : Stage(takes::operations, a.call()), given_(a) {
    given_.callers = call.callers;
    Cut alone;
    read_operation(given_, alone);
  }

  std::string_view noun() const override { return "an operation"; }
  std::vector<std::string_view> extensions() const override { return {}; }
  void run(const Workshop&, Step&) override {}
  void write(const std::filesystem::path&) const override {}

  /// Its arguments over those of the program. An error points at the argument that is at fault.
  Cut over(Cut cut, const Call& program, std::size_t number) const {
    read_operation(given_, cut);
    try {
      mill::check(cut.options);
    } catch (const InputError& error) {
      const Place inherited = program.argument_in(error.what()).value_or(call.node->place);
      throw PlacedError(call.argument_in(error.what()).value_or(inherited),
                        program.worded(fmt::format("operation {}: {}", number, error.what())));
    }
    return cut;
  }

 private:
  Arguments given_;
};

Value mill_part(Given a) {
  Cut common;
  read_operation(a, common);
  read_setup(a, common.options);
  std::vector<Cut> cuts;
  for (const Value& tool : leaves_of(a["tool"])) {
    a.budget.costly_operation();
    const auto* operation = dynamic_cast<const OperationStage*>(tool.stage());
    cuts.push_back(operation != nullptr ? operation->over(common, a.call(), cuts.size() + 1)
                                        : common);
  }
  return Value(add_stage<ProgramStage>(a, cuts));
}

std::vector<Slot> joined(std::vector<Slot> first, const std::vector<Slot>& rest) {
  first.insert(first.end(), rest.begin(), rest.end());
  return first;
}

}  // namespace

Chapter milling_builtins() {
  const std::vector<Slot> setup{
      option("up", takes::direction),      option("stock", takes::number | takes::points),
      option("post", takes::text),         option("inches", takes::boolean),
      option("arcs", takes::boolean),      option("rapid_rate"),
      option("work_offset", takes::count), option("program_number", takes::count)};
  return {
      "Milling",
      {{"mill",
        joined(joined({part_slot, {"tool", takes::text | takes::operations}}, operation_slots()),
               setup),
        "A 3-axis program, for one cutter such as `\"ball:6\"` or for a list of operations. Each "
        "operation cuts only the stock that those before it left. The arguments and their defaults "
        "are the options of [`moldwright mill`](mill.md). `stock` is a margin, or two corners. "
        "Costly for each operation.",
        R"(program = mill(sphere([0, 0, 0], 9), "ball:6", scallop: 0.02, post: "grbl"))", "",
        in_own_words<mill_part>},
       {"operation", joined({{"tool", takes::text}}, operation_slots()),
        "One cutter and how it cuts, for `mill`. What is left out is as that `mill` has it.",
        R"(cuts = [operation("flat:6", "rough", leave: 0.2), operation("ball:2")])", "",
        job<OperationStage>},
       {"verify",
        {{"program", takes::program},
         option("part", part_slot.kinds),
         option("tolerance"),
         option("resolution"),
         option("faces", takes::text | takes::count | takes::numbers)},
        "Reads a program's text back, and [checks](verify.md) each operation with its own tool, "
        "leave and tolerance, by default against the part that it was planned for. If that fails, "
        "no file is written. It gives the mesh of the cut stock, and may also stand on a line of "
        "its own.",
        R"(verify(mill(sphere([0, 0, 0], 9), "ball:6")))",
        "",
        job<VerifyStage>,
        costly}}};
}

}  // namespace moldwright::language::detail
