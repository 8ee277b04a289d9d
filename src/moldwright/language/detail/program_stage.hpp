#pragma once

#include "moldwright/language/detail/part_stage.hpp"
#include "moldwright/mill/sequence.hpp"

namespace moldwright::language::detail {

/// One operation of a program, as the model gave it.
struct Cut {
  mill::Options options;
  std::optional<std::string> faces;
};

/// The G-code of one or more operations.
class ProgramStage : public Stage {
 public:
  ProgramStage(Given a, const std::vector<Cut>& cuts);

  std::string_view noun() const override { return "a program"; }
  std::vector<std::string_view> extensions() const override {
    return {".nc", ".ngc", ".gcode", ".tap", ".cnc"};
  }
  void run(const Workshop& shop, Step& step) override;
  void write(const std::filesystem::path& path) const override;

  const PartStage& part() const { return part_; }
  const std::vector<mill::Options>& operations() const { return operations_; }

  /// After `run`: the planned moves of all operations, end to end.
  nc::Program moves() const;

  /// After `run`: for each operation, the moves as they are read from the very text that `write`
  /// writes, with its line numbers. One that was left out has none.
  std::vector<nc::Program> read_back(Progress& progress) const;

 private:
  const PartStage& part_;
  std::vector<mill::Options> operations_;
  std::vector<std::optional<std::string>> faces_;
  mill::SequenceResult result_;
  std::string text_;
};

}  // namespace moldwright::language::detail
