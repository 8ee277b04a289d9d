#include "moldwright/part/choose_faces.hpp"

#include <fmt/core.h>

#include <charconv>

#include "moldwright/part/detail/survey.hpp"

namespace moldwright::part {
namespace {

// The share of a face that must be seen. Less may be only the rim of a hidden face.
constexpr double least_seen_share = 0.05;

std::string_view trimmed(std::string_view text) {
  const std::size_t first = text.find_first_not_of(" \t");
  return first == std::string_view::npos
             ? ""
             : text.substr(first, text.find_last_not_of(" \t") + 1 - first);
}

/// `text` is one of the ids in `item`.
std::size_t parse_id(std::string_view text, std::string_view item, std::size_t count) {
  text = trimmed(text);
  std::size_t id = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), id);
  if (text.empty() || end != text.data() + text.size()) {
    throw InputError(fmt::format(
        "--faces: '{}' is not an id or a range; write a list such as 3,7-12, or visible", item));
  }
  if (error != std::errc() || id < 1 || id > count) {
    throw InputError(fmt::format(
        "--faces: the part has no face {}; its ids run from 1 to {}, and info lists them", text,
        count));
  }
  return id;
}

std::vector<bool> listed_faces(std::string_view text, std::size_t count) {
  std::vector<bool> chosen(count);
  for (std::size_t start = 0; start <= text.size();) {
    const std::size_t comma = std::min(text.find(',', start), text.size());
    const std::string_view item = text.substr(start, comma - start);
    const std::size_t dash = item.find('-');
    const std::size_t first = parse_id(item.substr(0, dash), item, count);
    const std::size_t last =
        dash == std::string_view::npos ? first : parse_id(item.substr(dash + 1), item, count);
    if (last < first) {
      throw InputError(fmt::format("--faces: '{}' runs backward; write {}-{}", item, last, first));
    }
    std::fill(chosen.begin() + (first - 1), chosen.begin() + last, true);
    start = comma + 1;
  }
  return chosen;
}

std::vector<bool> visible_faces(const Part& part, Vec3 pull, Progress& progress) {
  std::vector<double> whole(part.face_count());
  std::vector<double> seen(part.face_count());
  const auto add = [&](const detail::Spot& spot) {
    whole[spot.face] += spot.area;
    if (spot.seen_from_pull && spot.draft > -detail::upright_slack) {
      seen[spot.face] += spot.area;
    }
  };
  detail::Survey(part, pull, progress).for_each_spot(add, progress);
  std::vector<bool> chosen(part.face_count());
  for (std::size_t face = 0; face < chosen.size(); ++face) {
    chosen[face] = seen[face] > least_seen_share * whole[face];
  }
  if (std::find(chosen.begin(), chosen.end(), true) == chosen.end()) {
    throw InputError(
        "--faces visible: no face looks toward the pull direction; try the opposite --pull");
  }
  return chosen;
}

}  // namespace

std::vector<bool> choose_faces(const Part& part, std::string_view text, std::optional<Vec3> pull,
                               Progress& progress) {
  if (trimmed(text) != "visible") {
    return listed_faces(text, part.face_count());
  }
  if (!pull) {
    throw InputError(
        "--faces visible needs the direction to look from; add --pull, such as --pull +z");
  }
  return visible_faces(part, *pull, progress);
}

}  // namespace moldwright::part
