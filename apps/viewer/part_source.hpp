#pragma once

#include <mutex>
#include <optional>

#include "moldwright/language/model.hpp"
#include "moldwright/part/part.hpp"
#include "tab.hpp"

namespace moldwright::viewer {

/// A part's file, as the tabs that use it share it. It is read again when it has changed.
class PartSource {
 public:
  struct Loaded {
    std::optional<part::Part> part;  ///< Unless a model exports only curves.
    language::Sketch sketch;         ///< Of a model.

    /// @throws InputError if there is none.
    const part::Part& whole() const;
  };

  PartSource(const Setup& setup, std::filesystem::path path);

  const std::filesystem::path& path() const { return path_; }
  bool is_model() const { return language::is_model_file(path_); }

  /// The "set" of the command line and then those of the page; none unless it is a model.
  /// @throws InputError if the page sets a text, since a model could import the file of that name.
  Query settings(const Query& query) const;

  /// Changes whenever the file, or one that the model reads, is saved.
  std::string stamp() const;

  /// @throws What reading the part or building the model throws.
  std::shared_ptr<const Loaded> load(const Query& query, Progress& progress);

 private:
  Loaded read(const Query& settings, Progress& progress);
  void watch(const std::filesystem::path& file);

  const Setup& setup_;
  std::filesystem::path path_;

  mutable std::mutex watching_;
  std::vector<std::filesystem::path> watched_;

  std::mutex loading_;
  std::shared_ptr<const Loaded> loaded_;
  std::pair<std::string, Query::Pairs> loaded_for_;
};

/// The part with its normals and curvatures, meshed finely enough for a screen.
drawing::Display display_of(const part::Part& part, Progress& progress);

}  // namespace moldwright::viewer
