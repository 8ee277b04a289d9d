#include <fmt/core.h>

#include "moldwright/core/text_file.hpp"
#include "tabs.hpp"

namespace moldwright::viewer {
namespace {

constexpr std::uint64_t most_bytes = 50'000'000;

class ReportTab : public Tab {
 public:
  ReportTab(const Setup& setup, std::filesystem::path path)
      : setup_(setup), path_(std::move(path)) {}

  Json::Object describe() const override {
    return {{"kind", "report"}, {"title", path_.filename().string()}};
  }

  Reply answer(const std::string& action, const Query& /*query*/, Progress& /*progress*/) override {
    if (action != "report") {
      refuse_action(action);
    }
    Frame head;
    try {
      head.add_bytes("text", decode_text(read_bytes(path_, most_bytes)));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", path_.string(), error.what()));
    }
    return head;
  }

  Recipe recipe(const Query& /*query*/) const override { return setup_.recipe("view", {path_}); }

  void record(const Recorder& keep, Progress& progress) override {
    keep("report", answer("report", {}, progress));
  }

 private:
  const Setup& setup_;
  std::filesystem::path path_;
};

}  // namespace

std::unique_ptr<Tab> report_tab(const Setup& setup, const std::filesystem::path& report) {
  return std::make_unique<ReportTab>(setup, report);
}

}  // namespace moldwright::viewer
