#pragma once

#include <filesystem>
#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "moldwright/core/progress.hpp"
#include "moldwright/core/units.hpp"
#include "query.hpp"
#include "reply.hpp"

namespace moldwright::viewer {

/// What `view` was started with.
struct Setup {
  std::vector<std::filesystem::path> files;
  std::string program = "moldwright";  ///< As the commands that the page shows name it.
  Unit unit = Unit::mm;
  std::uint64_t seed = 1;
  std::vector<std::string> settings;  ///< NAME=VALUE, for models.
  Query start;                        ///< The other options: how the page looks at first.

  /// A command with its files, and with --units and --seed where they are not the defaults.
  Recipe recipe(const std::string& command, const std::vector<std::filesystem::path>& inputs) const;
};

/// One tab of the page: a file, or files that belong together. Files are read when first needed.
/// Calls may come from several threads at once.
class Tab {
 public:
  /// Keeps a reply for a page that stands alone, under the name by which that page will ask.
  using Recorder = std::function<void(const std::string& name, const Reply& reply)>;

  virtual ~Tab() = default;

  /// With the fields "kind" and "title". It reads no file.
  virtual Json::Object describe() const = 0;

  /// @throws Error if the action is unknown, or fails.
  virtual Reply answer(const std::string& action, const Query& query, Progress& progress) = 0;

  /// The command that repeats what the page shows for `query`. An export runs it.
  virtual Recipe recipe(const Query& query) const = 0;

  /// Gives all that the tab shows without a server. One that gives nothing is left out.
  virtual void record(const Recorder& keep, Progress& progress) = 0;
};

using Tabs = std::vector<std::unique_ptr<Tab>>;

class Textures;

/// Pairs the files, and gives each tab that they allow. The arguments must outlive the tabs.
/// @throws InputError if a file is missing, or of no kind that can be shown.
Tabs open_tabs(const Setup& setup, Textures& textures);

/// What the page learns first: the tabs, and how it looks at the start.
Json describe(const Setup& setup, const Json::Array& tabs);

/// Throws the InputError for an action that a tab does not have.
[[noreturn]] void refuse_action(const std::string& action);

}  // namespace moldwright::viewer
