#include "json.hpp"

#include <nlohmann/json.hpp>

namespace moldwright::cli {
namespace {

using Tree = nlohmann::ordered_json;

struct ToTree {
  Tree operator()(const auto& scalar) const { return scalar; }

  Tree operator()(const Json::Array& items) const {
    Tree tree = Tree::array();
    for (const Json& item : items) {
      tree.push_back(std::visit(*this, item.value()));
    }
    return tree;
  }

  Tree operator()(const Json::Object& fields) const {
    Tree tree = Tree::object();
    for (const auto& [name, field] : fields) {
      tree[name] = std::visit(*this, field.value());
    }
    return tree;
  }
};

}  // namespace

Json::Json(Vec3 v) : value_(Array{v.x, v.y, v.z}) {}

Json::Json(const Box& box)
    : Json(box.empty() ? Json() : Object{{"low", box.low}, {"high", box.high}}) {}

std::string Json::text() const {
  return std::visit(ToTree{}, value_).dump(-1, ' ', false, Tree::error_handler_t::replace);
}

}  // namespace moldwright::cli
