#include "textures.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include <algorithm>
#include <cstdlib>

#include "cli/files.hpp"
#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/error.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/grain/textures.hpp"

namespace moldwright::viewer {
namespace {

namespace fs = std::filesystem;

constexpr std::size_t longest_stem = 40;
/// In one run, so that a page cannot fill the disk.
constexpr std::size_t most_textures = 200;

fs::path upload_folder() {
  if (const char* data = std::getenv("XDG_DATA_HOME"); data != nullptr && data[0] == '/') {
    return fs::path(data) / "moldwright/textures";
  }
  if (const char* home = std::getenv("HOME"); home != nullptr && home[0] == '/') {
    return fs::path(home) / ".local/share/moldwright/textures";
  }
  throw OutputError("there is no folder to keep uploads in; set HOME or XDG_DATA_HOME");
}

/// Nothing of the name can lead out of the folder, and the checksum keeps different images apart.
std::string stored_name(const std::string& name, std::string_view bytes) {
  const std::string extension = cli::extension_of(name);
  if (std::ranges::count(std::array{".png", ".jpg", ".jpeg", ".tif", ".tiff"}, extension) == 0) {
    throw InputError(fmt::format("{}: a texture is a PNG, TIFF or JPEG of heights", name));
  }
  std::string stem = fs::path(name).stem().string().substr(0, longest_stem);
  std::ranges::replace_if(
      stem, [](unsigned char c) { return c > 0x7F || std::isalnum(c) == 0; }, '_');
  const auto* data = reinterpret_cast<const Bytef*>(bytes.data());
  return fmt::format("{}-{:08x}{}", stem, crc32_z(0, data, bytes.size()), extension);
}

}  // namespace

Textures::Textures() {
  for (const grain::BuiltIn& texture : grain::built_ins()) {
    entries_.push_back(
        {texture.name,
         {{"title", texture.name},
          {"built_in", Json::Object{{"description", texture.description},
                                    {"mapping", std::string(name_of(texture.mapping))},
                                    {"tile", texture.tile},
                                    {"depth", texture.depth},
                                    {"roughness", texture.roughness}}}}});
  }
}

std::size_t Textures::add(const fs::path& image, const std::string& title) {
  const std::scoped_lock lock(mutex_);
  const auto known = std::ranges::find(entries_, image.string(), &Entry::argument);
  if (known != entries_.end()) {
    return known - entries_.begin();
  }
  entries_.push_back({image.string(), {{"title", title}, {"built_in", {}}}});
  return entries_.size() - 1;
}

std::size_t Textures::offer(const fs::path& image) {
  return add(image, image.filename().string());
}

std::size_t Textures::upload(const std::string& name, std::string_view bytes) {
  if (const std::scoped_lock lock(mutex_); entries_.size() >= most_textures) {
    throw InputError(fmt::format("one run takes {} textures; start it again", most_textures));
  }
  const fs::path path = upload_folder() / stored_name(name, bytes);
  if (fs::exists(path)) {
    if (read_bytes(path, most_upload_bytes) != bytes) {
      throw InputError(fmt::format("another image is kept as {}; rename this one", path.string()));
    }
    return add(path, name);
  }
  // If the folder cannot be made, the write says why.
  std::error_code ignored;
  fs::create_directories(path.parent_path(), ignored);
  write_file(path, bytes);
  try {
    io::read_height_image(path);
  } catch (const std::exception& error) {
    fs::remove(path, ignored);
    const std::string message = error.what();
    throw InputError(message.starts_with(path.string())
                         ? name + message.substr(path.string().size())
                         : name + ": " + message);
  }
  return add(path, name);
}

Json Textures::list() const {
  const std::scoped_lock lock(mutex_);
  Json::Array all;
  for (const Entry& entry : entries_) {
    all.emplace_back(entry.fields);
  }
  return all;
}

std::string Textures::argument(std::size_t number) const {
  const std::scoped_lock lock(mutex_);
  if (number >= entries_.size()) {
    throw InputError("there is no such texture; pick one from the list");
  }
  return entries_[number].argument;
}

void add_gray(Frame& frame, const io::HeightImage& image, int longest) {
  const int block = (std::max(image.width, image.height) + longest - 1) / longest;
  const int width = (image.width + block - 1) / block;
  const int height = (image.height + block - 1) / block;
  std::vector<float> sums(static_cast<std::size_t>(width) * height);
  std::vector<float> counts(sums.size());
  for (std::size_t i = 0; i < image.values.size(); ++i) {
    const std::size_t pixel = i / image.width / block * width + i % image.width / block;
    sums[pixel] += image.values[i];
    ++counts[pixel];
  }
  std::vector<std::uint8_t> gray;
  for (std::size_t i = 0; i < sums.size(); ++i) {
    gray.push_back(static_cast<std::uint8_t>(std::lround(255 * sums[i] / counts[i])));
  }
  frame.add("width", width);
  frame.add("height", height);
  frame.add_array("gray", gray);
}

}  // namespace moldwright::viewer
