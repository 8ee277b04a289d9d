#pragma once

#include <zlib.h>

#include <cstdint>
#include <string>
#include <string_view>

#include "moldwright/core/atomic_file.hpp"

namespace moldwright::io::detail {

/// Deflates text as it comes.
class Deflater {
 public:
  Deflater();
  ~Deflater();
  Deflater(const Deflater&) = delete;
  Deflater& operator=(const Deflater&) = delete;

  /// Returns packed bytes, which last until the next call. `flush` is zlib's.
  std::string_view pack(std::string_view text, int flush);

  std::uint64_t crc() const { return crc_; }
  std::uint64_t size() const { return stream_.total_in; }

 private:
  z_stream stream_{};
  std::uint64_t crc_ = 0;
  std::string packed_;
};

/// Writes a ZIP archive from start to end, with no dates in it, by PKWARE's APPNOTE. libzip cannot
/// serve: it pulls its data when the archive is closed, and a sink is pushed.
class ZipWriter {
 public:
  explicit ZipWriter(AtomicFile& file) : file_(&file) {}

  /// Adds a small entry.
  void add(std::string_view name, std::string_view text);

  /// Starts the last entry, which is made of a head and a tail that are written side by side.
  /// `large` says that it may pass 4 GB, and takes ZIP64, which not every program reads.
  void start_last(std::string_view name, bool large);
  void write_head(std::string_view text);
  void write_tail(std::string_view text);

  /// Ends the last entry and the archive.
  void finish();

 private:
  struct Entry {
    std::string name;
    std::uint64_t offset = 0;
    bool streamed = false;  ///< Deflated, with its sizes after its data.
    bool large = false;
    std::uint64_t crc = 0;
    std::uint64_t packed_size = 0;
    std::uint64_t size = 0;
  };

  /// The fields that the local header and the directory share, and the extra field after the name.
  static std::pair<std::string, std::string> describe(const Entry& entry);

  void write_header(const Entry& entry);
  void list(const Entry& entry);
  void write(std::string_view bytes);

  AtomicFile* file_;
  std::uint64_t written_ = 0;  ///< With what is deferred.
  std::string directory_;
  std::uint64_t entries_ = 0;
  Entry last_;
  std::uint64_t last_start_ = 0;
  Deflater head_;
  Deflater tail_;
};

}  // namespace moldwright::io::detail
