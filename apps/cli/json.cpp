#include "json.hpp"

#include <nlohmann/json.hpp>

namespace moldwright::cli {

// Adding zero turns -0 into 0.
Json::Json(double value) : text_(nlohmann::json(value + 0.0).dump()) {}

Json::Json(const std::string& text)
    : text_(nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace)) {}

Json::Json(const Array& items) : text_("[") {
  for (const Json& item : items) {
    text_ += (text_.size() > 1 ? "," : "") + item.text();
  }
  text_ += ']';
}

Json::Json(const Object& fields) : text_("{") {
  for (const auto& [name, field] : fields) {
    text_ += (text_.size() > 1 ? "," : "") + Json(name).text() + ":" + field.text();
  }
  text_ += '}';
}

Json::Json(Vec3 v) : Json(Array{v.x, v.y, v.z}) {}

Json::Json(const Box& box)
    : Json(box.empty() ? Json() : Object{{"low", box.low}, {"high", box.high}}) {}

}  // namespace moldwright::cli
