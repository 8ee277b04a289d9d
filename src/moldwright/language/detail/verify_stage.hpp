#pragma once

#include "moldwright/language/detail/program_stage.hpp"
#include "moldwright/verify/verify.hpp"

namespace moldwright::language::detail {

/// Checks each operation of a program with its own tool. Its mesh is the stock that they all leave.
class VerifyStage : public PartStage {
 public:
  explicit VerifyStage(Given a);

  bool is_check() const override { return true; }
  void run(const Workshop& shop, Step& step) override;

 private:
  const ProgramStage& program_;
  const PartStage& part_;
  std::vector<verify::Options> options_;  ///< For each operation.
};

}  // namespace moldwright::language::detail
