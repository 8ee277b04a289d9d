#pragma once

#include <filesystem>
#include <mutex>
#include <string>
#include <vector>

#include "moldwright/io/image.hpp"
#include "reply.hpp"

namespace moldwright::viewer {

inline constexpr std::size_t most_upload_bytes = 128'000'000;

/// The textures that the page may choose from: the built-in ones, the images on the command line,
/// and uploads. It names them by their number, and never by a path. Safe to use from any thread.
class Textures {
 public:
  Textures();

  /// Returns its number.
  std::size_t offer(const std::filesystem::path& image);

  /// Keeps an image in the user's data folder, so that a command can name it after the viewer has
  /// ended. Returns its number.
  /// @throws InputError if it is no sound PNG, TIFF or JPEG; OutputError.
  std::size_t upload(const std::string& name, std::string_view bytes);

  /// For each, its "title", and in "built_in" what a built-in one brings.
  Json list() const;

  /// The value for --texture.
  /// @throws InputError if there is none of that number.
  std::string argument(std::size_t number) const;

 private:
  struct Entry {
    std::string argument;
    Json::Object fields;
  };
  std::size_t add(const std::filesystem::path& image, const std::string& title);

  mutable std::mutex mutex_;
  std::vector<Entry> entries_;
};

/// Adds the fields "width", "height" and "gray": the heights as bytes, averaged down to at most
/// `longest` pixels each way.
void add_gray(Frame& frame, const io::HeightImage& image, int longest);

}  // namespace moldwright::viewer
