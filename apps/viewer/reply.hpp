#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "cli/json.hpp"
#include "moldwright/drawing/display.hpp"

namespace moldwright::viewer {

using cli::Json;

/// One message to the page: JSON fields, some of which stand for typed arrays. Its bytes are the
/// sizes of the JSON and of the arrays as two 32-bit numbers, and then both. See page/frames.ts.
class Frame {
 public:
  Frame(Json::Object fields = {}) : fields_(std::move(fields)) {}

  void add(const std::string& name, Json value) { fields_.emplace_back(name, std::move(value)); }

  void add_array(const std::string& name, std::span<const float> values);
  void add_array(const std::string& name, std::span<const std::uint32_t> values);
  void add_array(const std::string& name, std::span<const std::int16_t> values);
  void add_array(const std::string& name, std::span<const std::uint8_t> values);
  void add_bytes(const std::string& name, std::string_view bytes);
  /// As single-precision offsets from `origin`, so that a far-off part loses no digits.
  void add_points(const std::string& name, std::span<const Vec3> points, Vec3 origin);

  std::string bytes() const;

 private:
  void append(const std::string& name, const char* type, std::span<const std::byte> bytes);

  Json::Object fields_;
  std::string arrays_;
};

/// A head, and then the chunks of a mesh. Those are made as they are sent.
struct Reply {
  Reply(Frame first = {}) : head(std::move(first)) {}

  Frame head;
  std::vector<std::function<Frame()>> chunks;
};

/// Gives the head the field "shape", and adds the mesh as chunks. A large one gets a rough likeness
/// too, which comes first.
/// @param borders asks for the lines between the faces.
void add_shape(Reply& reply, drawing::Display display, bool borders);

}  // namespace moldwright::viewer
