#include <fmt/core.h>

#include <BOPAlgo_BOP.hxx>
#include <BOPAlgo_PaveFiller.hxx>
#include <BOPAlgo_Splitter.hxx>
#include <BRepClass3d_SolidClassifier.hxx>
#include <BRepTools.hxx>
#include <BRep_Builder.hxx>
#include <ShapeUpgrade_UnifySameDomain.hxx>
#include <TopExp.hxx>
#include <TopExp_Explorer.hxx>
#include <map>

#include "moldwright/cad/detail/kernel/tighten.hpp"
#include "moldwright/cad/write.hpp"

namespace moldwright::cad {
namespace {

using namespace kernel;

/// Faces that are nearer than this count as one, mm. Each is tried if the one before it fails.
constexpr std::array<double, 3> fuzzes{0, 2e-5, 2e-4};

/// Volumes that should add up may miss by this share, which covers the gaps at the edges.
constexpr double volume_slack = 1e-4;

/// Two lists of shapes, with all their crossings found.
struct Crossed {
  Crossed(std::span<const Shape> first, std::span<const Shape> second, double fuzz) {
    TopTools_ListOfShape both;
    for (const auto& [shapes, list] : {std::pair(first, &objects), {second, &tools}}) {
      for (const Shape& shape : shapes) {
        // Bodies of one shape may overlap, so each is an argument.
        for (const Faces& body : bodies_of(shape)) {
          const Shape own = shape_from({copied(body)});
          sources.insert(sources.end(), own.data().faces.begin(), own.data().faces.end());
          both.Append(list->Append(assembled(own)));
        }
      }
    }
    filler.SetArguments(both);
    filler.SetFuzzyValue(fuzz);
    filler.SetUseOBB(true);
    filler.Perform();
  }

  void run(BOPAlgo_Builder& builder) const {
    if (!filler.HasErrors()) {
      builder.PerformWithFiller(filler);
    }
    if (filler.HasErrors() || builder.HasErrors()) {
      throw Standard_Failure();
    }
  }

  TopoDS_Shape operated(BOPAlgo_Operation operation) const {
    BOPAlgo_BOP builder;
    builder.SetArguments(objects);
    builder.SetTools(tools);
    builder.SetOperation(operation);
    run(builder);
    return builder.Shape();
  }

  /// The bodies and their faces, tightened and in an order that depends only on the arguments.
  Shape ordered(std::vector<Faces> bodies, double allowed) const {
    Faces firsts;
    for (Faces& body : bodies) {
      body = tightened(std::move(body), allowed);
      sort_like(body, sources);
      firsts.push_back(body[0]);
    }
    sort_like(firsts, sources);
    std::ranges::stable_sort(bodies, {}, [&](const Faces& body) {
      return std::ranges::find(firsts, body[0]) - firsts.begin();
    });
    return shape_from(std::move(bodies));
  }

