#include "moldwright/mill/detail/pass.hpp"

#include <atomic>

#include "moldwright/core/parallel.hpp"

namespace moldwright::mill::detail {

double length_of(const Pass& pass) {
  double length = 0;
  for (std::size_t i = 1; i < pass.size(); ++i) {
    length += distance(pass[i - 1], pass[i]);
  }
  return length;
}

Pass started_at(const Pass& loop, std::size_t first) {
  const auto start = loop.begin() + static_cast<std::ptrdiff_t>(first);
  Pass result(start, loop.end() - 1);
  result.insert(result.end(), loop.begin(), start + 1);
  return result;
}

std::vector<Pass> gather(const Setup& setup, std::string_view stage, std::size_t count,
                         const std::function<std::vector<Pass>(std::size_t)>& make) {
  std::vector<std::vector<Pass>> made(count);
  std::atomic<std::size_t> done = 0;
  parallel_for(count, [&](std::size_t i) {
    made[i] = make(i);
    setup.progress.report(stage, static_cast<double>(++done) / static_cast<double>(count));
  });
  std::vector<Pass> passes;
  for (std::vector<Pass>& some : made) {
    std::ranges::move(some, std::back_inserter(passes));
  }
  return passes;
}

}  // namespace moldwright::mill::detail
