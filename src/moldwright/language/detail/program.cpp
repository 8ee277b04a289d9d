#include "moldwright/language/detail/program.hpp"

#include <fmt/core.h>

#include "moldwright/core/error.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/language/detail/limits.hpp"

namespace moldwright::language::detail {

Program::Program(const std::filesystem::path& path, const std::optional<std::string>& text) {
  load(path, nullptr, text);
}

Place Program::end() const {
  const Source& model = sources_.front();
  return {&model, model.text.find_last_not_of(" \t\n") + 1};
}

void Program::load(const std::filesystem::path& path, const Node* include,
                   const std::optional<std::string>& text) {
  std::error_code missing;
  const auto [entry, is_new] = finished_.emplace(std::filesystem::canonical(path, missing), false);
  if (!is_new && entry->second) {
    return;
  }
  try {
    if (!is_new && !missing) {
      throw InputError("it would include itself; move what the files share into another");
    }
    std::string bytes = text ? *text : read_bytes(path, most_source_bytes);
    bytes_ += bytes.size();
    if (bytes_ > most_source_bytes || sources_.size() == most_files) {
      throw InputError(fmt::format("a model has a limit of {} files and {} bytes; include less",
                                   most_files, most_source_bytes));
    }
    sources_.push_back({path, decode_text(std::move(bytes))});
  } catch (const InputError& error) {
    const std::string message = fmt::format("{}: {}", path.string(), error.what());
    if (include == nullptr) {
      throw InputError(message);
    }
    refuse(include->place,
           message + (missing ? "; give its path from the folder of this file" : ""));
  }
  for (Node& statement : parse_file(sources_.back()).parts) {
    if (statement.kind == Node::Kind::include) {
      files_.push_back(path_from(statement.place, statement.word));
      load(std::filesystem::path(files_.back()), &statement);
    } else {
      note_imports(statement);
      statements_.push_back(std::move(statement));
    }
  }
  entry->second = true;
}

void Program::note_imports(const Node& node) {
  for (const Node& part : node.parts) {
    if (node.kind == Node::Kind::call && node.word == "import" && part.word != "units" &&
        &part == node.parts.data() && part.parts[0].kind == Node::Kind::text) {
      files_.push_back(path_from(node.place, part.parts[0].word));
    }
    note_imports(part);
  }
}

}  // namespace moldwright::language::detail
