#include "part_source.hpp"

#include <algorithm>

#include "cli/files.hpp"
#include "moldwright/io/msh_file.hpp"
#include "stamp.hpp"

namespace moldwright::viewer {
namespace {

/// Of the chords, as a share of the part's diagonal: a tenth of a pixel when it fills a screen.
constexpr double chord_share = 1e-4;

bool is_plain_value(std::string value) {
  for (const std::string_view word : {"true", "false"}) {
    for (std::size_t at = value.find(word); at != std::string::npos; at = value.find(word)) {
      value.erase(at, word.size());
    }
  }
  return value.find_first_not_of("0123456789+-.eE,[] ") == std::string::npos;
}

}  // namespace

const part::Part& PartSource::Loaded::whole() const {
  if (!part) {
    throw InputError("the model exports only curves; export a surface or a solid");
  }
  return *part;
}

PartSource::PartSource(const Setup& setup, std::filesystem::path path)
    : setup_(setup), path_(std::move(path)), watched_{path_} {}

Query PartSource::settings(const Query& query) const {
  if (!is_model()) {
    return {};
  }
  Query::Pairs all;
  const auto add = [&](const std::string& setting) {
    const std::string name = setting.substr(0, setting.find('=') + 1);
    std::erase_if(all, [&](const auto& earlier) { return earlier.second.starts_with(name); });
    all.emplace_back("set", setting);
  };
  std::ranges::for_each(setup_.settings, add);
  for (const Query given = query.only({"set"}); const auto& [name, setting] : given.pairs()) {
    if (!is_plain_value(setting.substr(setting.find('=') + 1))) {
      throw InputError(
          "the page sets only numbers, Booleans and lists of them; give a text with "
          "--set when you start the viewer");
    }
    add(setting);
  }
  return all;
}

std::string PartSource::stamp() const {
  const std::scoped_lock lock(watching_);
  std::string text;
  for (const std::filesystem::path& file : watched_) {
    text += stamp_of(file);
  }
  return text;
}

void PartSource::watch(const std::filesystem::path& file) {
  const std::scoped_lock lock(watching_);
  if (std::ranges::count(watched_, file) == 0) {
    watched_.push_back(file);
  }
}

PartSource::Loaded PartSource::read(const Query& settings, Progress& progress) {
  if (cli::extension_of(path_) == ".msh") {
    progress.report("reading", 0);
    return {part::Part(io::read_msh(path_, setup_.unit)), {}};
  }
  if (!is_model()) {
    return {part::read_part(path_, setup_.unit, progress), {}};
  }
  language::ModelOptions options;
  for (const auto& [name, setting] : settings.pairs()) {
    options.settings.push_back(setting);
  }
  Loaded loaded;
  try {
    loaded.sketch = language::sketch(path_, options, progress);
  } catch (const Error& error) {
    // A fault in an included file is mended there, so that file is followed too.
    const std::string_view message = error.what();
    if (const std::size_t end = message.find(".mold:"); end < message.find('\n')) {
      watch(std::string(message.substr(0, end)) + ".mold");
    }
    throw;
  }
  for (const std::filesystem::path& file : loaded.sketch.files) {
    watch(file);
  }
  if (const auto& model = loaded.sketch.model) {
    loaded.part.emplace(model->shape, model->repairs);
  }
  return loaded;
}

std::shared_ptr<const PartSource::Loaded> PartSource::load(const Query& query, Progress& progress) {
  const Query wanted = settings(query);
  const std::scoped_lock lock(loading_);
  std::pair key(stamp(), wanted.pairs());
  if (!loaded_ || key != loaded_for_) {
    loaded_ = std::make_shared<const Loaded>(read(wanted, progress));
    loaded_for_ = std::move(key);
  }
  return loaded_;
}

drawing::Display display_of(const part::Part& part, Progress& progress) {
  if (part.is_cad()) {
    return drawing::display_of(*part.shape(), chord_share * part.bounds().diagonal(), progress);
  }
  progress.report("shading", 0);
  return drawing::display_of(*part.facets());
}

}  // namespace moldwright::viewer
