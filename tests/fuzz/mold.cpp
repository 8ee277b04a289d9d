#include <sys/time.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <csignal>

#include "fuzz/targets.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/language/detail/evaluator.hpp"

namespace moldwright::fuzz {
namespace {

using namespace language::detail;
using language::Datum;

/// Cancels a run after a little processor time. A model may take millions of steps by right, but
/// one that does not stop when it is cancelled shows as a hang.
class Deadline {
 public:
  explicit Deadline(Progress& progress) {
    watched = &progress;
    std::signal(SIGVTALRM, [](int) { watched->cancel(); });
    set(250'000);
  }
  ~Deadline() { set(0); }
  Deadline(const Deadline&) = delete;
  Deadline& operator=(const Deadline&) = delete;

 private:
  static void set(suseconds_t microseconds) {
    const itimerval timer{{}, {0, microseconds}};
    setitimer(ITIMER_VIRTUAL, &timer, nullptr);
  }
  static inline Progress* watched = nullptr;
};

/// Whether it has no slow geometry, and names no file outside the scratch folder. The jobs only
/// check their options here: none runs, and nothing is written.
bool is_fit_to_run(const Node& node) {
  constexpr std::array<std::string_view, 8> jobs{"grain",    "cavity",  "mill", "verify",
                                                 "simplify", "extract", "draw", "picture"};
  if (node.kind == Node::Kind::call) {
    const Builtin* builtin = find_builtin(node.word);
    if (builtin != nullptr && builtin->costly && std::ranges::count(jobs, node.word) == 0) {
      return false;
    }
  }
  const bool is_text = node.kind == Node::Kind::text || node.kind == Node::Kind::include;
  return !(is_text && node.word.find_first_of("/\\") != std::string_view::npos) &&
         std::ranges::all_of(node.parts, is_fit_to_run);
}

bool is_finite(const Datum& datum) {
  if (const auto* items = std::get_if<std::vector<Datum>>(&datum.value)) {
    return std::ranges::all_of(*items, is_finite);
  }
  const double* number = std::get_if<double>(&datum.value);
  return number == nullptr || std::isfinite(*number);
}

void check_sound(const spline::Path& path) {
  require(!path.empty(), "a curve has a piece");
  for (const spline::Curve& curve : path) {
    require(std::ranges::all_of(curve.points, [](Vec3 p) { return moldwright::is_finite(p); }),
            "a curve's points are finite");
    require(std::ranges::all_of(curve.weights, [](double w) { return w > 0 && std::isfinite(w); }),
            "a curve's weights are above 0");
  }
}

bool run(const std::filesystem::path& file, Evaluator::Goal goal) {
  Progress progress;
  const Deadline deadline(progress);
  const Program program(file);
  const Settings settings({}, program);
  Evaluator evaluator(program, settings, progress);
  const auto check_parameters = [&] {
    require(std::ranges::all_of(evaluator.parameters(), is_finite, &language::Parameter::value),
            "numbers are finite");
  };
  try {
    std::ranges::for_each(evaluator.run(goal).curves, check_sound);
  } catch (const Error&) {
    check_parameters();
    throw;
  }
  check_parameters();
  for (const Output& output : evaluator.journal().outputs) {
    require(output.stage != nullptr && !output.name.empty(), "an output has a name and contents");
  }
  return true;
}

}  // namespace

bool mold(std::string_view bytes) {
  const Source source{scratch() / "model.mold", decode_text(std::string(bytes))};
  try {
    if (bytes.empty() || !is_fit_to_run(parse_file(source))) {
      return false;
    }
    const bool writes = source.text.find("write") != std::string::npos;
    return run(scratch().write("model.mold", bytes),
               writes ? Evaluator::Goal::shapes_or_files : Evaluator::Goal::shapes_or_curves);
  } catch (const Cancelled&) {
    return false;
  } catch (const Error& error) {
    const std::string_view message = error.what();
    require(message.starts_with(source.path.string() + ":") &&
                message.find('^') != std::string_view::npos,
            "a message gives the place, and shows the line");
    return false;
  }
}

}  // namespace moldwright::fuzz
