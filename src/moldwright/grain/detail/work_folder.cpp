#include "moldwright/grain/detail/work_folder.hpp"

#include <fmt/core.h>
#include <unistd.h>
#include <xxhash.h>

#include <cerrno>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/grain/detail/packed.hpp"

namespace moldwright::grain::detail {
namespace {

namespace fs = std::filesystem;

constexpr const char* progress_name = "progress";
constexpr const char* journal_name = "journal";
/// Far over what a receipt takes.
constexpr std::uint64_t receipt_bytes = 4096;

[[noreturn]] void refuse(const fs::path& folder, std::string_view reason) {
  throw InputError(fmt::format("cannot write tiles to {}: {}", folder.string(), reason));
}

void require_done(const fs::path& path, const std::error_code& error) {
  if (error) {
    throw OutputError(fmt::format("cannot make or remove {}: {}", path.string(), error.message()));
  }
}

/// What an `AtomicFile` leaves if it is killed on a file system that has no nameless files.
bool is_temporary(const fs::path& path) {
  return path.filename().string().starts_with(".moldwright-") && path.extension() == ".tmp";
}

/// Whether a run that was killed before it wrote its first manifest could have left this entry.
bool is_first_trace(const fs::directory_entry& entry) {
  if (entry.path().filename() != progress_name || !entry.is_directory() || entry.is_symlink()) {
    return is_temporary(entry.path());
  }
  return std::ranges::all_of(fs::directory_iterator(entry), [](const fs::directory_entry& inner) {
    return inner.path().filename() == journal_name && inner.is_regular_file() &&
           inner.file_size() == 0;
  });
}

void require_writable(const fs::path& folder, const fs::path& place) {
  if (::access(place.c_str(), R_OK | W_OK | X_OK) != 0) {
    refuse(folder, std::generic_category().message(errno) + "; choose another folder");
  }
}

fs::path receipt_path(const fs::path& folder, const io::Tile& tile) {
  return folder / progress_name / (tile.file + ".done");
}

std::string sealed(const std::string& bytes) {
  return Packer().put(XXH3_64bits(bytes.data(), bytes.size())).bytes + bytes;
}

}  // namespace

fs::path place_of(const fs::path& folder) {
  std::error_code error;
  return fs::exists(folder, error) ? folder
                                   : fs::absolute(folder / "", error).parent_path().parent_path();
}

std::optional<io::Manifest> earlier_run(const fs::path& folder) {
  std::error_code error;
  const fs::file_status status = fs::status(folder, error);
  if (!fs::status_known(status)) {
    refuse(folder, error.message() + "; choose another name");
  }
  if (!fs::exists(status)) {
    const fs::path parent = place_of(folder);
    if (!fs::is_directory(parent, error)) {
      refuse(folder, fmt::format("there is no folder {}; make it first", parent.string()));
    }
    require_writable(folder, parent);
    return std::nullopt;
  }
  if (!fs::is_directory(status)) {
    refuse(folder, "it is a file; name a new or empty folder");
  }
  require_writable(folder, folder);
  if (fs::exists(folder / io::manifest_name, error)) {
    return io::read_manifest(folder);
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    if (!is_first_trace(entry)) {
      refuse(folder, fmt::format("it holds other files, such as {}; name a new or empty folder",
                                 entry.path().filename().string()));
    }
  }
  return std::nullopt;
}

std::optional<io::Manifest> earlier_run(const fs::path& folder, const std::string& job) {
  std::optional<io::Manifest> earlier = earlier_run(folder);
  if (earlier && earlier->job != job) {
    refuse(folder, fmt::format("it holds {} tiles of another job: the part, the image, an option "
                               "or the program's version differs; repeat that job's command, name "
                               "another folder, or remove this one",
                               earlier->complete ? "the" : "unfinished"));
  }
  return earlier;
}

WorkFolder::WorkFolder(fs::path folder, io::Manifest manifest, Ledger& ledger)
    : folder_(std::move(folder)), manifest_(std::move(manifest)), ledger_(ledger) {
  ledger_.on_first([&] {
    earlier_run(folder_, manifest_.job);
    std::error_code error;
    made_folder_ = fs::create_directory(folder_, error);
    require_done(folder_, error);
    fs::create_directory(folder_ / progress_name, error);
    require_done(folder_ / progress_name, error);
  });
  ledger_.keep_journal(folder_ / progress_name / journal_name);
  // Only now, with the journal claimed, can no other run change the folder.
  ledger_.on_first([&] {
    resumes_ = earlier_run(folder_, manifest_.job).has_value();
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_)) {
      if (std::error_code ignored; is_temporary(entry.path())) {
        fs::remove(entry.path(), ignored);
      }
    }
    if (!resumes_) {
      io::write_manifest(folder_, manifest_);
    }
  });
  ledger_.gather([&] {
    const std::optional<io::Manifest> seen = earlier_run(folder_, manifest_.job);
    if (!seen) {
      refuse(folder_, "the ranks do not all see the same folder; name one on a shared disk");
    }
    for (const io::Tile& tile : seen->tiles) {
      listed_[tile.file] = tile;
    }
    return std::string();
  });
}

std::optional<io::Tile> WorkFolder::receipt(const io::Tile& tile) const {
  io::Tile result = tile;
  try {
    const std::string bytes = read_bytes(receipt_path(folder_, tile), receipt_bytes);
    Unpacker reader(bytes);
    reader.get<std::uint64_t>();
    result.bounds = reader.get<Box>();
    result.checksum = reader.get_text();
    if (bytes == sealed(bytes.substr(sizeof(std::uint64_t)))) {
      return result;
    }
  } catch (const InputError&) {
    // With no receipt that can be read, the manifest may still know the tile.
    result = tile;
  }
  const auto found = listed_.find(tile.file);
  if (found == listed_.end()) {
    return std::nullopt;
  }
  result.bounds = found->second.bounds;
  result.checksum = found->second.checksum;
  return result;
}

void WorkFolder::record(const io::Tile& tile) const {
  write_file(receipt_path(folder_, tile),
             sealed(Packer().put(tile.bounds).put_text(tile.checksum).bytes));
}

void WorkFolder::abandon() {
  ledger_.close_journal();
  if (std::error_code ignored; ledger_.rank() == 0 && (!resumes_ || !listed_.empty())) {
    fs::remove_all(folder_ / progress_name, ignored);
    if (!resumes_) {
      fs::remove(folder_ / io::manifest_name, ignored);
    }
    if (made_folder_) {
      fs::remove(folder_, ignored);
    }
  }
}

void WorkFolder::finish(std::vector<io::Tile> tiles, bool closed) {
  manifest_.tiles = std::move(tiles);
  manifest_.closed = closed;
  manifest_.complete = true;
  ledger_.on_first([&] {
    io::write_manifest(folder_, manifest_);
    // A network disk cannot remove a file that is open.
    ledger_.close_journal();
    std::error_code error;
    fs::remove_all(folder_ / progress_name, error);
    require_done(folder_ / progress_name, error);
  });
}

}  // namespace moldwright::grain::detail
