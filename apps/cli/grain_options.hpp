#pragma once

#include <optional>
#include <string>
#include <vector>

#include "command.hpp"
#include "moldwright/grain/options.hpp"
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
  /// An option of the fade, and the laws that use it.
  struct LawOption {
    std::string name;
    std::vector<grain::Fade> laws;
  };

  void declare_mapping(Options& options);
  void declare_draft(Options& options);
  grain::FadeOptions complete_fade() const;

  grain::Options options_;
  std::optional<std::string> faces_;
  std::optional<grain::Mapping> mapping_;
  std::optional<grain::Fade> law_;
  std::vector<LawOption> given_;
  double floor_percent_ = 100 * options_.fade.floor;
  bool keep_facets_ = false;
};

}  // namespace moldwright::cli
