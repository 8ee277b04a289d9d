#include "reply.hpp"

#include <limits>
#include <memory>
#include <numeric>

#include "moldwright/core/error.hpp"

namespace moldwright::viewer {
namespace {

using mesh::Index;

/// The page takes one in a few milliseconds.
constexpr std::size_t chunk_triangles = 65'536;
/// A larger mesh is drawn as its likeness while the view moves.
constexpr std::size_t light_triangles = 1'000'000;
constexpr double likeness_triangles = 100e3;
/// More border edges than this for each triangle are those of a grain, and would blacken it.
constexpr double most_borders = 0.25;
/// In a mesh with few triangles, nearly every edge is a true border.
constexpr std::size_t few_borders = 50'000;

/// A mesh, and what it takes to cut it into chunks.
struct Chunker {
  drawing::Display display;
  Vec3 origin;
  bool is_likeness = false;
  std::vector<Index> order = drawing::spatial_order(display.mesh);
  std::vector<Index> numbers = std::vector(display.mesh.vertices.size(), mesh::no_index);

  Frame chunk(std::size_t first) {
    std::vector<Index> used;
    std::vector<Index> corners;
    std::vector<float> faces;
    for (std::size_t i = first; i < std::min(first + chunk_triangles, order.size()); ++i) {
      for (const Index vertex : display.mesh.triangles[order[i]]) {
        if (numbers[vertex] == mesh::no_index) {
          numbers[vertex] = static_cast<Index>(used.size());
          used.push_back(vertex);
          faces.push_back(static_cast<float>(display.mesh.faces[order[i]]));
        }
        corners.push_back(numbers[vertex]);
      }
    }
    Frame frame({{"likeness", is_likeness}});
    frame.add_array("corners", corners);
    frame.add_array("faces", faces);
    add_vertices(frame, used);
    for (const Index vertex : used) {
      numbers[vertex] = mesh::no_index;
    }
    return frame;
  }

  void add_vertices(Frame& frame, const std::vector<Index>& used) const {
    constexpr double unit = std::numeric_limits<std::int16_t>::max();
    std::vector<Vec3> points;
    std::vector<std::int16_t> normals;
    std::vector<float> curvatures;
    Box bounds;
    for (const Index vertex : used) {
      points.push_back(display.mesh.vertices[vertex]);
      bounds.add(points.back() - origin);
      const Vec3 n = unit * display.normals[vertex];
      // The fourth keeps each vertex on a boundary of four bytes, as graphics cards like.
      for (const double part : {n.x, n.y, n.z, 0.0}) {
        normals.push_back(static_cast<std::int16_t>(part));
      }
      curvatures.push_back(display.curvatures[vertex].mean);
      curvatures.push_back(display.curvatures[vertex].gaussian);
    }
    frame.add("bounds", bounds);
    frame.add_points("points", points, origin);
    frame.add_array("normals", normals);
    frame.add_array("curvatures", curvatures);
  }
};

void add_chunks(Reply& reply, Chunker chunker) {
  const auto shared = std::make_shared<Chunker>(std::move(chunker));
  for (std::size_t first = 0; first < shared->order.size(); first += chunk_triangles) {
    reply.chunks.emplace_back([shared, first] { return shared->chunk(first); });
  }
}

}  // namespace

void Frame::append(const std::string& name, const char* type, std::span<const std::byte> bytes) {
  add(name, Json::Object{{"array", type}, {"start", arrays_.size()}, {"bytes", bytes.size()}});
  arrays_.append(reinterpret_cast<const char*>(bytes.data()), bytes.size());
  arrays_.append(-arrays_.size() % 4, '\0');
}

void Frame::add_array(const std::string& name, std::span<const float> values) {
  append(name, "f32", std::as_bytes(values));
}

void Frame::add_array(const std::string& name, std::span<const std::uint32_t> values) {
  append(name, "u32", std::as_bytes(values));
}

void Frame::add_array(const std::string& name, std::span<const std::int16_t> values) {
  append(name, "i16", std::as_bytes(values));
}

void Frame::add_array(const std::string& name, std::span<const std::uint8_t> values) {
  append(name, "u8", std::as_bytes(values));
}

void Frame::add_bytes(const std::string& name, std::string_view bytes) {
  append(name, "u8", std::as_bytes(std::span(bytes)));
}

void Frame::add_points(const std::string& name, std::span<const Vec3> points, Vec3 origin) {
  std::vector<float> values;
  values.reserve(3 * points.size());
  for (const Vec3 point : points) {
    for (int axis = 0; axis < 3; ++axis) {
      values.push_back(static_cast<float>(point[axis] - origin[axis]));
    }
  }
  add_array(name, values);
}

std::string Frame::bytes() const {
  std::string text = Json(fields_).text();
  text.append(-text.size() % 4, ' ');
  if (text.size() + arrays_.size() > std::numeric_limits<std::int32_t>::max()) {
    throw InputError("it is over the 2 GB that a browser takes at once; thin it, or split it");
  }
  const std::array sizes{static_cast<std::uint32_t>(text.size()),
                         static_cast<std::uint32_t>(arrays_.size())};
  return std::string(reinterpret_cast<const char*>(sizes.data()), sizeof sizes) + text + arrays_;
}

void add_shape(Reply& reply, drawing::Display display, bool borders) {
  const std::size_t triangles = display.mesh.triangles.size();
  const Box bounds = mesh::bounds(display.mesh);
  const Vec3 origin = bounds.center();
  const drawing::Curvature usual = drawing::usual_curvature(display);
  const bool is_heavy = triangles > light_triangles;
  reply.head.add("shape", Json::Object{{"origin", origin},
                                       {"bounds", bounds},
                                       {"triangles", triangles},
                                       {"heavy", is_heavy},
                                       {"mean", usual.mean},
                                       {"gaussian", usual.gaussian}});
  if (borders && !is_heavy) {
    const std::vector<Vec3> ends = drawing::face_borders(display);
    // Each border is there once for either face.
    const std::size_t edges = ends.size() / 4;
    if (edges < few_borders ||
        static_cast<double>(edges) < most_borders * static_cast<double>(triangles)) {
      reply.head.add_points("borders", ends, origin);
    }
  }
  if (is_heavy) {
    add_chunks(reply, {drawing::display_of(drawing::likeness(display.mesh, likeness_triangles)),
                       origin, true});
  }
  add_chunks(reply, {std::move(display), origin});
}

}  // namespace moldwright::viewer
