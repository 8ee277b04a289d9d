#include <fmt/compile.h>

#include <array>
#include <limits>

#include "moldwright/io/detail/file_sink.hpp"
#include "moldwright/io/detail/mesh_formats.hpp"
#include "moldwright/io/detail/zip_writer.hpp"

namespace moldwright::io::detail {
namespace {

constexpr std::string_view content_types = R"(<?xml version="1.0" encoding="UTF-8"?>
<Types xmlns="http://schemas.openxmlformats.org/package/2006/content-types">
<Default Extension="rels" ContentType="application/vnd.openxmlformats-package.relationships+xml"/>
<Default Extension="model" ContentType="application/vnd.ms-package.3dmanufacturing-3dmodel+xml"/>
</Types>
)";

constexpr std::string_view relationships = R"(<?xml version="1.0" encoding="UTF-8"?>
<Relationships xmlns="http://schemas.openxmlformats.org/package/2006/relationships">
<Relationship Target="/3D/3dmodel.model" Id="rel0"
 Type="http://schemas.microsoft.com/3dmanufacturing/2013/01/3dmodel"/>
</Relationships>
)";

constexpr std::string_view model_start = R"(<?xml version="1.0" encoding="UTF-8"?>
<model unit="millimeter" xmlns="http://schemas.microsoft.com/3dmanufacturing/core/2015/02">
<metadata name="Application">Moldwright</metadata>
<resources>
<object id="1" type="model">
<mesh>
<vertices>
)";

constexpr std::string_view model_end = R"(</triangles>
</mesh>
</object>
</resources>
<build>
<item objectid="1"/>
</build>
</model>
)";

/// The longest lines.
constexpr std::uint64_t vertex_bytes = 100;
constexpr std::uint64_t triangle_bytes = 64;

/// What they deflate to at worst: a digit carries under half a byte.
constexpr std::uint64_t packed_vertex_bytes = 34;
constexpr std::uint64_t packed_triangle_bytes = 16;

class ThreeMfWriter : public FileSink {
 public:
  using FileSink::FileSink;

 private:
  void write_start(const mesh::Extent& extent) override {
    require_count(extent.vertices, std::numeric_limits<std::int32_t>::max(), "vertices");
    require_count(extent.triangles, std::numeric_limits<std::int32_t>::max(), "triangles");
    // The triangles are on the disk twice while they are moved behind the last vertex.
    file().require_space(packed_vertex_bytes * extent.vertices +
                         2 * packed_triangle_bytes * extent.triangles);
    const std::uint64_t most_bytes =
        vertex_bytes * extent.vertices + triangle_bytes * extent.triangles + block_bytes;
    zip_.add("[Content_Types].xml", content_types);
    zip_.add("_rels/.rels", relationships);
    zip_.start_last("3D/3dmodel.model", most_bytes > std::numeric_limits<std::uint32_t>::max());
  }

  /// A number gets the fewest digits that read back as the same double.
  void write_piece(const mesh::Piece& piece, std::uint64_t before) override {
    std::array<char, vertex_bytes> line{};
    for (std::size_t v = 0; v < piece.new_vertices(); ++v) {
      const Vec3 p = piece.mesh.vertices[v];
      vertices_.append(
          line.data(),
          fmt::format_to(line.data(), FMT_COMPILE("<vertex x=\"{}\" y=\"{}\" z=\"{}\"/>\n"), p.x,
                         p.y, p.z));
      if (vertices_.size() >= block_bytes) {
        zip_.write_head(vertices_);
        vertices_.clear();
      }
    }
    for (const auto& [a, b, c] : piece.mesh.triangles) {
      triangles_.append(
          line.data(),
          fmt::format_to(line.data(), FMT_COMPILE("<triangle v1=\"{}\" v2=\"{}\" v3=\"{}\"/>\n"),
                         piece.number(a, before), piece.number(b, before),
                         piece.number(c, before)));
      if (triangles_.size() >= block_bytes) {
        zip_.write_tail(triangles_);
        triangles_.clear();
      }
    }
  }

  void write_end() override {
    zip_.write_head(vertices_);
    zip_.write_tail(triangles_.append(model_end));
    zip_.finish();
  }

  ZipWriter zip_{file()};
  std::string vertices_{model_start};
  std::string triangles_ = "</vertices>\n<triangles>\n";
};

}  // namespace

std::unique_ptr<mesh::Sink> three_mf_writer(const std::filesystem::path& path) {
  return std::make_unique<ThreeMfWriter>(path);
}

}  // namespace moldwright::io::detail
