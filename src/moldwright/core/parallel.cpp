#include "moldwright/core/parallel.hpp"

#include <fmt/core.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <algorithm>

#include "moldwright/core/error.hpp"

namespace moldwright {

void parallel_for(std::size_t count, const std::function<void(std::size_t)>& work) {
  tbb::parallel_for(std::size_t{0}, count, work);
}

void parallel_in_order(std::size_t count,
                       const std::function<std::function<void()>(std::size_t)>& make) {
  using Result = std::function<void()>;
  std::size_t next = 0;
  const auto deal = [&](tbb::flow_control& flow) {
    if (next == count) {
      flow.stop();
    }
    return next++;
  };
  const auto finish = [](const Result& result) { result(); };
  tbb::parallel_pipeline(
      2 * static_cast<std::size_t>(tbb::this_task_arena::max_concurrency()),
      tbb::make_filter<void, std::size_t>(tbb::filter_mode::serial_in_order, deal) &
          tbb::make_filter<std::size_t, Result>(tbb::filter_mode::parallel, make) &
          tbb::make_filter<Result, void>(tbb::filter_mode::serial_in_order, finish));
}

struct ThreadLimit::Control : tbb::global_control {
  using tbb::global_control::global_control;
};

ThreadLimit::ThreadLimit(int threads) {
  if (threads < 1) {
    throw InputError(fmt::format("--threads is {}; it must be at least 1", threads));
  }
  // TBB takes memory for each thread that it may start, though it starts one for each core.
  constexpr int most_threads = 4096;
  control_ = std::make_unique<Control>(tbb::global_control::max_allowed_parallelism,
                                       static_cast<std::size_t>(std::min(threads, most_threads)));
}

ThreadLimit::~ThreadLimit() = default;

}  // namespace moldwright
