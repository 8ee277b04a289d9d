#include "moldwright/grain/detail/swatch.hpp"

#include <algorithm>
#include <unordered_map>

namespace moldwright::grain::detail {

std::vector<Rise> Swatch::rises() const {
  std::vector<Rise> result(points.size());
  std::ranges::transform(points, result.begin(), &Point::rise);
  return result;
}

void pack_changes(const Swatch& swatch, const std::vector<Rise>& before, Packer& packer) {
  std::vector<Lowered> changes;
  for (const auto& [element, first, count] : swatch.runs) {
    changes.clear();
    for (Index i = 0; i < count; ++i) {
      if (swatch.points[first + i].rise != before[first + i]) {
        changes.push_back({i, swatch.points[first + i].rise});
      }
    }
    if (!changes.empty()) {
      packer.put(element).put(changes);
    }
  }
}

FineMesh::FineMesh(const Refinement& refinement, const Relief& relief, Spool spool)
    : refinement_(refinement), relief_(relief), spool_(std::move(spool)) {}

Swatch FineMesh::swatch(std::span<const Index> triangles,
                        const std::function<bool(Element)>& comes_last) const {
  Swatch result;
  std::unordered_map<std::size_t, Index> first_of(4 * triangles.size());
  std::vector<Swatch::Run> last;
  for (const Index triangle : triangles) {
    for (const Element element : refinement_.elements_of(triangle)) {
      const Index count = refinement_.vertices_in(element);
      if (count > 0 && first_of.try_emplace(refinement_.key(element)).second) {
        (comes_last && comes_last(element) ? last : result.runs).push_back({element, 0, count});
      }
    }
  }
  result.runs.insert(result.runs.end(), last.begin(), last.end());
  Index point_count = 0;
  for (Swatch::Run& run : result.runs) {
    first_of[refinement_.key(run.element)] = run.first = point_count;
    point_count += run.count;
  }
  result.points.resize(point_count);
  for (const auto& [element, first, count] : result.runs) {
    relief_.evaluate(refinement_.inside(element), lowered_in(element),
                     std::span(result.points).subspan(first, count));
  }

  result.triangles.reserve(2 * result.points.size());
  std::vector<Index> numbers;
  for (const Index triangle : triangles) {
    const auto elements = refinement_.elements_of(triangle);
    const auto add = [&](Element element, bool forward) {
      const Index count = refinement_.vertices_in(element);
      const Index first = count > 0 ? first_of.at(refinement_.key(element)) : 0;
      for (Index i = 0; i < count; ++i) {
        numbers.push_back(first + (forward ? i : count - 1 - i));
      }
    };
    numbers.clear();
    for (Index k = 0; k < 3; ++k) {
      add(elements[k], true);
      add(elements[3 + k], elements[3 + k].index == 3 * triangle + k);
    }
    add(elements[6], true);
    const auto lattice = refinement_.lattice(triangle);
    for (const auto& [a, b, c] : lattice->triangles) {
      result.triangles.push_back({numbers[a], numbers[b], numbers[c]});
    }
    result.parents.resize(result.triangles.size(), triangle);
  }
  return result;
}

std::vector<Point> FineMesh::points_in(Element element) const {
  std::vector<Point> points(refinement_.vertices_in(element));
  if (!points.empty()) {
    relief_.evaluate(refinement_.inside(element), lowered_in(element), points);
  }
  return points;
}

std::vector<Vec3> FineMesh::positions(const Swatch& swatch) const {
  std::vector<Vec3> result(swatch.points.size());
  std::ranges::transform(swatch.points, result.begin(),
                         [&](const Point& point) { return relief_.position(point); });
  return result;
}

mesh::Mesh FineMesh::raised(const Swatch& swatch) const {
  return {positions(swatch), swatch.triangles, {}};
}

std::vector<Lowered> FineMesh::read(const std::vector<Spool::Place>& places,
                                    Element element) const {
  const Spool::Place place = places.empty() ? Spool::Place{} : places[refinement_.key(element)];
  std::vector<Lowered> result(place.size / sizeof(Lowered));
  if (!result.empty()) {
    spool_.read(place, result.data());
  }
  return result;
}

std::pair<double, Vec3> FineMesh::farthest_fall() const {
  std::pair<double, Vec3> farthest;
  for (Index triangle = 0; triangle < carrier().triangle_count() && !lowered_.empty(); ++triangle) {
    for (const Element element : refinement_.elements_of(triangle)) {
      const std::size_t key = refinement_.key(element);
      bool wanted =
          lowered_[key].size > 0 &&
          (marked_.empty() || marked_[key].at != lowered_[key].at || marked_[key].size == 0);
      refinement_.for_triangles_at(element,
                                   [&](Index other) { wanted = wanted && other >= triangle; });
      if (!wanted) {
        continue;
      }
      const std::vector<Point> now = points_in(element);
      std::vector<Point> before(now.size());
      relief_.evaluate(refinement_.inside(element), read(marked_, element), before);
      for (std::size_t i = 0; i < now.size(); ++i) {
        const double fall = distance(relief_.position(before[i]), relief_.position(now[i]));
        farthest = fall > farthest.first ? std::pair(fall, now[i].base) : farthest;
      }
    }
  }
  return farthest;
}

void FineMesh::lower(Element element, std::span<const Lowered> changes) {
  std::vector<Lowered> all;
  std::ranges::merge(lowered_in(element), changes, std::back_inserter(all), {}, &Lowered::point,
                     &Lowered::point);
  std::size_t count = 0;
  for (const Lowered change : all) {
    if (count > 0 && all[count - 1].point == change.point) {
      Rise& rise = all[count - 1].rise;
      rise = {std::min(rise.released, change.rise.released),
              std::min(rise.wanted, change.rise.wanted)};
    } else {
      all[count++] = change;
    }
  }
  store(element, std::span(all).first(count));
}

void FineMesh::move(Element element, std::span<const Lowered> changes) {
  std::vector<Lowered> all;
  std::ranges::set_union(changes, lowered_in(element), std::back_inserter(all), {}, &Lowered::point,
                         &Lowered::point);
  store(element, all);
}

void FineMesh::store(Element element, std::span<const Lowered> all) {
  lowered_.resize(refinement_.element_count());
  lowered_[refinement_.key(element)] =
      spool_.add({reinterpret_cast<const char*>(all.data()), all.size_bytes()});
}

}  // namespace moldwright::grain::detail
