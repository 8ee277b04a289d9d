#include <gtest/gtest.h>

#include <cstring>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/io/detail/zip_reader.hpp"
#include "moldwright/io/detail/zip_writer.hpp"
#include "moldwright/io/mesh_file.hpp"
#include "refusal.hpp"
#include "support/scratch.hpp"
#include "support/shapes.hpp"

namespace moldwright::io {
namespace {

using mesh::Index;
using mesh::Mesh;

auto fails(const std::string& cause) {
  return testing::ThrowsMessage<OutputError>(testing::HasSubstr(cause));
}

Mesh moved(Mesh mesh, Vec3 by) {
  for (Vec3& vertex : mesh.vertices) {
    vertex += by;
  }
  return mesh;
}

/// The first piece brings the first half of the vertices, and the second borrows them all.
void send_in_pieces(const Mesh& whole, mesh::Sink& sink) {
  const auto count = static_cast<Index>(whole.vertices.size());
  const Index half = count / 2;
  mesh::Piece first;
  mesh::Piece second;
  first.mesh.vertices.assign(whole.vertices.begin(), whole.vertices.begin() + half);
  for (Index v = 0; v < count; ++v) {
    second.mesh.vertices.push_back(whole.vertices[(v + half) % count]);
    if (v < half) {
      second.borrowed.push_back(v);
    }
  }
  const auto local = [&](Index v) { return (v + count - half) % count; };
  for (const auto& [a, b, c] : whole.triangles) {
    if (second.mesh.triangles.empty() && std::max({a, b, c}) < half) {
      first.mesh.triangles.push_back({a, b, c});
    } else {
      second.mesh.triangles.push_back({local(a), local(b), local(c)});
    }
  }
  sink.begin({count, whole.triangles.size(), mesh::bounds(whole)});
  sink.write(first);
  sink.write({});
  sink.write(second);
  sink.finish();
}

class MeshWriting : public testing::Test {
 protected:
  test::Scratch scratch;
  Mesh sphere = test::sphere(7, 200);  // Enough to fill several blocks in each format.
};

TEST_F(MeshWriting, IndexedFormatsKeepEveryBitOfAFarPart) {
  const Mesh far = moved(sphere, {5e6, -1.0 / 3, 0});
  for (const char* name : {"a.ply", "a.OBJ", "a.3mf"}) {
    send_in_pieces(far, *mesh_writer(scratch / name));
    const Mesh back = read_mesh(scratch / name);
    EXPECT_TRUE(back.vertices == far.vertices) << name;
    EXPECT_TRUE(back.triangles == far.triangles) << name;
  }
}

TEST_F(MeshWriting, StlRecordsHoldRoundedCornersAndUnitNormals) {
  send_in_pieces(sphere, *mesh_writer(scratch / "a.stl"));
  const std::string bytes = test::file_bytes(scratch / "a.stl");
  ASSERT_EQ(bytes.size(), 84 + 50 * sphere.triangles.size());
  EXPECT_FALSE(bytes.starts_with("solid"));
  for (std::size_t t = 0; t < sphere.triangles.size(); ++t) {
    std::array<float, 12> f{};
    std::memcpy(f.data(), &bytes[84 + 50 * t], sizeof f);
    const auto corners = sphere.corners(t);
    ASSERT_LT(distance({f[0], f[1], f[2]}, normalized(mesh::area_vector(corners))), 1e-4);
    for (int i = 0; i < 9; ++i) {
      ASSERT_EQ(f[3 + i], static_cast<float>(corners[i / 3][i % 3]));
    }
    ASSERT_EQ(bytes.substr(84 + 50 * t + 48, 2), std::string(2, '\0'));
  }
  EXPECT_EQ(read_mesh(scratch / "a.stl").triangles.size(), sphere.triangles.size());
}

TEST_F(MeshWriting, StlRefusesAFarPartOnlyIfRoundingWouldMoveIt) {
  const auto write = [&](const Mesh& mesh) { mesh::send(mesh, *mesh_writer(scratch / "a.stl")); };
  EXPECT_THAT([&] { write(moved(sphere, {5e6, 0, 0})); }, fails("write .ply"));
  EXPECT_NO_THROW(write(test::box({5e6, 0, 0}, {5e6 + 1, 1, 1})));
}

TEST_F(MeshWriting, RefusalsLeaveNoFile) {
  const auto begin = [&](const char* name, std::uint64_t count) {
    return [=, this] { mesh_writer(scratch / name)->begin({count, count, {}}); };
  };
  for (const char* name : {"a.stl", "a.ply", "a.3mf"}) {
    EXPECT_THAT(begin(name, 5'000'000'000), fails("over this format's limit"));
  }
  EXPECT_THAT(begin("a.obj", 1'000'000'000'000'000), fails("MB free"));
  EXPECT_THAT(
      [&] {
        mesh::send(moved(sphere, {NAN, 0, 0}), *mesh_writer(scratch / "a.ply"));
      },
      fails("not finite"));
  {
    const auto sink = mesh_writer(scratch / "a.stl");
    sink->begin({3, 1, {}});
    EXPECT_THAT([&] { sink->finish(); }, fails("were announced"));
  }
  EXPECT_THAT(begin("a.xyz", 1), test::refuses("a.xyz", ".stl"));
  EXPECT_TRUE(std::filesystem::is_empty(scratch.folder()));
}

TEST_F(MeshWriting, LibzipReadsALargeArchive) {
  AtomicFile file(scratch / "a.zip");
  detail::ZipWriter writer(file);
  writer.add("small", "text");
  writer.start_last("large", true);
  writer.write_tail(" tail");
  writer.write_head("head");
  writer.finish();
  file.commit();
  const std::string bytes = test::file_bytes(scratch / "a.zip");
  std::string text;
  detail::ZipReader reader(bytes);
  for (const char* name : {"small", "large"}) {
    reader.read(name, [&](std::string_view block) { text += block; });
  }
  EXPECT_EQ(text, "texthead tail");
}

}  // namespace
}  // namespace moldwright::io
