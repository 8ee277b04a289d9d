#pragma once

#include <cstdint>
#include <filesystem>
#include <string_view>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/mesh/sink.hpp"

namespace moldwright::io::detail {

/// What the mesh writers share: the file, and the checks that its header will be true and its
/// coordinates finite.
class FileSink : public mesh::Sink {
 public:
  explicit FileSink(const std::filesystem::path& path) : file_(path) {}

  void begin(const mesh::Extent& extent) final;
  void write(const mesh::Piece& piece) final;
  void finish() final;

 protected:
  /// Output is gathered in blocks of about this size, which stay in the processor's cache.
  static constexpr std::size_t block_bytes = std::size_t{1} << 18;

  virtual void write_start(const mesh::Extent& extent) = 0;

  /// Earlier pieces brought `before` vertices.
  virtual void write_piece(const mesh::Piece& piece, std::uint64_t before) = 0;

  virtual void write_end() = 0;

  AtomicFile& file() { return file_; }

  /// Refuses more `things` than the format can count.
  void require_count(std::uint64_t count, std::uint64_t most, std::string_view things) const;

  /// Throws an OutputError.
  [[noreturn]] void refuse(std::string_view cause) const;

 private:
  AtomicFile file_;
  mesh::Extent promised_;
  std::uint64_t vertices_ = 0;
  std::uint64_t triangles_ = 0;
};

}  // namespace moldwright::io::detail
