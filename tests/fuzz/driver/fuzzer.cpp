// libFuzzer's way into the target that MOLDWRIGHT_TARGET names.

#include <array>
#include <cstdint>
#include <cstdlib>
#include <new>
#include <random>

#include "fuzz/targets.hpp"
#include "moldwright/core/parallel.hpp"

namespace {

[[maybe_unused]] bool is_in_target = false;

/// The number or the name at a random place, or after it.
std::string_view any_word(std::string_view text, std::string_view letters,
                          std::minstd_rand& random) {
  const std::size_t inside = text.find_first_of(letters, random() % text.size());
  if (inside == std::string_view::npos) {
    return text.substr(text.size());
  }
  const std::size_t first = text.find_last_not_of(letters, inside) + 1;
  return text.substr(first, text.find_first_not_of(letters, inside) - first);
}

}  // namespace

extern "C" std::size_t LLVMFuzzerMutate(std::uint8_t* data, std::size_t size, std::size_t most);

// Most changes to single bytes break a text's syntax, so half of all changes swap a whole word.
extern "C" std::size_t LLVMFuzzerCustomMutator(std::uint8_t* data, std::size_t size,
                                               std::size_t most, unsigned seed) {
  std::minstd_rand random(seed);
  if (size == 0 || random() % 2 == 0) {
    return LLVMFuzzerMutate(data, size, most);
  }
  constexpr std::array extremes{"0",       "-1",   "1",      "0.0001", "360",
                                "9999999", "1e-9", "1e-300", "1e308"};
  const std::string_view text(reinterpret_cast<const char*>(data), size);
  const auto kind = random() % 3;
  const std::string_view letters = kind == 0 ? "abcdefghijklmnopqrstuvwxyz_" : "0123456789.";
  const std::string_view old = any_word(text, letters, random);
  std::string changed(text);
  changed.replace(
      old.data() - text.data(), old.size(),
      kind == 1 ? extremes[random() % extremes.size()] : any_word(text, letters, random));
  return changed.copy(reinterpret_cast<char*>(data), most);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  static const moldwright::ThreadLimit one_thread(1);
  is_in_target = true;
  moldwright::fuzz::MOLDWRIGHT_TARGET({reinterpret_cast<const char*>(data), size});
  is_in_target = false;
  return 0;
}

// A small image may unpack to gigabytes by right, so its fuzzer acts as if memory were short.
#ifdef MOLDWRIGHT_MOST_BYTES
void* operator new(std::size_t size) {
  void* const memory = !is_in_target || size <= MOLDWRIGHT_MOST_BYTES ? std::malloc(size) : nullptr;
  return memory != nullptr ? memory : throw std::bad_alloc();
}
void* operator new[](std::size_t size) {
  return operator new(size);
}
void* operator new(std::size_t size, const std::nothrow_t& /*tag*/) noexcept {
  return std::malloc(size);
}
void operator delete(void* memory) noexcept {
  std::free(memory);
}
void operator delete[](void* memory) noexcept {
  std::free(memory);
}
void operator delete[](void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}
void operator delete(void* memory, std::size_t /*size*/) noexcept {
  std::free(memory);
}
#endif
