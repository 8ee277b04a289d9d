#pragma once

#include "moldwright/language/detail/part_stage.hpp"
#include "moldwright/mill/sequence.hpp"

namespace moldwright::language::detail {

/// One operation of a program, as the model gave it.
struct Cut {
  mill::Options options;
  std::optional<std::string> faces;
};

/// What a program does from the call of one tool to that of another.
struct ToolPass {
  int tool = 0;
  std::vector<std::size_t> operations;
  nc::Program moves;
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

  /// After `run`: as it is read from the very text that `write` writes, with its line numbers.
  std::vector<ToolPass> read_back(Progress& progress) const;

 private:
  const PartStage& part_;
  std::vector<mill::Options> operations_;
  std::vector<std::optional<std::string>> faces_;
  mill::SequenceResult result_;
  std::string text_;
};

}  // namespace moldwright::language::detail
