#include "moldwright/io/detail/tiff_file.hpp"

#include <algorithm>
#include <array>
#include <cstdio>

#include "moldwright/io/detail/reading.hpp"

namespace moldwright::io::detail {

TiffFile::TiffFile(std::string_view bytes) : bytes_(bytes) {
  TIFFOpenOptions* const options = TIFFOpenOptionsAlloc();
  if (options == nullptr) {
    throw std::bad_alloc();
  }
  TIFFOpenOptionsSetErrorHandlerExtR(options, on_error, this);
  TIFFOpenOptionsSetWarningHandlerExtR(options, on_warning, this);
  const auto on_write = [](thandle_t, void*, tmsize_t) -> tmsize_t { return -1; };
  const auto on_close = [](thandle_t) { return 0; };
  const auto on_size = [](thandle_t handle) -> toff_t {
    return static_cast<TiffFile*>(handle)->bytes_.size();
  };
  tiff_ = TIFFClientOpenExt("TIFF", "rm", this, on_read, on_write, on_seek, on_close, on_size,
                            nullptr, nullptr, options);
  TIFFOpenOptionsFree(options);
  if (tiff_ == nullptr) {
    fail();
  }
}

TiffFile::~TiffFile() {
  TIFFClose(tiff_);
}

void TiffFile::read_block(std::uint32_t block, std::uint8_t* out, std::size_t size) {
  error_.clear();
  const std::uint64_t start = TIFFGetStrileOffset(tiff_, block);
  read_past_end_ = start + TIFFGetStrileByteCount(tiff_, block) > bytes_.size();
  const auto read = TIFFIsTiled(tiff_) != 0 ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
  const auto wanted = static_cast<tmsize_t>(size);
  if (read(tiff_, block, out, wanted) != wanted || !error_.empty()) {
    fail();
  }
}

void TiffFile::fail() const {
  if (read_past_end_) {
    fail_cut_off("a part of the TIFF lies past its end");
  }
  throw InputError(
      fmt::format("the TIFF is damaged or of a rare kind ({}); save it again as PNG", error_));
}

tmsize_t TiffFile::on_read(thandle_t handle, void* out, tmsize_t size) {
  auto& self = *static_cast<TiffFile*>(handle);
  const std::size_t start = std::min<std::uint64_t>(self.at_, self.bytes_.size());
  const auto count = static_cast<tmsize_t>(self.bytes_.copy(static_cast<char*>(out), size, start));
  self.at_ += count;
  self.read_past_end_ = self.read_past_end_ || count < size;
  return count;
}

toff_t TiffFile::on_seek(thandle_t handle, toff_t offset, int whence) {
  auto& self = *static_cast<TiffFile*>(handle);
  const toff_t base = whence == SEEK_CUR ? self.at_ : (whence == SEEK_END ? self.bytes_.size() : 0);
  return self.at_ = base + offset;
}

int TiffFile::on_error(TIFF* /*tiff*/, void* handle, const char* /*module*/, const char* format,
                       std::va_list arguments) {
  std::array<char, 200> message{};
  std::vsnprintf(message.data(), message.size(), format, arguments);
  static_cast<TiffFile*>(handle)->error_ = message.data();
  return 1;
}

/// Warnings are about tags that it does not know, except from the decoders that make up pixels.
int TiffFile::on_warning(TIFF* tiff, void* handle, const char* module, const char* format,
                         std::va_list arguments) {
  const std::string_view source = module != nullptr ? module : "";
  if (source == "JPEGLib" || source.starts_with("Fax")) {
    on_error(tiff, handle, module, format, arguments);
  }
  return 1;
}

}  // namespace moldwright::io::detail
