#pragma once

#include <cstring>
#include <span>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "moldwright/core/error.hpp"

namespace moldwright::grain::detail {

/// Plain values as bytes, for this same program to read back: from a disk, or on another rank.
class Packer {
 public:
  template <class T>
  Packer& put(const T& value) {
    static_assert(std::is_trivially_copyable_v<T>);
    bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    return *this;
  }
  template <class T>
  Packer& put(const std::vector<T>& values) {
    static_assert(std::is_trivially_copyable_v<T>);
    return put_text({reinterpret_cast<const char*>(values.data()), sizeof(T) * values.size()});
  }
  Packer& put_text(std::string_view text) {
    put(text.size());
    bytes += text;
    return *this;
  }

  std::string bytes;
};

/// Reads what a `Packer` wrote, in the same order. The bytes must outlive it.
class Unpacker {
 public:
  explicit Unpacker(std::string_view bytes) : left_(bytes) {}

  bool done() const { return left_.empty(); }

  template <class T>
  T get() {
    T value;
    std::memcpy(&value, take(sizeof value).data(), sizeof value);
    return value;
  }
  template <class T>
  std::vector<T> get_vector() {
    const std::string_view text = get_text();
    std::vector<T> values(text.size() / sizeof(T));
    text.copy(reinterpret_cast<char*>(values.data()), sizeof(T) * values.size());
    return values;
  }
  std::string_view get_text() { return take(get<std::size_t>()); }

 private:
  std::string_view take(std::size_t count) {
    if (count > left_.size()) {
      throw InputError(
          "the saved state of this job is damaged; remove its folder and run it again");
    }
    const std::string_view taken = left_.substr(0, count);
    left_.remove_prefix(count);
    return taken;
  }

  std::string_view left_;
};

}  // namespace moldwright::grain::detail
