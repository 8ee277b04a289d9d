#pragma once

#include <memory>
#include "moldwright/grain/detail/coats.hpp"
#include "moldwright/grain/detail/relief.hpp"
#include "moldwright/grain/detail/room.hpp"

namespace moldwright::grain::detail {

/// @throws InputError if it would be over a limit.
std::shared_ptr<const Carrier> make_carrier(const part::Part& part, const Coats& coats,
                                            Progress& progress);

/// All that is solved on the carrier, and so does not depend on the fine mesh: where the texture
/// goes and how much room there is. Its arguments must outlive it.
class Plan {
 public:
  Plan(const Coats& coats, const Carrier& carrier, const Shell& shell, const Atlas& atlas);
  Plan(const Plan&) = delete;
  Plan& operator=(const Plan&) = delete;

  const Coats& coats() const { return coats_; }
  const Carrier& carrier() const { return carrier_; }
  const Shell& shell() const { return shell_; }
  const Atlas& atlas() const { return atlas_; }
  const std::vector<Limit>& limits() const { return limits_; }
  const Relief& relief() const { return relief_; }
  /// By carrier triangle.
  const std::vector<double>& stretches() const { return stretches_; }
  /// The pull, if the relief is to be trimmed for it.
  std::optional<Vec3> release() const;

  /// A report with what is known before any fine vertex is made.
  Report describe() const;

 private:
  std::vector<Limit> find_limits() const;

  const Coats& coats_;
  const Carrier& carrier_;
  const Shell& shell_;
  const Atlas& atlas_;
  std::vector<Limit> limits_;
  std::vector<double> room_;
  BorderFade border_;
  Relief relief_;
  std::vector<double> stretches_;
};

}  // namespace moldwright::grain::detail
