#pragma once

#include <string>
#include <vector>

namespace moldwright {

/// The processes that share one job, such as the ranks under `mpirun`. Each makes the same calls
/// in the same order, from the thread that began the job. This base is a team of one.
class Team {
 public:
  virtual ~Team() = default;
  /// From 0 to `size() - 1`.
  virtual int rank() const { return 0; }
  virtual int size() const { return 1; }
  /// Waits for every member, and returns what each gave, by rank.
  virtual std::vector<std::string> exchange(std::string own) { return {std::move(own)}; }
};

}  // namespace moldwright
