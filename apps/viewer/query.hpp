#pragma once

#include <filesystem>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "cli/options.hpp"

namespace moldwright::viewer {

/// What the page asks with. Most names are the command line's options without their dashes, and
/// its parsers read the values. A name that is not asked for is never passed on, so that the page
/// cannot name a file.
class Query {
 public:
  using Names = std::initializer_list<std::string_view>;
  using Pairs = std::vector<std::pair<std::string, std::string>>;

  Query(Pairs pairs = {}) : pairs_(std::move(pairs)) {}

  /// From lines of NAME=VALUE.
  /// @throws InputError if a line is anything else.
  static Query parse(std::string_view lines);

  const Pairs& pairs() const { return pairs_; }
  /// The last value of a name.
  std::optional<std::string> find(std::string_view name) const;
  /// Those of these names, in the order of the names.
  Query only(Names names) const;

  /// Leaves `value` as it is if the name is not there.
  /// @throws InputError if the text is not of its kind.
  template <class T>
  void read(const std::string& name, T& value) const {
    if (const auto text = find(name)) {
      cli::parse("--" + name, *text, value);
    }
  }

  /// Sets each option that is named here.
  /// @throws InputError as the command line does.
  void apply(const cli::Options& options) const;

 private:
  Pairs pairs_;
};

/// A command line without the program's name.
struct Recipe {
  std::vector<std::string> words;
  std::string output{};  ///< The name after -o, which is not among the words. Empty if it has none.

  void add_file(const std::filesystem::path& path);
  /// @throws InputError if a value is empty.
  void add_options(const Query& query);
  /// Sets `output` to the input's stem, a suffix, and the one of `formats` that the query names.
  /// @throws InputError if it names another.
  void name_output(const std::filesystem::path& input, std::string_view suffix, const Query& query,
                   Query::Names formats);

  /// As a shell reads it, with the program's name.
  std::string text(const std::string& program) const;
};

}  // namespace moldwright::viewer
