#include "moldwright/core/text_file.hpp"

#include <fmt/core.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <memory>
#include <string_view>
#include <system_error>

#include "moldwright/core/error.hpp"

namespace moldwright {
namespace {

using namespace std::string_view_literals;

constexpr std::string_view byte_order_mark = "\xEF\xBB\xBF";
constexpr std::string_view no_break_space = "\xC2\xA0";

struct Encoding {
  std::size_t width = 1;  ///< Bytes in a code unit.
  bool big_endian = false;
};

/// Without a mark, wide text shows by the zeros beside its first, ASCII, characters.
Encoding detect_encoding(std::string_view bytes) {
  std::string zeros;
  for (const char byte : bytes.substr(0, 4)) {
    zeros += byte == '\0' ? '0' : 'x';
  }
  if (bytes.starts_with("\xFF\xFE\0\0"sv) || zeros == "x000") {
    return {4, false};
  }
  if (bytes.starts_with("\0\0\xFE\xFF"sv) || zeros == "000x") {
    return {4, true};
  }
  if (bytes.starts_with("\xFF\xFE") || zeros.starts_with("x0")) {
    return {2, false};
  }
  if (bytes.starts_with("\xFE\xFF") || zeros.starts_with("0x")) {
    return {2, true};
  }
  return {};
}

void append_utf8(std::string& text, std::uint32_t code) {
  const int more = code < 0x80 ? 0 : (code < 0x800 ? 1 : (code < 0x10000 ? 2 : 3));
  constexpr std::array<std::uint32_t, 4> leads{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(leads[more] | (code >> (6 * more)));
  for (int i = more - 1; i >= 0; --i) {
    text += static_cast<char>(0x80 | ((code >> (6 * i)) & 0x3F));
  }
}

std::string to_utf8(std::string_view bytes, Encoding encoding) {
  const std::size_t count = bytes.size() / encoding.width;
  const auto unit = [&](std::size_t i) {
    std::uint32_t value = 0;
    for (std::size_t k = 0; k < encoding.width; ++k) {
      const std::size_t byte = encoding.big_endian ? k : encoding.width - 1 - k;
      value = value << 8 | static_cast<unsigned char>(bytes[i * encoding.width + byte]);
    }
    return value;
  };
  std::string text;
  text.reserve(count);
  for (std::size_t i = 0; i < count; ++i) {
    std::uint32_t code = unit(i);
    if (code >> 10 == 0xD800 >> 10 && i + 1 < count && unit(i + 1) >> 10 == 0xDC00 >> 10) {
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(++i) & 0x3FF);
    }
    const bool valid = code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
    append_utf8(text, valid ? code : 0xFFFD);
  }
  return text;
}

void require_file_size(std::uint64_t size, std::uint64_t limit) {
  if (size > limit) {
    throw InputError(fmt::format("the file is over the limit of {} bytes", limit));
  }
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::uint64_t limit) {
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(std::fopen(path.c_str(), "rbe"),
                                                             std::fclose);
  if (!file) {
    throw InputError(errno == ENOENT ? "there is no such file"
                                     : std::generic_category().message(errno));
  }
  std::error_code no_size;
  const std::uint64_t known = std::filesystem::file_size(path, no_size);
  // A pipe has no size. Asking for one byte more than a file has shows its end.
  constexpr std::size_t pipe_block = 1 << 20;
  std::size_t block = no_size ? pipe_block : known + 1;
  std::string bytes;
  while (std::feof(file.get()) == 0) {
    const std::size_t before = bytes.size();
    require_file_size(before + block - 1, limit);
    bytes.resize(before + block);
    bytes.resize(before + std::fread(bytes.data() + before, 1, block, file.get()));
    if (std::ferror(file.get()) != 0) {
      throw InputError(errno == EISDIR ? "it is a folder; name a file"
                                       : std::generic_category().message(errno));
    }
    block = pipe_block;
  }
  if (bytes.empty()) {
    throw InputError("the file is empty");
  }
  return bytes;
}

std::string decode_text(std::string bytes) {
  const Encoding encoding = detect_encoding(bytes);
  std::string text = encoding.width == 1 ? std::move(bytes) : to_utf8(bytes, encoding);
  std::size_t size = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char c = text[at];
    // Files that were joined have marks in the middle too.
    if (c == byte_order_mark[0] && text.compare(at, byte_order_mark.size(), byte_order_mark) == 0) {
      at += byte_order_mark.size() - 1;
    } else if (c == no_break_space[0] && text[at + 1] == no_break_space[1]) {
      text[size++] = ' ';
      ++at;
    } else if (c != '\r') {
      text[size++] = c;
    } else if (text[at + 1] != '\n') {
      text[size++] = '\n';
    }
  }
  text.resize(size);
  text.resize(text.find_last_not_of("\0\x1A"sv) + 1);
  return text;
}

}  // namespace moldwright
