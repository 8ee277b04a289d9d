#pragma once

#include <span>
#include <vector>
#include "moldwright/grain/detail/coating.hpp"
#include "moldwright/grain/detail/scales.hpp"
#include "moldwright/grain/grain.hpp"

namespace moldwright::grain::detail {

/// The coats of a job, checked and completed.
struct Coats {
  std::vector<Coating> list;
  std::vector<mesh::Index> of_face;  ///< `no_index` for a face with no grain.
  Scales scales;

  /// For the options that all coats share.
  const Options& common() const { return list[0].options; }
};

/// @throws InputError if an option is wrong, or the coats disagree.
Coats prepare_coats(const part::Part& part, std::span<const Coat> coats);

}  // namespace moldwright::grain::detail
