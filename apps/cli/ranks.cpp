#include "ranks.hpp"

#include <fmt/core.h>

#include <array>
#include <cstdlib>
#include <string_view>

#include "moldwright/core/error.hpp"
#include "moldwright/io/text.hpp"

#ifdef MOLDWRIGHT_MPI
#include <mpi.h>

#include <algorithm>
#include <chrono>
#include <limits>
#include <thread>
#endif

namespace moldwright::cli {
namespace {

int number_in(const char* variable, int otherwise) {
  const char* text = std::getenv(variable);
  return text != nullptr ? static_cast<int>(io::parse_integer(text).value_or(otherwise))
                         : otherwise;
}

constexpr const char* alone_remedy = "if each has a job of its own, set MOLDWRIGHT_MPI=0";

#ifdef MOLDWRIGHT_MPI

class MpiTeam : public Team {
 public:
  MpiTeam() {
    int granted = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &granted);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
    MPI_Comm_size(MPI_COMM_WORLD, &size_);
  }

  int rank() const override { return rank_; }
  int size() const override { return size_; }

  std::vector<std::string> exchange(std::string own) override {
    const std::vector<std::uint64_t> lengths = wait_for_all(own.size());
    // MPI counts bytes in an int, so long messages go in rounds.
    const std::uint64_t most = std::numeric_limits<int>::max() / size_;
    std::vector<std::string> all(size_);
    std::vector<int> counts(size_);
    std::vector<int> starts(size_ + 1);
    for (std::uint64_t sent = 0; sent < std::ranges::max(lengths); sent += most) {
      for (int i = 0; i < size_; ++i) {
        counts[i] = static_cast<int>(std::min(lengths[i] - all[i].size(), most));
        starts[i + 1] = starts[i] + counts[i];
      }
      std::string round(starts.back(), '\0');
      MPI_Allgatherv(own.data() + all[rank_].size(), counts[rank_], MPI_BYTE, round.data(),
                     counts.data(), starts.data(), MPI_BYTE, MPI_COMM_WORLD);
      for (int i = 0; i < size_; ++i) {
        all[i].append(round, starts[i], counts[i]);
      }
    }
    return all;
  }

 private:
  /// Gathers a number from each. A blocking call would spin, on a core that another rank could use.
  std::vector<std::uint64_t> wait_for_all(std::uint64_t own) const {
    constexpr std::chrono::microseconds nap(200);
    std::vector<std::uint64_t> all(size_);
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Iallgather(&own, 1, MPI_UINT64_T, all.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD, &request);
    for (int done = 0; MPI_Request_get_status(request, &done, MPI_STATUS_IGNORE), done == 0;) {
      std::this_thread::sleep_for(nap);
    }
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    return all;
  }

  int rank_ = 0;
  int size_ = 1;
};

#endif

}  // namespace

Launch launched_ranks() {
  // Open MPI's mpirun, other launchers that speak PMI, and a step of Slurm's srun.
  constexpr std::array<std::array<const char*, 2>, 3> launchers{
      {{"OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"},
       {"PMI_RANK", "PMI_SIZE"},
       {"SLURM_PROCID", "SLURM_STEP_NUM_TASKS"}}};
  for (const auto& [rank, size] : launchers) {
    if (number_in(size, 0) > 0 && number_in("MOLDWRIGHT_MPI", 1) != 0) {
      return {number_in(rank, 0), number_in(size, 1)};
    }
  }
  return {};
}

Team* join_ranks() {
  const int launched = launched_ranks().size;
  if (launched == 1) {
    return nullptr;
  }
#ifdef MOLDWRIGHT_MPI
  static MpiTeam team;
  if (team.size() != launched) {
    throw InputError(fmt::format(
        "{} ranks were started, but MPI finds {}; start them with Open MPI's mpirun or with srun "
        "--mpi=pmix; {}",
        launched, team.size(), alone_remedy));
  }
  return &team;
#else
  throw InputError(fmt::format(
      "{} ranks were started, but this build has no MPI; build it with Open MPI, or start one; {}",
      launched, alone_remedy));
#endif
}

void leave_ranks([[maybe_unused]] int status) {
#ifdef MOLDWRIGHT_MPI
  int started = 0;
  MPI_Initialized(&started);
  if (started != 0) {
    status == 0 ? MPI_Finalize() : MPI_Abort(MPI_COMM_WORLD, status);
  }
#endif
}

}  // namespace moldwright::cli
