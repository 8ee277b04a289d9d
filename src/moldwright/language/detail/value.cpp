#include "moldwright/language/detail/value.hpp"

#include <fmt/core.h>

#include "moldwright/core/place.hpp"
#include "moldwright/language/detail/limits.hpp"
#include "moldwright/language/detail/source.hpp"
#include "moldwright/language/detail/stage.hpp"

namespace moldwright::language::detail {

struct List {
  Value::Items items;
  std::size_t size = 1;
  std::size_t depth = 1;
};

namespace {

// Of a value in a message, bytes.
constexpr std::size_t glimpse = 50;

std::string geometry_in_words(const Value& value) {
  if (const Curve* curve = value.curve()) {
    return is_closed(curve->path)
               ? "a closed curve through " + place(start_of(curve->path))
               : fmt::format("a curve from {} to {}", place(start_of(curve->path)),
                             place(end_of(curve->path)));
  }
  if (const cad::Shape* shape = value.shape()) {
    return fmt::format("a {} of {} face{}", shape->solid_count() > 0 ? "solid" : "surface",
                       shape->face_count(), shape->face_count() == 1 ? "" : "s");
  }
  if (const Stage* stage = value.stage()) {
    return fmt::format("{} from {}", stage->noun(), stage->call.builtin->name);
  }
  if (const Helper* helper = value.helper()) {
    return fmt::format("a helper line through {} along {}", place(helper->origin),
                       place(helper->direction));
  }
  return "a frame at " + place(value.frame()->origin);
}

void show(const Value& value, std::size_t most, std::string& out) {
  if (const double* number = value.number()) {
    out += fmt::format("{:.10g}", *number);
  } else if (const bool* truth = value.boolean()) {
    out += *truth ? "true" : "false";
  } else if (const std::string* text = value.text()) {
    out += '"' + printable(text->substr(0, most)) + (text->size() > most ? "...\"" : "\"");
  } else if (const Value::Items* items = value.list()) {
    out += '[';
    for (const Value& item : *items) {
      out += &item == items->data() ? "" : ", ";
      if (out.size() > most) {
        out += "...";
        break;
      }
      show(item, most, out);
    }
    out += ']';
  } else {
    out += geometry_in_words(value);
  }
}

void collect(const Value& value, Value::Items& leaves) {
  if (const Value::Items* items = value.list()) {
    for (const Value& item : *items) {
      collect(item, leaves);
    }
  } else {
    leaves.push_back(value);
  }
}

}  // namespace

// Adding zero turns -0 into 0.
Value::Value(double number) : data_(number + 0.0) {
  if (!std::isfinite(number)) {
    throw InputError("the result is too large, or is no number; check the values that go into it");
  }
}

Value::Value(std::string text) {
  if (text.size() > longest_text) {
    throw InputError(
        fmt::format("the text would be over the limit of {} bytes; shorten it", longest_text));
  }
  data_ = std::make_shared<const std::string>(std::move(text));
}

Value::Value(Items items) {
  List list{std::move(items)};
  for (const Value& item : list.items) {
    list.size += item.size();
    if (const List* inner = item.shared<List>()) {
      list.depth = std::max(list.depth, inner->depth + 1);
    }
  }
  require_list_room(static_cast<double>(list.size - 1));
  if (list.depth > deepest_nesting) {
    throw InputError(fmt::format("lists would be nested deeper than the limit of {}; use concat",
                                 deepest_nesting));
  }
  data_ = std::make_shared<const List>(std::move(list));
}

Value::Value(Vec3 point) : Value(Items{point.x, point.y, point.z}) {}
Value::Value(const Helper& helper) : data_(std::make_shared<const Helper>(helper)) {}
Value::Value(const Frame& frame) : data_(std::make_shared<const Frame>(frame)) {}
Value::Value(Curve curve) : data_(std::make_shared<const Curve>(std::move(curve))) {}

const Value::Items* Value::list() const {
  const List* held = shared<List>();
  return held == nullptr ? nullptr : &held->items;
}

std::optional<Vec3> Value::point() const {
  const Items* items = list();
  if (items == nullptr || items->size() != 3 || !std::ranges::all_of(*items, &Value::number)) {
    return std::nullopt;
  }
  return Vec3{*(*items)[0].number(), *(*items)[1].number(), *(*items)[2].number()};
}

std::size_t Value::size() const {
  const List* held = shared<List>();
  return held == nullptr ? 1 : held->size;
}

void require_list_room(double count) {
  if (!(count <= longest_list)) {
    throw InputError(
        fmt::format("the list would be over the limit of {} values; make fewer", longest_list));
  }
}

Value::Items leaves_of(const Value& value) {
  Value::Items leaves;
  collect(value, leaves);
  return leaves;
}

std::string shown(const Value& value, std::size_t most) {
  std::string out;
  show(value, most, out);
  return out;
}

std::string described(const Value& value) {
  const char* kind = value.number() != nullptr ? "the number "
                     : value.text() != nullptr ? "the text "
                     : value.list() != nullptr ? "the list "
                                               : "";
  return kind + shown(value, glimpse);
}

}  // namespace moldwright::language::detail
