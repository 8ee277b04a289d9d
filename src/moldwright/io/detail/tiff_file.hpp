#pragma once

#include <tiffio.h>

#include <cstdarg>
#include <cstdint>
#include <string>
#include <string_view>

namespace moldwright::io::detail {

/// The first image of a TIFF in memory. libtiff's messages become exceptions, and are not printed.
class TiffFile {
 public:
  explicit TiffFile(std::string_view bytes);
  ~TiffFile();
  TiffFile(const TiffFile&) = delete;
  TiffFile& operator=(const TiffFile&) = delete;

  TIFF* get() const { return tiff_; }

  /// `Value` must be the type that libtiff gives for the tag.
  template <class Value>
  Value field(std::uint32_t tag, Value otherwise) const {
    TIFFGetField(tiff_, tag, &otherwise);
    return otherwise;
  }

  /// Decodes a strip or a tile, which must give at least `size` bytes.
  void read_block(std::uint32_t block, std::uint8_t* out, std::size_t size);

 private:
  [[noreturn]] void fail() const;

  static tmsize_t on_read(thandle_t handle, void* out, tmsize_t size);
  static toff_t on_seek(thandle_t handle, toff_t offset, int whence);
  static int on_error(TIFF* tiff, void* handle, const char* module, const char* format,
                      std::va_list arguments);
  static int on_warning(TIFF* tiff, void* handle, const char* module, const char* format,
                        std::va_list arguments);

  std::string_view bytes_;
  std::uint64_t at_ = 0;
  bool read_past_end_ = false;
  std::string error_;
  TIFF* tiff_ = nullptr;
};

}  // namespace moldwright::io::detail
