#pragma once

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "moldwright/core/team.hpp"
#include "moldwright/grain/detail/raw_file.hpp"

namespace moldwright::grain::detail {

/// The steps of a job whose results every member of a team needs. It shares out their items and,
/// with a journal, records the results, so that a later run reads them back and goes on from there.
class Ledger {
 public:
  using Work = std::function<std::string(std::size_t item)>;

  /// With no `team`, this process works alone.
  explicit Ledger(Team* team = nullptr) : team_(team != nullptr ? *team : alone_) {}

  int rank() const { return team_.rank(); }
  int size() const { return team_.size(); }

  /// Records the steps from now on in this file, and first replays those that it holds.
  /// @throws InputError if another run is using it.
  void keep_journal(const std::filesystem::path& path);
  void close_journal() { journal_.reset(); }

  /// The result of each item. It must depend on nothing but the job and the earlier steps.
  std::vector<std::string> step(std::size_t count, const Work& work);

  /// The same, but not recorded.
  std::vector<std::string> share(std::size_t count, const Work& work);

  /// What `work` gives on each member, by rank. If it throws on one, this throws on all.
  std::vector<std::string> gather(const std::function<std::string()>& work);

  /// Runs `work` on the first member, while the others wait.
  void on_first(const std::function<void()>& work);

 private:
  /// The record at `at`, if it is whole.
  std::optional<std::string> record_at(std::uint64_t at) const;

  Team alone_;
  Team& team_;
  std::optional<RawFile> journal_;
  std::uint64_t next_ = 0;      ///< Where the next step's record is, or goes.
  std::uint64_t recorded_ = 0;  ///< The end of what earlier runs recorded.
};

}  // namespace moldwright::grain::detail
