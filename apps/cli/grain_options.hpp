#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command.hpp"
#include "moldwright/grain/request.hpp"
#include "moldwright/part/part.hpp"

namespace moldwright::cli {

/// The options of `grain` that say how the image is laid, raised and faded.
class GrainOptions {
 public:
  void declare(Options& options);

  /// All but the faces, and what the texture brings.
  /// @throws InputError if an option is wrong, or would have no effect.
  grain::Options complete(const Context& context) const;

  /// The mapping that was asked for, if any.
  std::optional<grain::Mapping> mapping() const { return mapping_; }

  /// For each face, whether to grain it; empty for all.
  std::vector<bool> faces(const part::Part& part, Progress& progress) const;

 private:
  void declare_mapping(Options& options);
  void declare_draft(Options& options);

  grain::Options options_;
  std::optional<std::string> faces_;
  std::optional<grain::Mapping> mapping_;
  grain::FadeRequest fade_;
  bool keep_facets_ = false;
};

}  // namespace moldwright::cli
