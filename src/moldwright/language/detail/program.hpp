#pragma once

#include <deque>
#include <filesystem>
#include <map>
#include <optional>
#include <vector>

#include "moldwright/language/detail/syntax.hpp"

namespace moldwright::language::detail {

/// A model and the files that it includes, read and parsed.
class Program {
 public:
  /// A `text` stands for what is in the file.
  /// @throws InputError if a file cannot be read or parsed, or includes itself.
  explicit Program(const std::filesystem::path& path, const std::optional<std::string>& text = {});
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;

  /// The outermost statements, with those of each included file at its first `include`.
  const std::vector<Node>& statements() const { return statements_; }

  /// The included files, and those that an `import` names outright, whether it runs or not.
  const std::vector<std::filesystem::path>& files() const { return files_; }

  /// The end of the model's own file.
  Place end() const;

 private:
  void load(const std::filesystem::path& path, const Node* include,
            const std::optional<std::string>& text = {});
  void note_imports(const Node& node);

  std::deque<Source> sources_;
  std::vector<Node> statements_;
  std::vector<std::filesystem::path> files_;
  std::map<std::filesystem::path, bool> finished_;  ///< By the path past any links.
  std::size_t bytes_ = 0;
};

}  // namespace moldwright::language::detail
