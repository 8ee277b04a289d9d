#pragma once

#include <csetjmp>

namespace moldwright::io::detail {

/// Runs calls into a C library that reports errors by `longjmp` to `jump`, and says whether they
/// all returned. The jump runs no destructors, so `calls` must hold no object that has one.
template <class Calls>
bool guarded(std::jmp_buf& jump, const Calls& calls) {
  if (setjmp(jump) != 0) {
    return false;
  }
  calls();
  return true;
}

}  // namespace moldwright::io::detail
