#include <STEPControl_Reader.hxx>
#include <charconv>
#include <sstream>
#include <unordered_map>

#include "moldwright/cad/detail/formats.hpp"
#include "moldwright/cad/detail/limits.hpp"
#include "moldwright/cad/detail/transfer.hpp"

namespace moldwright::cad::detail {
namespace {

constexpr auto nowhere = std::string_view::npos;

/// Leaves only what Open CASCADE's parser is sure to read. Offsets and lines stay as they were.
void normalize(std::string& text) {
  bool quoted = false;
  for (std::size_t at = 0; at < text.size(); ++at) {
    char& c = text[at];
    if (!quoted && c == '/' && text[at + 1] == '*') {
      const std::size_t end = std::min(text.find("*/", at + 2), text.size() - 2) + 2;
      std::replace_if(
          &c, text.data() + end, [](char d) { return d != '\n'; }, ' ');
    } else if (c == '\'') {
      quoted = !quoted;
    } else if (c >= 'a' && c <= 'z') {
      c = static_cast<char>(c - 'a' + 'A');
    } else if (c == '\t' ||
               (quoted && c != '\n' && !(c >= 'A' && c <= 'Z') && !(c >= '0' && c <= '9'))) {
      // Names are not used, and those in Shift-JIS hold bytes that look like escapes.
      c = ' ';
    }
  }
}

struct Entity {
  std::size_t offset = 0;
  std::vector<std::uint64_t> references;
  /// How deep its references go: 0 if that is not yet known, and -1 while it is being found.
  int depth = 0;
};

using Entities = std::unordered_map<std::uint64_t, Entity>;

Entities scan(std::string_view text) {
  Entities entities;
  Entity* current = nullptr;
  int parentheses = 0;
  for (std::size_t at = 0; at < text.size();) {
    const std::size_t end =
        text[at] == '\'' ? text.find('\'', at + 1) : text.find_first_of("(),;=' \n", at);
    const std::string_view word = text.substr(at, end - at);
    std::uint64_t id = 0;
    if (word.starts_with('#') &&
        std::from_chars(&word[0] + 1, &word[0] + word.size(), id).ec == std::errc{}) {
      if (current != nullptr) {
        current->references.push_back(id);
      } else if (const auto [it, is_new] = entities.emplace(id, Entity{at, {}, 0}); is_new) {
        current = &it->second;
      } else {
        fail_at(text, at, fmt::format("entity #{} is defined twice", id));
      }
    } else if (is_non_finite(word)) {
      fail_at(text, at, "a number is not finite");
    }
    if (end == nowhere) {
      break;
    }
    parentheses += (text[end] == '(' ? 1 : 0) - (text[end] == ')' ? 1 : 0);
    if (parentheses > deepest_nesting || (text[end] == ';' && parentheses != 0)) {
      fail_at(text, end, "the parentheses do not match, or nest too deep");
    }
    current = text[end] == ';' ? nullptr : current;
    at = text[end] == '\'' && text[at] != '\'' ? end : end + 1;
  }
  return entities;
}

/// Open CASCADE follows references by recursion, and takes a missing entity for an empty one.
int check_references(Entity& entity, Entities& entities, std::string_view text, int above) {
  if (entity.depth < 0 || above + entity.depth > deepest_nesting) {
    fail_at(text, entity.offset, "the entity refers to itself, or its references go too deep");
  }
  if (entity.depth == 0) {
    entity.depth = -1;
    int below = 0;
    for (const std::uint64_t id : entity.references) {
      if (const auto found = entities.find(id); found != entities.end()) {
        below = std::max(below, check_references(found->second, entities, text, above + 1));
      } else if (id != 0) {
        fail_at(text, entity.offset, fmt::format("entity #{} is missing", id));
      }
    }
    entity.depth = below + 1;
  }
  return entity.depth;
}

Role role_of(const Handle(Standard_Transient) & entity) {
  if (entity->IsKind("StepShape_Face")) {
    return Role::face;
  }
  if (entity->IsKind("StepShape_TopologicalRepresentationItem") ||
      entity->IsKind("StepShape_ManifoldSolidBrep")) {
    return Role::border;
  }
  for (const char* type :
       {"StepGeom_Point", "StepGeom_Curve", "StepGeom_Surface", "StepGeom_Placement",
        "StepGeom_Direction", "StepGeom_Vector", "StepRepr_ItemDefinedTransformation",
        "StepRepr_MappedItem", "StepShape_ContextDependentShapeRepresentation"}) {
    if (entity->IsKind(type)) {
      return Role::geometry;
    }
  }
  return Role::none;
}

}  // namespace

Contents read_step(std::string text) {
  normalize(text);
  const std::size_t start = text.find("ISO-10303-21");
  if (start == nowhere || text.find_first_not_of(" \n") != start) {
    throw InputError("it is not a STEP file: it does not start with ISO-10303-21");
  }
  const std::size_t end = text.find("END-ISO-10303-21");
  if (end == nowhere) {
    throw InputError("the file is cut off: it has no END-ISO-10303-21; copy or export it again");
  }
  if (const std::size_t second = text.find("HEADER;", end); second != nowhere) {
    fail_at(text, second, "a second file follows the first");
  }
  text.replace(end, nowhere, "END-ISO-10303-21;\n");
  Entities entities = scan(text);
  for (auto& [id, entity] : entities) {
    check_references(entity, entities, text, 0);
  }
  entities.clear();
  STEPControl_Reader reader;
  std::istringstream stream(std::move(text));
  if (reader.ReadStream("", stream) != IFSelect_RetDone) {
    throw InputError("it is not well-formed STEP; export it again");
  }
  if (const auto& check = reader.Model()->GlobalCheck(); check->HasFailed()) {
    throw InputError(
        fmt::format("it is not well-formed STEP ({}); export it again", check->CFail(1)));
  }
  reader.SetSystemLengthUnit(1);
  return transfer_whole(reader, role_of);
}

}  // namespace moldwright::cad::detail
