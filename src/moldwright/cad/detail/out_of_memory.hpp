#pragma once

#include <Standard_OutOfMemory.hxx>
#include <new>

namespace moldwright::cad::detail {

/// A lack of memory is no fault of the file or the geometry, and must not be told as one.
inline void pass_on_out_of_memory(const Standard_Failure& error) {
  if (dynamic_cast<const Standard_OutOfMemory*>(&error) != nullptr) {
    throw std::bad_alloc();
  }
}

}  // namespace moldwright::cad::detail
