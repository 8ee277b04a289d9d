#include "moldwright/core/output_set.hpp"

#include <algorithm>
#include <map>
#include <optional>
#include <thread>
#include <utility>
#include <vector>

#include "moldwright/core/detail/new_file.hpp"
#include "moldwright/core/temporary_file.hpp"

namespace moldwright {

namespace fs = std::filesystem;
using detail::NewFile;

struct OutputSet::State {
  std::map<fs::path, std::optional<NewFile>> files;  ///< By `key_of` their paths.
  int open_files = 0;
  std::thread::id thread = std::this_thread::get_id();
};

namespace {

/// A nameless file takes a descriptor, of which a process may have as few as 256. Those past this
/// count wait under temporary names.
constexpr int most_open_files = 100;

std::mutex sets_mutex;  // For the list, and for the files of each set.

std::vector<OutputSet::State*>& sets() {
  static std::vector<OutputSet::State*> all;
  return all;
}

fs::path key_of(const fs::path& path) {
  std::error_code error;
  const fs::path full = fs::absolute(detail::past_links(path), error);
  const fs::path key = fs::weakly_canonical(full, error);
  return error ? full : key;
}

void replace_together(std::vector<NewFile>& files) {
  const auto lock = lock_names();
  try {
    for (NewFile& file : files) {
      files.size() > 1 ? file.exchange() : file.rename();
    }
  } catch (...) {
    for (NewFile& file : files) {
      file.undo();
    }
    throw;
  }
}

}  // namespace

OutputSet::OutputSet() : state_(std::make_unique<State>()) {
  const std::scoped_lock lock(sets_mutex);
  sets().insert(sets().begin(), state_.get());
}

OutputSet::~OutputSet() {
  const std::scoped_lock lock(sets_mutex);
  std::erase(sets(), state_.get());
}

void OutputSet::add(const fs::path& path) {
  const std::scoped_lock lock(sets_mutex);
  state_->files.try_emplace(key_of(path));
}

fs::path OutputSet::held(const fs::path& path) const {
  const std::scoped_lock lock(sets_mutex);
  const auto found = state_->files.find(key_of(path));
  if (found == state_->files.end()) {
    return {};
  }
  const std::optional<NewFile>& file = found->second;
  return file ? file->contents() : fs::path();
}

void OutputSet::commit(const Progress& progress) {
  std::vector<NewFile> files;
  {
    const std::scoped_lock lock(sets_mutex);
    state_->open_files = 0;
    for (auto& entry : std::exchange(state_->files, {})) {
      if (std::optional<NewFile>& file = entry.second) {
        files.push_back(std::move(*file));
      }
    }
  }
  for (const NewFile& file : files) {
    if (files.size() > 1) {
      file.sync();
    }
    progress.check();
  }
  for (NewFile& file : files) {
    file.close();
  }
  replace_together(files);
}

void detail::deliver(NewFile file) {
  std::unique_lock lock(sets_mutex);
  const fs::path key = sets().empty() ? fs::path() : key_of(file.target());
  // Two jobs may have one path, such as a cancelled one that has not yet ended and its successor.
  std::vector<OutputSet::State*> own_first = sets();
  std::ranges::stable_partition(own_first, [](const OutputSet::State* set) {
    return set->thread == std::this_thread::get_id();
  });
  for (OutputSet::State* set : own_first) {
    if (const auto found = set->files.find(key); found != set->files.end()) {
      if (++set->open_files > most_open_files) {
        file.sync();
        file.close();
      }
      found->second.emplace(std::move(file));
      return;
    }
  }
  lock.unlock();
  file.close();
  file.rename();
}

}  // namespace moldwright
