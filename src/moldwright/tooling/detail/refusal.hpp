#pragma once

#include <string>

#include "moldwright/core/vec.hpp"

namespace moldwright::tooling::detail {

/// How each fault of the parting line begins.
inline const std::string not_flat = "the parting line is not flat";

/// Why there is no cavity. It is thrown where the pull is +z, and `cavity` puts the place into the
/// part's own coordinates, between the two texts.
struct Refusal : std::exception {
  Refusal(std::string what_is_wrong, Vec3 where, std::string what_to_do)
      : fault(std::move(what_is_wrong)), place(where), remedy(std::move(what_to_do)) {}

  std::string fault;
  Vec3 place;
  std::string remedy;
};

}  // namespace moldwright::tooling::detail
