#include "moldwright/io/detail/zip_reader.hpp"

#include <zip.h>

#include <algorithm>

#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/limits.hpp"

namespace moldwright::io::detail {
namespace {

[[noreturn]] void fail_damaged(std::string_view cause) {
  throw InputError(fmt::format("the archive cannot be unpacked ({}); export it again", cause));
}

}  // namespace

ZipReader::ZipReader(std::string_view bytes)
    : archive_(nullptr, zip_discard), packed_bytes_(bytes.size()) {
  if (!bytes.starts_with("PK")) {
    throw InputError("it is not a 3MF file: it is no ZIP archive");
  }
  zip_error_t error;
  zip_error_init(&error);
  zip_source_t* const source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, &error);
  archive_.reset(zip_open_from_source(source, ZIP_RDONLY, &error));
  const int code = zip_error_code_zip(&error);
  const std::string cause = zip_error_strerror(&error);
  zip_error_fini(&error);
  if (!archive_) {
    zip_source_free(source);
    if (code == ZIP_ER_NOZIP) {
      fail_cut_off("the archive has no directory at its end");
    }
    fail_damaged(cause);
  }
}

bool ZipReader::has(const std::string& name) const {
  return zip_name_locate(archive_.get(), name.c_str(), ZIP_FL_NOCASE) >= 0;
}

void ZipReader::read(const std::string& name, const std::function<void(std::string_view)>& take) {
  zip_stat_t entry;
  if (zip_stat(archive_.get(), name.c_str(), ZIP_FL_NOCASE, &entry) != 0) {
    throw InputError(fmt::format("the archive has no part {}", quote(name)));
  }
  const std::uint64_t limit = std::clamp(limits::archive_ratio * packed_bytes_,
                                         limits::any_archive_bytes, limits::file_bytes);
  unpacked_bytes_ += std::min(entry.size, UINT64_MAX - unpacked_bytes_);
  require_within(unpacked_bytes_, limit, "unpacked bytes");

  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(
      zip_fopen_index(archive_.get(), entry.index, 0), zip_fclose);
  if (!file) {
    fail_damaged(zip_strerror(archive_.get()));
  }
  std::string block(std::size_t{1} << 18, '\0');
  std::uint64_t total = 0;
  while (const zip_int64_t count = zip_fread(file.get(), block.data(), block.size())) {
    if (count < 0) {
      fail_damaged(zip_file_strerror(file.get()));
    }
    total += count;
    if (total > entry.size) {
      fail_damaged("a part is larger than it says");
    }
    take({block.data(), static_cast<std::size_t>(count)});
  }
}

}  // namespace moldwright::io::detail
