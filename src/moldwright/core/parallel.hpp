#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <memory>

namespace moldwright {

/// Calls `work(i)` for each i below `count`, on any thread and in any order. Rethrows what it
/// throws. To get the same bytes on any number of threads, write to slot i and combine afterward.
void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work);

/// As `parallel_for`, for light work: one task does `block` calls in a row.
template <class Work>
void parallel_in_blocks(std::size_t count, std::size_t block, const Work& work) {
  parallel_for((count + block - 1) / block, [&](std::size_t at) {
    for (std::size_t i = at * block; i < std::min(count, (at + 1) * block); ++i) {
      work(i);
    }
  });
}

/// Calls `make(i)` on any thread, and then the function that it returned: one at a time, in the
/// order of i. Only a few results wait at once, so memory does not grow with `count`.
void parallel_in_order(std::size_t count,
                       const std::function<std::function<void()>(std::size_t)>& make);

/// Limits the library's threads for as long as it lives.
class ThreadLimit {
 public:
  /// @throws InputError if `threads` is below 1.
  explicit ThreadLimit(int threads);
  ~ThreadLimit();
  ThreadLimit(const ThreadLimit&) = delete;
  ThreadLimit& operator=(const ThreadLimit&) = delete;

 private:
  struct Control;
  std::unique_ptr<Control> control_;
};

}  // namespace moldwright
