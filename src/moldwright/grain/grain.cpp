#include "moldwright/grain/grain.hpp"

#include "moldwright/grain/detail/job.hpp"

namespace moldwright::grain {

Report apply(const part::Part& part, std::span<const Coat> coats, mesh::Sink& sink,
             const RunOptions& run, Progress& progress) {
  detail::Ledger alone;
  detail::Job job(part, coats, {std::nullopt, run.scratch, alone, progress});
  const Forecast size = job.forecast();
  if (run.announce) {
    run.announce(size);
  }
  sink.begin(job.extent(0));
  Report report = job.settle();
  job.write(std::array<std::size_t, 1>{0},
            [&](std::size_t /*tile*/) -> mesh::Sink& { return sink; });
  return report;
}

Forecast forecast(const part::Part& part, std::span<const Coat> coats,
                  std::optional<double> tile_size, Progress& progress) {
  detail::Ledger alone;
  return detail::Job(part, coats, {tile_size, {}, alone, progress}).forecast();
}

Report apply(const part::Part& part, const io::HeightImage& image, const Options& options,
             mesh::Sink& sink, Progress& progress) {
  const Coat coat{image, options};
  return apply(part, {&coat, 1}, sink, {}, progress);
}

Result apply(const part::Part& part, const io::HeightImage& image, const Options& options,
             Progress& progress) {
  mesh::Collector collector;
  Report report = apply(part, image, options, collector, progress);
  return {std::move(collector.mesh), std::move(report)};
}

}  // namespace moldwright::grain
