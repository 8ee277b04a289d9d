#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <string>
#include <string_view>

#include "moldwright/core/error.hpp"

/// Numbers as a .mlod file holds them, the same on any machine.
namespace moldwright::lod::detail {

class ByteWriter {
 public:
  /// The low `size` bytes, the lowest first.
  void fixed(std::uint64_t value, int size) {
    for (int i = 0; i < size; ++i) {
      bytes.push_back(static_cast<char>(value >> (8 * i)));
    }
  }
  /// Seven bits to a byte, the lowest first. The top bit says that more follow.
  void count(std::uint64_t value) {
    for (; value >= 128; value >>= 7) {
      bytes.push_back(static_cast<char>(value | 128));
    }
    bytes.push_back(static_cast<char>(value));
  }
  /// 0, -1, 1, -2 and so on as the counts 0, 1, 2, 3.
  void difference(std::uint32_t value, std::uint32_t from) {
    count(value >= from ? 2 * std::uint64_t{value - from} : 2 * std::uint64_t{from - value} - 1);
  }
  void real(double value) { fixed(std::bit_cast<std::uint64_t>(value), 8); }

  std::string bytes;
};

/// Each function throws InputError rather than read past the end or give what is out of range.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : bytes_(bytes) {}

  static void require(bool holds) {
    if (!holds) {
      throw InputError("its contents do not add up");
    }
  }

  std::size_t left() const { return bytes_.size(); }

  std::string_view take(std::size_t size) {
    require(size <= bytes_.size());
    const std::string_view taken = bytes_.substr(0, size);
    bytes_.remove_prefix(size);
    return taken;
  }
  std::uint64_t fixed(int size) {
    std::uint64_t value = 0;
    int shift = 0;
    for (const char byte : take(size)) {
      value |= std::uint64_t{static_cast<std::uint8_t>(byte)} << shift;
      shift += 8;
    }
    return value;
  }
  /// It must be below `end`.
  std::uint32_t count(std::uint64_t end) { return checked(raw_count(), end); }
  /// A number of things that each take at least a byte of what is left.
  std::uint32_t size() { return count(left()); }
  std::uint32_t difference(std::uint32_t from, std::uint64_t end) {
    const std::uint64_t code = raw_count();
    return checked(code % 2 == 0 ? from + code / 2 : from - (code + 1) / 2, end);
  }
  double real() {
    const auto value = std::bit_cast<double>(fixed(8));
    require(std::isfinite(value));
    return value;
  }

 private:
  static std::uint32_t checked(std::uint64_t value, std::uint64_t end) {
    require(value < end && value <= UINT32_MAX);
    return static_cast<std::uint32_t>(value);
  }
  std::uint64_t raw_count() {
    std::uint64_t value = 0;
    for (int shift = 0;; shift += 7) {
      require(shift < 42);
      const auto byte = static_cast<std::uint8_t>(take(1)[0]);
      value |= std::uint64_t{byte & 127U} << shift;
      if (byte < 128) {
        return value;
      }
    }
  }

  std::string_view bytes_;
};

}  // namespace moldwright::lod::detail
