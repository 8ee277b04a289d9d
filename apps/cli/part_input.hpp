#pragma once

#include <filesystem>

#include "command.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::cli {

/// The argument PART of a command.
class PartInput {
 public:
  void declare(Options& options);

  const std::filesystem::path& path() const { return path_; }

  part::Part read(const Context& context) const;

 private:
  std::filesystem::path path_;
};

}  // namespace moldwright::cli
