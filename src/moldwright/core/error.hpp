#pragma once

#include <stdexcept>

namespace moldwright {

/// Base of everything that the library throws. The message names the cause and a remedy.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// A file or an option is wrong, or over a stated limit.
class InputError : public Error {
 public:
  using Error::Error;
};

/// The output could not be written. An older file of that name is untouched.
class OutputError : public Error {
 public:
  using Error::Error;
};

/// The input is sound, but the geometry has no solution.
class GeometryError : public Error {
 public:
  using Error::Error;
};

/// The job was stopped through its `Progress`.
class Cancelled : public Error {
 public:
  Cancelled() : Error("cancelled") {}
};

}  // namespace moldwright
