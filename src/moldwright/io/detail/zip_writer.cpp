#include "moldwright/io/detail/zip_writer.hpp"

#include <initializer_list>
#include <new>
#include <utility>

namespace moldwright::io::detail {
namespace {

/// Stands for a size that is in the ZIP64 field.
constexpr std::uint64_t see_zip64 = 0xFFFFFFFF;
constexpr std::uint64_t plain_version = 20;
constexpr std::uint64_t zip64_version = 45;

/// Numbers of `bytes` bytes each, lowest byte first.
std::string fields(int bytes, std::initializer_list<std::uint64_t> values) {
  std::string result;
  for (const std::uint64_t value : values) {
    for (int i = 0; i < bytes; ++i) {
      result += static_cast<char>(value >> (8 * i));
    }
  }
  return result;
}

std::uint64_t add_to_crc(std::uint64_t crc, std::string_view text) {
  return text.empty() ? crc
                      : crc32_z(crc, reinterpret_cast<const Bytef*>(text.data()), text.size());
}

}  // namespace

Deflater::Deflater() {
  // Digits hardly repeat, so the higher levels take several times as long to save a tenth.
  constexpr int memory_level = 8;
  if (deflateInit2(&stream_, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, memory_level,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
}

Deflater::~Deflater() {
  deflateEnd(&stream_);
}

std::string_view Deflater::pack(std::string_view text, int flush) {
  crc_ = add_to_crc(crc_, text);
  stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(text.data()));
  stream_.avail_in = text.size();
  packed_.clear();
  do {
    constexpr std::size_t step = 1 << 16;
    packed_.resize(packed_.size() + step);
    stream_.next_out = reinterpret_cast<Bytef*>(packed_.data() + packed_.size() - step);
    stream_.avail_out = step;
    deflate(&stream_, flush);
  } while (stream_.avail_out == 0);
  return {packed_.data(), packed_.size() - stream_.avail_out};
}

std::pair<std::string, std::string> ZipWriter::describe(const Entry& entry) {
  constexpr std::uint64_t sizes_follow = 8;
  constexpr std::uint64_t first_of_1980 = 0x21;
  const std::string extra =
      entry.large ? fields(2, {1, 16}) + fields(8, {entry.size, entry.packed_size}) : "";
  return {fields(2, {entry.large ? zip64_version : plain_version, entry.streamed ? sizes_follow : 0,
                     entry.streamed ? std::uint64_t{Z_DEFLATED} : 0, 0, first_of_1980}) +
              fields(4, {entry.crc, entry.large ? see_zip64 : entry.packed_size,
                         entry.large ? see_zip64 : entry.size}) +
              fields(2, {entry.name.size(), extra.size()}),
          extra};
}

void ZipWriter::write_header(const Entry& entry) {
  const auto [shared, extra] = describe(entry);
  write("PK\3\4" + shared + entry.name + extra);
}

void ZipWriter::list(const Entry& entry) {
  const auto [shared, extra] = describe(entry);
  directory_ += "PK\1\2" + fields(2, {zip64_version}) + shared + fields(2, {0, 0, 0}) +
                fields(4, {0, entry.offset}) + entry.name + extra;
  ++entries_;
}

void ZipWriter::write(std::string_view bytes) {
  file_->write(bytes);
  written_ += bytes.size();
}

void ZipWriter::add(std::string_view name, std::string_view text) {
  const Entry entry{std::string(name),   written_,    false,      false,
                    add_to_crc(0, text), text.size(), text.size()};
  write_header(entry);
  write(text);
  list(entry);
}

void ZipWriter::start_last(std::string_view name, bool large) {
  last_ = {std::string(name), written_, true, large};
  write_header(last_);
  last_start_ = written_;
}

void ZipWriter::write_head(std::string_view text) {
  write(head_.pack(text, Z_NO_FLUSH));
}

void ZipWriter::write_tail(std::string_view text) {
  const std::string_view packed = tail_.pack(text, Z_NO_FLUSH);
  file_->defer(packed);
  written_ += packed.size();
}

void ZipWriter::finish() {
  // The flush ends the head on a whole byte, and then the tail's blocks simply go on from it.
  write(head_.pack({}, Z_SYNC_FLUSH));
  file_->write_deferred();
  write(tail_.pack({}, Z_FINISH));
  last_.crc = crc32_combine(head_.crc(), tail_.crc(), static_cast<z_off_t>(tail_.size()));
  last_.size = head_.size() + tail_.size();
  last_.packed_size = written_ - last_start_;
  write("PK\7\10" + fields(4, {last_.crc}) +
        fields(last_.large ? 8 : 4, {last_.packed_size, last_.size}));
  list(last_);

  const std::uint64_t start = written_;
  write(directory_);
  if (last_.large) {
    constexpr std::uint64_t record_bytes = 44;
    write("PK\6\6" + fields(8, {record_bytes}) + fields(2, {zip64_version, zip64_version}) +
          fields(4, {0, 0}) + fields(8, {entries_, entries_, directory_.size(), start}) + "PK\6\7" +
          fields(4, {0}) + fields(8, {written_}) + fields(4, {1}));
  }
  write("PK\5\6" + fields(2, {0, 0, entries_, entries_}) +
        fields(4, {directory_.size(), last_.large ? see_zip64 : start}) + fields(2, {0}));
}

}  // namespace moldwright::io::detail
