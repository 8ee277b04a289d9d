#pragma once

#include <gmock/gmock.h>

#include <string>

#include "moldwright/core/error.hpp"

namespace moldwright::test {

/// Matches a call that throws an InputError which names both the file and the cause.
inline auto refuses(const std::string& file, const std::string& cause) {
  return testing::ThrowsMessage<InputError>(
      testing::AllOf(testing::HasSubstr(file), testing::HasSubstr(cause)));
}

}  // namespace moldwright::test
