#pragma once

#include "moldwright/core/team.hpp"

/// The processes that `mpirun` or `srun` started together. Call these from the main thread, but
/// for `launched_ranks`.
namespace moldwright::cli {

struct Launch {
  int rank = 0;
  int size = 1;
};

/// What the launcher's variables say; one process if there are none, or MOLDWRIGHT_MPI is 0.
Launch launched_ranks();

/// Starts MPI if several ranks were launched, and otherwise gives null.
/// @throws InputError if this build has no MPI, or the ranks do not find each other.
Team* join_ranks();

/// If MPI was started: with a `status` of 0 it waits for the other ranks, and with any other it
/// ends them all, and this one.
void leave_ranks(int status);

}  // namespace moldwright::cli
