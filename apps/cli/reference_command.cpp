#include "command.hpp"
#include "moldwright/language/reference.hpp"

namespace moldwright::cli {
namespace {

class Reference : public Command {
 public:
  Help help() const override {
    return {"reference", "Describe the built-ins of the .mold language", "reference | less"};
  }

  void declare(Options& /*options*/) override {}

  Report run(const Context& /*context*/) override {
    const std::string page = language::reference_page();
    return {{{"reference", page}}, page, Status::done, true};
  }
};

const Registration<Reference> registration;

}  // namespace
}  // namespace moldwright::cli
