#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <thread>

#include "command.hpp"
#include "interrupt.hpp"
#include "moldwright/core/direction.hpp"
#include "moldwright/nc/stock.hpp"
#include "moldwright/nc/tool.hpp"
#include "viewer/export.hpp"
#include "viewer/page.hpp"
#include "viewer/server.hpp"
#include "viewer/textures.hpp"

namespace moldwright::cli {
namespace {

constexpr int highest_port = 65535;
constexpr std::chrono::milliseconds tick(20);
/// After a signal, jobs get this many ticks to remove their files.
constexpr int last_ticks = 10;

void check_shade(const std::string& option, std::string_view text) {
  constexpr std::array<std::string_view, 5> names{"plain", "zebra", "curvature", "gaussian",
                                                  "draft"};
  if (std::ranges::count(names, text) == 0) {
    throw InputError(fmt::format(
        "{} is '{}'; it must be plain, zebra, curvature, gaussian or draft", option, text));
  }
}

void check_direction(const std::string& option, std::string_view text) {
  Vec3 direction;
  parse(option, text, direction);
  require_direction(option, direction);
}

void check_number(const std::string& option, std::string_view text) {
  double value = 0;
  parse(option, text, value);
}

void check_section(const std::string& option, std::string_view text) {
  const std::size_t colon = text.find(':');
  const std::string_view axis = text.substr(0, colon);
  if (colon == std::string_view::npos || axis.find(',') != std::string_view::npos) {
    throw InputError(
        fmt::format("{} is '{}'; it must be AXIS:MM, such as x:12.5 or -z:0", option, text));
  }
  check_direction(option, axis);
  check_number(option, text.substr(colon + 1));
}

void check_tool(const std::string& /*option*/, std::string_view text) {
  nc::Tool tool;
  nc::parse_cutter(text, tool);
}

void check_stock(const std::string& /*option*/, std::string_view text) {
  nc::parse_stock(text);
}

class View : public Command {
 public:
  Help help() const override {
    return {"view", "See and steer parts, grains, models, scans and programs in the browser",
            "view cover.step finish.nc"};
  }

  void declare(Options& options) override {
    const auto add_file = [this](std::string_view text) { setup_.files.emplace_back(text); };
    Option& files = options.add("FILE", "FILE...",
                                "Parts, .mold, .mlod, points, G-code, images or drawings. A scan "
                                "pairs with a surface, and a program with a part",
                                "", add_file);
    files.required = files.repeats = true;
    options.add("--port", "N", "The port on 127.0.0.1 (default: a free one)", port_);
    options.output("-o,--output", "Write a page that stands alone, and start no server",
                   {".html", ".htm"}, page_);
    const auto set = [this](std::string_view text) { setup_.settings.emplace_back(text); };
    options
        .add("--set", "NAME=VALUE", "Change a param of a .mold model; repeat it for more", "", set)
        .repeats = true;
    declare_start(options);
  }

  Report run(const Context& context) override {
    if (port_ && (!page_.empty() || *port_ < 0 || *port_ > highest_port)) {
      throw InputError(page_.empty() ? fmt::format("--port must be from 0 to {}", highest_port)
                                     : "--port has no effect with -o, which starts no server");
    }
    setup_.program = program_invocation_name;
    setup_.unit = context.unit;
    setup_.seed = context.seed;
    setup_.start = start_;
    std::vector<FileUse> files = context.files;
    for (const std::filesystem::path& file : setup_.files) {
      files.push_back({"", &file, {}});
    }
    check_outputs(files);
    viewer::Textures textures;
    const viewer::Tabs tabs = viewer::open_tabs(setup_, textures);
    return page_.empty() ? serve(tabs, textures, context) : write(tabs, context);
  }

 private:
  /// The page reads these itself. They are checked here, so that a mistake is told at once.
  void declare_start(Options& options) {
    using Check = void (*)(const std::string&, std::string_view);
    const auto add = [&](const std::string& name, const char* value, const char* help,
                         Check check) {
      options.add("--" + name, value, help, "", [this, name, check](std::string_view text) {
        if (check != nullptr) {
          check("--" + name, text);
        }
        start_.emplace_back(name, text);
      });
    };
    add("shade", "NAME", "plain, zebra, curvature, gaussian or draft (default: plain)",
        check_shade);
    add("pull", "V", "The way that a mold half leaves, for draft and grain", check_direction);
    add("section", "AXIS:MM", "Cut away all beyond this place, as in x:12 or -z:0", check_section);
    add("faces", "IDS|visible", "The faces that are picked at first, such as 3,7-12", nullptr);
    add("from", "V", "The direction from the part to the eye", check_direction);
    add("tool", "CUTTER", "Of a program, as in verify (default: from its header)", check_tool);
    add("leave", "MM", "What a program should leave (default: from its header)", check_number);
    add("up", "V", "Turn a program's part about the origin so that V is +z", check_direction);
    add("stock", "MM|X,Y,Z:X,Y,Z", "A program's block (default: the part's bounds)", check_stock);
  }

  Report write(const viewer::Tabs& tabs, const Context& context) const {
    const std::size_t bytes = viewer::write_page(page_, setup_, tabs, context.progress);
    Report report;
    report.add("output", page_.string());
    report.add("bytes", bytes);
    report.add("seconds", context.seconds());
    report.say("Page", fmt::format("{}, {:.1f} MB", page_.string(), 1e-6 * bytes));
    return report;
  }

  /// It runs until a signal comes, so unlike other commands it prints for itself.
  Report serve(const viewer::Tabs& tabs, viewer::Textures& textures, const Context& context) const {
    viewer::Server server(setup_, tabs, textures, port_.value_or(0));
    if (context.json) {
      std::printf("%s\n", Json(Json::Object{{"url", server.url()}}).text().c_str());
    } else {
      std::printf("The page is at %s\nCtrl-C ends it.\n", server.url().c_str());
      viewer::open_browser(server.url());
    }
    if (std::fflush(stdout) != 0 && errno != EPIPE) {
      throw OutputError("cannot write the page's address to standard output");
    }
    try {
      for (;; std::this_thread::sleep_for(tick)) {
        context.progress.check();
      }
    } catch (const Cancelled&) {
      for (int left = last_ticks; server.cancel_jobs() && left > 0; --left) {
        std::this_thread::sleep_for(tick);
      }
      // This is the usual end, so there is nothing to report.
      pass_on_signal();
      throw;
    }
  }

  viewer::Setup setup_;
  viewer::Query::Pairs start_;
  std::optional<int> port_;
  std::filesystem::path page_;
};

const Registration<View> registration;

}  // namespace
}  // namespace moldwright::cli