  TopTools_ListOfShape objects;
  TopTools_ListOfShape tools;
  Faces sources;
  BOPAlgo_PaveFiller filler;
};

void require_valid(const char* job, std::span<const Shape> shapes) {
  for (const Shape& shape : shapes) {
    if (!soundness_of(shape).valid) {
      throw GeometryError(
          fmt::format("could not {}: the shape around {} is not valid as it was read; repair it, "
                      "and export it again",
                      job, place(shape.data().loose_bounds.center())));
    }
  }
}

/// Runs `work` on the crossed shapes in a child process, with more fuzz for as long as it fails.
Shape attempted(const char* job, std::span<const Shape> first, std::span<const Shape> second,
                const std::function<Shape(const Crossed&, double allowed)>& work) {
  const double allowed = std::max(allowance(first), allowance(second));
  const TopoDS_Shape result = isolated_shape(job, [&] {
    std::string first_fault;
    for (const double fuzz : fuzzes) {
      try {
        TopoDS_Shape bodies = compound_of({});
        const Shape shape = guarded(job, [&] { return work({first, second, fuzz}, allowed); });
        for (const Faces& body : bodies_of(shape)) {
          BRep_Builder().Add(bodies, compound_of(body));
        }
        return bodies;
      } catch (const GeometryError& error) {
        if (first_fault.empty()) {
          first_fault = error.what();
          require_valid(job, first);
          require_valid(job, second);
        }
      }
    }
    throw GeometryError(first_fault);
  });
  std::vector<Faces> bodies;
  for (TopoDS_Iterator it(result); it.More(); it.Next()) {
    bodies.push_back(faces_in(it.Value()));
  }
  return guarded(job, [&] { return shape_from(std::move(bodies)); });
}

void require_solids(std::span<const Shape> shapes) {
  if (shapes.empty()) {
    throw InputError("the list is empty; give at least one solid");
  }
  if (!std::ranges::all_of(shapes, is_solid)) {
    throw InputError("a Boolean needs solids, and this is a surface; thicken or sew it, or trim");
  }
}

double volume_in(const TopoDS_Shape& shape) {
  double volume = 0;
  for (const Faces& body : bodies_in(shape)) {
    volume += volume_within(body);
  }
  return volume;
}

/// The least and the most volume that the solids can fill together.
std::pair<double, double> volume_range(const TopTools_ListOfShape& solids) {
  std::pair<double, double> range;
  for (const TopoDS_Shape& solid : solids) {
    const double volume = volume_in(solid);
    range = {std::max(range.first, volume), range.second + volume};
  }
  return range;
}

void require_volume(const char* job, double volume, std::pair<double, double> range) {
  const auto [least, most] = range;
  if (!(volume >= least * (1 - volume_slack) && volume <= most * (1 + volume_slack))) {
    throw GeometryError(
        fmt::format("could not {}: the volumes do not add up ({:.6g} mm³ for {:.6g}); move a shape "
                    "a little, so "
                    "that faces cross clearly or meet exactly",
                    job, volume, volume < least ? least : most));
  }
}

Shape solid_from(const Crossed& crossed, const TopoDS_Shape& result, const char* job,
                 double allowed) {
  Shape shape = checked(crossed.ordered(bodies_in(result), allowed), job, allowed);
  if (!is_solid(shape)) {
    throw Standard_Failure();
  }
  return shape;
}

/// What is inside or outside the tools. The two must add up to the whole.
Shape parted(const char* job, const Shape& solid, std::span<const Shape> tools, bool inside) {
  require_solids({&solid, 1});
  require_solids(tools);
  return attempted(job, {&solid, 1}, tools, [&](const Crossed& crossed, double allowed) {
    const TopoDS_Shape in = crossed.operated(BOPAlgo_COMMON);
    const TopoDS_Shape out = crossed.operated(BOPAlgo_CUT);
    require_volume(job, volume_in(in) + volume_in(out), volume_range(crossed.objects));
    if (faces_in(in).empty()) {
      throw GeometryError(fmt::format(
          "could not {}: the solids around {} and {} do not overlap; move one into the other", job,
          place(solid.data().loose_bounds.center()), place(tools[0].data().loose_bounds.center())));
    }
    if (!inside && faces_in(out).empty()) {
      throw GeometryError("nothing is left, as the tools cover the whole solid; make them smaller");
    }
    require_volume(job, volume_in(in), {0, volume_range(crossed.tools).second});
    return solid_from(crossed, inside ? in : out, job, allowed);
  });
}

Faces solid_piece(const Crossed& crossed, Vec3 keep) {
  BOPAlgo_Splitter splitter;
  splitter.SetArguments(crossed.objects);
  splitter.SetTools(crossed.tools);
  crossed.run(splitter);
  TopoDS_Shape pieces = splitter.Shape();
  BRepTools::RemoveInternals(pieces, true);
  require_volume("trim the solid", volume_in(pieces), volume_range(crossed.objects));
  std::multimap<double, Faces> by_distance;
  for (TopExp_Explorer it(pieces, TopAbs_SOLID); it.More(); it.Next()) {
    const Faces faces = faces_in(it.Current());
    const bool inside =
        BRepClass3d_SolidClassifier(it.Current(), to_point(keep), 1e-7).State() == TopAbs_IN;
    by_distance.emplace(inside ? -1 : distance_to(faces, keep), faces);
  }
  if (std::cmp_less_equal(by_distance.size(), crossed.objects.Size())) {
    return {};
  }
  require_clear_choice(by_distance.begin()->first, std::next(by_distance.begin())->first, keep);
  return by_distance.begin()->second;
}

Faces surface_piece(const Crossed& crossed, Vec3 keep) {
  BOPAlgo_Builder builder;
  builder.SetArguments(crossed.filler.Arguments());
  crossed.run(builder);
  const auto pieces_of = [&](const TopTools_ListOfShape& shapes) {
    TopoDS_Shape pieces = compound_of({});
    for (const TopoDS_Shape& shape : shapes) {
      for (const TopoDS_Face& face : faces_in(shape)) {
        if (builder.Modified(face).IsEmpty()) {
          BRep_Builder().Add(pieces, face);
        }
        for (const TopoDS_Shape& piece : builder.Modified(face)) {
          BRep_Builder().Add(pieces, piece);
        }
      }
    }
    return pieces;
  };
  TopTools_MapOfShape cuts;
  TopExp::MapShapes(pieces_of(crossed.tools), cuts);
  TopoDS_Shape pieces = pieces_of(crossed.objects);
  BRepTools::RemoveInternals(pieces, true);
  const Faces all = faces_in(pieces);
  const Faces piece = piece_near(all, cuts, keep);
  return piece.size() < all.size() ? piece : Faces{};
}

}  // namespace

Shape united(std::span<const Shape> solids) {
  require_solids(solids);
  const std::vector<Faces> bodies = bodies_of(gathered(solids));
  if (bodies.size() == 1) {
    return solids[0];
  }
  std::vector<Shape> each;
  each.reserve(bodies.size());
  for (const Faces& body : bodies) {
    each.push_back(shape_from({body}));
  }
  const char* job = "unite the solids";
  const auto unite = [&](const Crossed& crossed, double allowed) {
    const TopoDS_Shape whole = crossed.operated(BOPAlgo_FUSE);
    const double volume = volume_in(whole);
    const double added = volume_in(crossed.operated(BOPAlgo_CUT21));
    const double first = volume_range(crossed.objects).first;
    const auto [least, most] = volume_range(crossed.tools);
    require_volume(job, volume, {first + added, first + added});
    require_volume(job, volume, {std::max(first, least), first + most});
    Shape result = solid_from(crossed, whole, job, allowed);
    try {
      // Faces in one surface become one, where Open CASCADE manages that.
      return guarded(job, [&] {
        ShapeUpgrade_UnifySameDomain merger(assembled(gathered({&result, 1})));
        merger.Build();
        if (faces_in(merger.Shape()).size() == result.face_count()) {
          return result;
        }
        require_volume(job, volume_in(merger.Shape()), {volume, volume});
        return solid_from(crossed, merger.Shape(), job, allowed);
      });
    } catch (const GeometryError&) {
      return result;
    }
  };
  return attempted(job, std::span(each).first(1), std::span(each).subspan(1), unite);
}

Shape subtracted(const Shape& solid, std::span<const Shape> tools) {
  return parted("subtract", solid, tools, false);
}

Shape common(const Shape& a, const Shape& b) {
  return parted("keep what is common", a, {&b, 1}, true);
}

Shape trimmed(const Shape& shape, const Shape& knife, Vec3 keep) {
  require_point(keep);
  const char* job = "trim the shape";
  return attempted(job, {&shape, 1}, {&knife, 1}, [&](const Crossed& crossed, double allowed) {
    const Faces piece = is_solid(shape) ? solid_piece(crossed, keep) : surface_piece(crossed, keep);
    if (piece.empty()) {
      throw GeometryError(fmt::format(
          "the knife parts nothing from the piece at {}; make it reach right across the shape",
          place(keep)));
    }
    return checked(crossed.ordered({piece}, allowed), job, allowed);
  });
}

}  // namespace moldwright::cad
