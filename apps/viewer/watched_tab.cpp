#include "stamp.hpp"
#include "tabs.hpp"

namespace moldwright::viewer {
namespace {

class WatchedTab : public Tab {
 public:
  WatchedTab(std::filesystem::path file, SharedPart part, MakeTab make)
      : file_(std::move(file)), part_(std::move(part)), make_(std::move(make)) {}

  Json::Object describe() const override { return current()->describe(); }

  Reply answer(const std::string& action, const Query& query, Progress& progress) override {
    if (action == "stamp") {
      // The part's comes last, since it grows as the files that a model reads become known.
      return Frame(Json::Object{{"stamp", stamp_of(file_) + (part_ ? part_->stamp() : "")}});
    }
    return current()->answer(action, query, progress);
  }

  Recipe recipe(const Query& query) const override { return current()->recipe(query); }

  void record(const Recorder& keep, Progress& progress) override {
    current()->record(keep, progress);
  }

 private:
  /// A request that is still at work keeps the old tab alive.
  std::shared_ptr<Tab> current() const {
    const std::scoped_lock lock(mutex_);
    if (std::string stamp = stamp_of(file_); stamp != stamp_) {
      tab_ = make_();
      stamp_ = std::move(stamp);
    }
    return tab_;
  }

  std::filesystem::path file_;
  SharedPart part_;
  MakeTab make_;

  mutable std::mutex mutex_;
  mutable std::shared_ptr<Tab> tab_;
  mutable std::string stamp_;
};

}  // namespace

std::unique_ptr<Tab> watched_tab(const std::filesystem::path& file, SharedPart part, MakeTab make) {
  return std::make_unique<WatchedTab>(file, std::move(part), std::move(make));
}

}  // namespace moldwright::viewer
