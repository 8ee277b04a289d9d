#include "moldwright/lod/model.hpp"

#include <fmt/core.h>
#include <zlib.h>
#include <zstd.h>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/text_file.hpp"
#include "moldwright/lod/detail/bytes.hpp"
#include "moldwright/lod/detail/packing.hpp"

namespace moldwright::lod {
namespace {

/// The line ends and the end-of-file mark show a transfer as text.
constexpr std::string_view signature = "MLOD\r\n\x1a\n";
constexpr std::uint32_t version = 1;
constexpr std::size_t header_size = signature.size() + 4;
constexpr int checksum_size = 4;
constexpr int compression_level = 3;

constexpr std::uint64_t most_file_bytes = 2'000'000'000;

/// Contents may be this many times their packed size, or else `any_contents` bytes.
constexpr std::uint64_t most_ratio = 1000;
constexpr std::uint64_t any_contents = 100'000'000;
constexpr std::uint64_t most_contents = 4'000'000'000;

std::uint32_t checksum(std::string_view bytes) {
  return crc32_z(0, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size());
}

std::string unpacked(std::string_view packed) {
  const std::uint64_t size = ZSTD_getFrameContentSize(packed.data(), packed.size());
  detail::ByteReader::require(size <=
                              std::clamp(most_ratio * packed.size(), any_contents, most_contents));
  std::string contents(size, 0);
  detail::ByteReader::require(
      ZSTD_decompress(contents.data(), size, packed.data(), packed.size()) == size);
  return contents;
}

/// The number after the signature, or 0 if there is none.
std::uint64_t version_of(std::string_view bytes) {
  const bool has_one = bytes.starts_with(signature) && bytes.size() >= header_size;
  return has_one ? detail::ByteReader(bytes.substr(signature.size())).fixed(4) : 0;
}

detail::History history_in(std::string_view bytes) {
  if (!bytes.starts_with(signature.substr(0, 4))) {
    throw InputError("it is not a .mlod file; make one with simplify");
  }
  if (version_of(bytes) > version) {
    throw InputError(fmt::format(
        "it is of version {}, which is newer than version {} that this Moldwright reads; update "
        "Moldwright, or simplify the part again",
        version_of(bytes), version));
  }
  try {
    const std::size_t end = bytes.size() - checksum_size;
    if (version_of(bytes) != version || end < header_size ||
        detail::ByteReader(bytes.substr(end)).fixed(checksum_size) !=
            checksum(bytes.substr(0, end))) {
      throw InputError("its checksum is wrong, as if it were cut off or changed");
    }
    return detail::unpack(unpacked(bytes.substr(header_size, end - header_size)));
  } catch (const InputError& error) {
    throw InputError(fmt::format(
        "the file is damaged: {}; copy it again, or simplify the part again", error.what()));
  }
}

}  // namespace

Purpose parse_purpose(std::string_view name) {
  if (name != "display" && name != "fem") {
    throw InputError(fmt::format("the purpose '{}' is unknown; give display or fem", name));
  }
  return name == "fem" ? Purpose::fem : Purpose::display;
}

std::string_view name_of(Purpose purpose) {
  return purpose == Purpose::fem ? "fem" : "display";
}

const std::vector<Feature>& Model::features() const {
  return history_->features;
}

Purpose Model::purpose() const {
  return history_->purpose;
}

std::size_t Model::input_triangles() const {
  return history_->input_triangles();
}

std::size_t write_model(const std::filesystem::path& path, const Model& model) {
  const std::string contents = detail::pack(model.history());
  detail::ByteWriter out{std::string(signature)};
  out.fixed(version, 4);
  const std::size_t room = ZSTD_compressBound(contents.size());
  out.bytes.resize(header_size + room);
  const std::size_t size = ZSTD_compress(&out.bytes[header_size], room, contents.data(),
                                         contents.size(), compression_level);
  if (ZSTD_isError(size) != 0) {
    throw OutputError(fmt::format("cannot write {}: {}", path.string(), ZSTD_getErrorName(size)));
  }
  out.bytes.resize(header_size + size);
  out.fixed(checksum(out.bytes), checksum_size);
  write_file(path, out.bytes);
  return out.bytes.size();
}

Model read_model(const std::filesystem::path& path) {
  try {
    return Model(std::make_shared<detail::History>(history_in(read_bytes(path, most_file_bytes))));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  } catch (const std::bad_alloc&) {
    throw InputError(fmt::format("{}: there is not enough memory to read it", path.string()));
  }
}

}  // namespace moldwright::lod
