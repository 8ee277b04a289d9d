#include "command_line.hpp"

#include <fmt/format.h>
#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>

#include "moldwright/core/parallel.hpp"

namespace moldwright::cli {
namespace {

constexpr std::size_t help_column = 32;

/// If they are bound `in_order`, each option is set as it comes, however often that is.
void bind(CLI::App& app, const Options& options, const std::string& group, bool in_order = false) {
  for (const Option& option : options.list()) {
    const std::string help =
        option.default_text.empty()
            ? option.help
            : fmt::format("{} (default: {})", option.help, option.default_text);
    CLI::Option* bound = nullptr;
    if (option.value_name.empty()) {
      bound = app.add_flag_callback(
                     option.name, [set = option.set] { set(""); }, help)
                  ->disable_flag_override();
    } else {
      const auto take = [set = option.set](const CLI::results_t& values) {
        std::ranges::for_each(values, set);
        return true;
      };
      // As in most programs, a later value overrides an earlier one.
      bound = app.add_option(option.name, take, help)->type_name(option.value_name);
      if (option.repeats) {
        bound->take_all();
        if (!option.name.starts_with('-')) {
          bound->expected(1, -1)->allow_extra_args();
        }
      } else if (option.name.starts_with('-')) {
        bound->take_last();
      }
    }
    bound->required(option.required)
        ->group(group)
        ->trigger_on_parse(in_order && option.name.starts_with('-'));
  }
}

Report answer(const std::string& field, const std::string& value, const std::string& text) {
  return {{{field, value}}, text, Status::done, true};
}

/// The parser's own message for a missing or misspelled command does not list the commands.
std::string usage_error(const CLI::App& app, const CLI::ParseError& error) {
  if (!app.get_subcommands().empty()) {
    return fmt::format("{}; see moldwright {} --help", error.what(),
                       app.get_subcommands().front()->get_name());
  }
  std::vector<std::string> names;
  for (const auto& command : commands()) {
    names.push_back(command->help().name);
  }
  const std::vector<std::string> left = app.remaining();
  return fmt::format(
      "{}; the commands are {}; see moldwright --help",
      left.empty() ? "no command was given" : "'" + left.front() + "' is not a command",
      fmt::join(names, ", "));
}

}  // namespace

Options common_options(Request& request) {
  Options options;
  options.flag("--json", "Print one JSON object instead of the summary", request.json);
  options.flag("-q,--quiet", "Print no progress and no summary of the work", request.quiet);
  options.add("--threads", "N", "The most threads to use (default: one for each core)",
              request.threads);
  options.add("--seed", "N", "The seed of random choices", request.seed);
  options.add("--units", "mm|cm|m|in", "The unit of an input whose format has none", "mm",
              [&request](std::string_view text) { request.unit = parse_unit(text); });
  return options;
}

Request parse_command_line(const std::vector<std::string>& words) {
  Request request;
  const Options common = common_options(request);
  CLI::App app(purpose, "moldwright");
  app.get_formatter()->column_width(help_column);
  app.get_formatter()->label("REQUIRED", "(required)");
  app.set_version_flag("--version", MOLDWRIGHT_VERSION, "Print the version and exit");
  app.require_subcommand(1, 1);
  app.footer(conventions);
  bind(app, common, "Options");
  for (const auto& command : commands()) {
    const Command::Help help = command->help();
    Options options;
    command->declare(options);
    CLI::App& sub = *app.add_subcommand(help.name, help.purpose);
    // What follows --then belongs to the next tool.
    bind(sub, options, "Options", std::ranges::count(words, "--then") > 0);
    bind(sub, common, "Options of every command");
    sub.footer(fmt::format("Example:\n  moldwright {}\n\n{}", help.example, conventions));
    sub.callback([&request, &command, files = options.files()] {
      request.command = command.get();
      request.files = files;
    });
  }
  try {
    app.parse(std::vector<std::string>(words.rbegin(), words.rend()));
  } catch (const CLI::CallForHelp&) {
    request.answer = answer("help", app.help(), app.help());
  } catch (const CLI::CallForVersion& version) {
    request.answer =
        answer("version", version.what(), fmt::format("moldwright {}\n", version.what()));
  } catch (const CLI::ParseError& error) {
    throw InputError(usage_error(app, error));
  }
  return request;
}

Report perform(const Request& request, Progress& progress) {
  std::optional<ThreadLimit> limit;
  if (request.threads) {
    limit.emplace(*request.threads);
  }
  check_outputs(request.files);
  OutputSet outputs;
  for (const FileUse& file : request.files) {
    if (file.is_output() && !file.path->empty()) {
      outputs.add(*file.path);
    }
  }
  Context context{progress, request.unit, request.seed, request.files};
  context.outputs = &outputs;
  context.json = request.json;
  Report report = request.command->run(context);
  outputs.commit(progress);
  return report;
}

}  // namespace moldwright::cli
