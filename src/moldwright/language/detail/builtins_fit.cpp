#include <fmt/core.h>

#include "moldwright/fit/fit.hpp"
#include "moldwright/io/point_file.hpp"
#include "moldwright/language/detail/job_arguments.hpp"

namespace moldwright::language::detail {
namespace {

fit::Net net_of(Given a) {
  const std::vector<double> counts = a.numbers("control");
  const auto is_count = [](double n) {
    return n == std::floor(n) && n >= 1 && n <= fit::most_control_points;
  };
  if (counts.empty() || counts.size() > 2 || !std::ranges::all_of(counts, is_count)) {
    a.refuse("control",
             fmt::format("control takes one or two whole numbers up to {}, such as [15, 15]",
                         fit::most_control_points));
  }
  return {static_cast<int>(counts.front()), static_cast<int>(counts.back())};
}

fit::Options options_of(Given a) {
  constexpr std::array<std::string_view, 3> knots{"auto", "curvature", "uniform"};
  const auto number = [&](std::string_view name) {
    return a.has(name) ? std::optional(a.number(name)) : std::nullopt;
  };
  return {.control = a.has("control") ? std::optional(net_of(a)) : std::nullopt,
          .tolerance = number("tolerance"),
          .knots = fit::parse_knots(knots[a.choice("knots", knots)]),
          .degree = static_cast<int>(std::min(a.number("degree"), 1e6)),
          .smooth = number("smooth"),
          .outliers = number("outliers"),
          .holes = number("holes"),
          .trim = a.boolean("trim")};
}

Value fit_points(Given a) {
  const Unit unit = unit_of(a);
  const fit::Options options = options_of(a);
  fit::check(options);
  std::vector<Vec3> points;
  std::string name = "fit";
  if (const std::string* const text = a["points"].text()) {
    const std::filesystem::path path = path_from(a.place, *text);
    a.journal.imported.push_back(path);
    points = io::read_points(path, unit).points;
    name += " of " + path.filename().string();
  } else {
    points = a.points("points");
  }
  const fit::Result result = fit::fit(points, options, a.budget.progress());
  a.journal.printed.push_back(fmt::format(
      "{}: {}x{}, RMS {:.4g} mm, standard deviation {:.4g} mm, largest {:.4g} mm{}", name,
      result.net().u, result.net().v, result.rms, result.deviation, result.largest,
      options.outliers ? fmt::format(", {} outliers", result.rejected.size()) : ""));
  for (const std::string& note : result.notes) {
    a.journal.printed.push_back(fmt::format("{}: {}", name, without_flags(note)));
  }
  return a.made(result.face());
}

}  // namespace

Chapter fit_builtins() {
  return {"Scans",
          {{"fit",
            {{"points", takes::text | takes::points},
             {"control", takes::number | takes::numbers, Slot::optional},
             {"tolerance", takes::length, Slot::optional},
             {"knots", takes::text, R"("auto")"},
             {"degree", takes::count, "3"},
             {"smooth", takes::length, Slot::optional},
             {"outliers", takes::number, Slot::optional},
             {"holes", takes::length, Slot::optional},
             {"trim", takes::boolean, "true"},
             {"units", takes::text, R"("mm")"}},
            "The B-spline surface that fits a list of points, or those in a file. The arguments "
            "are the options of [`moldwright fit`](fit.md), with `control` such as `[15, 15]`. It "
            "prints the net and the distances that are left.",
            "area(fit([[0, 0, 0], [4, 0, 0], [0, 3, 0], [4, 3, 0]], control: 2, degree: 1))",
            "12",
            in_own_words<fit_points>,
            costly}}};
}

}  // namespace moldwright::language::detail
