#include <fmt/core.h>

#include "cli/files.hpp"
#include "moldwright/core/text_file.hpp"
#include "tabs.hpp"

namespace moldwright::viewer {
namespace {

constexpr std::uint64_t most_bytes = 500'000'000;
/// Browsers show no TIFF, so its heights go as gray, at most this many each way.
constexpr int most_pixels = 4096;

class PictureTab : public Tab {
 public:
  PictureTab(const Setup& setup, std::filesystem::path path)
      : setup_(setup), path_(std::move(path)) {}

  Json::Object describe() const override {
    return {{"kind", "picture"}, {"title", path_.filename().string()}};
  }

  Reply answer(const std::string& action, const Query& /*query*/, Progress& progress) override {
    if (action != "picture") {
      refuse_action(action);
    }
    progress.report("reading", 0);
    const std::string extension = cli::extension_of(path_);
    Frame head({{"extension", extension}});
    if (extension.starts_with(".tif")) {
      const io::HeightImage image = io::read_height_image(path_);
      head.add("pixels", std::vector{image.width, image.height});
      add_gray(head, image, most_pixels);
      return head;
    }
    try {
      const std::string bytes = read_bytes(path_, most_bytes);
      head.add_bytes("bytes", extension == ".dxf" ? decode_text(bytes) : bytes);
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", path_.string(), error.what()));
    }
    return head;
  }

  Recipe recipe(const Query& /*query*/) const override { return setup_.recipe("view", {path_}); }

  void record(const Recorder& keep, Progress& progress) override {
    keep("picture", answer("picture", {}, progress));
  }

 private:
  const Setup& setup_;
  std::filesystem::path path_;
};

}  // namespace

std::unique_ptr<Tab> picture_tab(const Setup& setup, const std::filesystem::path& picture) {
  return std::make_unique<PictureTab>(setup, picture);
}

}  // namespace moldwright::viewer
