#pragma once

#include <filesystem>
#include <optional>
#include "moldwright/grain/detail/ledger.hpp"
#include "moldwright/grain/detail/pieces.hpp"

namespace moldwright::grain::detail {

/// One run from a part to its mesh. Each stage is worked out when it is first needed.
/// With a team, every member makes the same calls, but for `write`.
class Job {
 public:
  struct Setting {
    std::optional<double> tile_size;  ///< mm. With none, the mesh is one tile.
    std::filesystem::path scratch;
    Ledger& ledger;
    Progress& progress;
  };

  /// @throws InputError if an option is wrong.
  Job(const part::Part& part, std::span<const Coat> coats, Setting setting);

  /// It takes no step of the ledger.
  const Plan& plan();

  /// With a tolerance, this and all that follow take steps of the ledger.
  const Layout& layout();
  Forecast forecast();
  mesh::Extent extent(std::size_t tile);

  /// Lowers the relief until it releases and crosses nothing, and describes the result.
  Report settle();

  /// After `settle`. It takes no step of the ledger.
  void write(std::span<const std::size_t> tiles, const SinkForTile& sink_for);

 private:
  const Refinement& refinement();
  FineMesh& fine();

  const part::Part& part_;
  Setting setting_;
  Coats coats_;
  std::shared_ptr<const Carrier> carrier_;
  Shell shell_;
  Atlas atlas_;
  std::optional<Plan> plan_;
  std::optional<Refinement> refinement_;
  std::optional<Layout> layout_;
  std::optional<FineMesh> fine_;
};

}  // namespace moldwright::grain::detail
