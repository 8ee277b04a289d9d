#include "moldwright/drawing/detail/layout.hpp"

#include "moldwright/drawing/detail/graph.hpp"
#include "moldwright/drawing/detail/lettering.hpp"
#include "moldwright/drawing/detail/sections.hpp"

namespace moldwright::drawing::detail {
namespace {

// These are in pens, and so in mm on a sheet the size of A4.
constexpr double sheet_side = 300;
constexpr double text_height = 3.5;
constexpr double title_height = 4.5;
constexpr double note_height = 2.8;
constexpr double text_lift = 1.2;
constexpr double arrow_length = 3.5;
constexpr double arrow_half_width = 0.6;
constexpr double dimension_offset = 10;
constexpr double extension_gap = 1;
constexpr double extension_overrun = 2;
constexpr double label_offset = 4;
constexpr double panel_gap = 12;
constexpr double margin = 8;
constexpr double hatch_spacing = 1.4;
constexpr double least_plot_width = 100;

// A plot's height over its width.
constexpr double plot_shape = 0.45;

// However many sections share the sheet, the part's diagonal is at least this many pens long,
// unless the sheet would then be over that many.
constexpr double least_part_pens = 60;
constexpr double most_sheet_pens = 3000;

// Sections fill a block about this many times as wide as high.
constexpr double block_shape = 1.4;

void include(Box& box, Vec2 p) {
  box.add(Vec3{p.x, p.y, 0});
}

/// Marks that move together.
struct Group {
  Sheet marks;
  std::vector<Placement> placements;
  Box box;

  void add(Stroke stroke) {
    for (const Vec2 p : stroke.points) {
      include(box, p);
    }
    marks.strokes.push_back(std::move(stroke));
  }

  void add(Text text) {
    for (const Vec2 p : corners_of(text)) {
      include(box, p);
    }
    marks.texts.push_back(std::move(text));
  }

  void add(Group other, Vec2 shift) {
    for (Stroke& stroke : other.marks.strokes) {
      for (Vec2& p : stroke.points) {
        p += shift;
      }
      marks.strokes.push_back(std::move(stroke));
    }
    for (Fill& fill : other.marks.stripes) {
      for (Polyline& loop : fill) {
        std::ranges::for_each(loop, [&](Vec2& p) { p += shift; });
      }
      marks.stripes.push_back(std::move(fill));
    }
    for (const auto& [tip, left, right] : other.marks.arrows) {
      marks.arrows.push_back({tip + shift, left + shift, right + shift});
    }
    for (Text& text : other.marks.texts) {
      text.at += shift;
      marks.texts.push_back(std::move(text));
    }
    for (const Placement& placement : other.placements) {
      placements.push_back({placement.label, placement.origin + shift});
    }
    include(box, Vec2{other.box.low.x, other.box.low.y} + shift);
    include(box, Vec2{other.box.high.x, other.box.high.y} + shift);
  }
};

class Draftsman {
 public:
  /// `tolerance` and `pen` are on paper, as the panels are.
  Draftsman(const DrawOptions& options, double tolerance, double pen)
      : options_(options), tolerance_(tolerance), pen_(pen) {}

  /// `size` is the part's diagonal on paper.
  Group sheet(const Contents& contents, const std::vector<Plot>& plots, double size) const {
    Group all = contents.views.empty() ? Group{} : views(contents.views);
    for (std::vector<Group>& groups :
         std::array{sections(contents.sections), graphs(plots, size)}) {
      if (groups.empty()) {
        continue;
      }
      Group block = in_rows(std::move(groups));
      const Vec2 shift{all.box.center().x - block.box.center().x,
                       all.box.low.y - panel_gap * pen_ - block.box.high.y};
      all.add(std::move(block), all.box.empty() ? Vec2{} : shift);
    }
    return all;
  }

  /// A long title is lettered smaller, so that it does not widen the sheet.
  void add_title(const std::vector<std::string>& notes, Group& all) const {
    const double middle = all.box.center().x;
    const double width = 2 * corners_of({Layer::label, options_.title, {}, 1})[1].x;
    const double room = std::max(all.box.size().x / pen_, sheet_side / 2);
    caption(options_.title, middle, std::min(title_height, room / width), 2 * label_offset, all);
    for (const std::string& note : notes) {
      caption(note, middle, note_height, note_height, all);
    }
  }

 private:
  /// Writes `drop` pens under all that is there.
  void caption(const std::string& words, double middle, double height, double drop,
               Group& group) const {
    if (!words.empty()) {
      const Vec2 at{middle, group.box.low.y - (drop + height) * pen_};
      group.add(Text{Layer::label, words, at, height * pen_});
    }
  }

  /// The width below the panel, or the height to its left. It works as for a width, in
  /// coordinates that `place` swaps for a height.
  void dimension(const Panel& panel, bool upright, const Box& drawn, Group& group) const {
    const auto place = [&](Vec2 p) { return upright ? Vec2{p.y, p.x} : p; };
    const std::array<double, 2> ends{place(panel.low).x, place(panel.high).x};
    const double level = place({drawn.low.x, drawn.low.y}).y - dimension_offset * pen_;
    Text text{Layer::dimension,
              figure((ends[1] - ends[0]) / options_.scale, 3),
              {},
              text_height * pen_,
              upright};
    if (text.words == "0") {
      return;
    }
    const double text_width = text.height * static_cast<double>(text.words.size());
    const bool arrows_fit = ends[1] - ends[0] > 3 * arrow_length * pen_;
    const bool text_fits = ends[1] - ends[0] > text_width + pen_;
    const double overrun = arrows_fit ? 0 : 2 * arrow_length * pen_;
    const double beyond = ends[1] + (arrow_length + text_lift) * pen_ + text_width;
    // Upright text has its foot to the right, so it stands on the far side of its line.
    text.at = place({text_fits ? (ends[0] + ends[1]) / 2 : beyond - text_width / 2,
                     level + (upright ? -text_lift : text_lift) * pen_});
    group.add(Stroke{Layer::dimension,
                     {place({ends[0] - overrun, level}),
                      place({text_fits ? ends[1] + overrun : beyond, level})}});
    group.add(std::move(text));
    for (const double end : ends) {
      const double tail = end + ((end == ends[0]) == arrows_fit ? 1 : -1) * arrow_length * pen_;
      group.marks.arrows.push_back({place({end, level}),
                                    place({tail, level + arrow_half_width * pen_}),
                                    place({tail, level - arrow_half_width * pen_})});
      group.add(Stroke{Layer::dimension,
                       {place({end, foot(panel, end, place) - extension_gap * pen_}),
                        place({end, level - extension_overrun * pen_})}});
    }
  }

  /// The lowest place at which the part's outline reaches x = `end`.
  template <class Place>
  double foot(const Panel& panel, double end, const Place& place) const {
    double lowest = infinity;
    for (const Stroke& stroke : panel.strokes) {
      for (const Vec2 point : stroke.points) {
        const bool outline = stroke.layer == Layer::visible || stroke.layer == Layer::curve;
        if (outline && std::abs(place(point).x - end) < 4 * tolerance_) {
          lowest = std::min(lowest, place(point).y);
        }
      }
    }
    return lowest < infinity ? lowest : place(panel.low).y;
  }

  /// The name stands behind the arrow, on its left.
  void point(const Pointer& pointer, Group& group) const {
    const Vec2 left = pen_ * Vec2{-pointer.way.y, pointer.way.x};
    group.marks.arrows.push_back({pointer.at + arrow_length * pen_ * pointer.way,
                                  pointer.at + 1.5 * arrow_half_width * left,
                                  pointer.at - 1.5 * arrow_half_width * left});
    if (!pointer.name.empty()) {
      const Vec2 middle = pointer.at + note_height * (left - 0.5 * pen_ * pointer.way);
      group.add(Text{Layer::label, pointer.name, middle - Vec2{0, note_height * pen_ / 2},
                     note_height * pen_});
    }
  }

  Group annotated(const Panel& panel) const {
    Group group;
    group.placements.push_back({panel.label, {}});
    include(group.box, panel.low);
    include(group.box, panel.high);
    for (const Stroke& stroke : panel.strokes) {
      group.add(stroke);
    }
    if (!panel.stripes.empty()) {
      group.marks.stripes = {panel.stripes};
    }
    for (const Pointer& pointer : panel.pointers) {
      point(pointer, group);
    }
    const Box drawn = group.box;
    if (panel.shows_width) {
      dimension(panel, false, drawn, group);
    }
    if (panel.shows_height) {
      dimension(panel, true, drawn, group);
    }
    caption(panel.label, drawn.center().x, text_height, label_offset, group);
    return group;
  }

  Group views(const std::vector<Panel>& panels) const {
    Group all = annotated(panels[0]);
    if (panels.size() == 3) {
      Group top = annotated(panels[1]);
      Group side = annotated(panels[2]);
      const double gap = panel_gap * pen_;
      const bool third = options_.projection == Projection::third_angle;
      const double rise =
          third ? all.box.high.y + gap - top.box.low.y : all.box.low.y - gap - top.box.high.y;
      all.add(std::move(top), {0, rise});
      const double shift =
          third ? all.box.high.x + gap - side.box.low.x : all.box.low.x - gap - side.box.high.x;
      all.add(std::move(side), {shift, 0});
    }
    return all;
  }

  /// Each is in a frame of the whole part, so that they can be compared.
  std::vector<Group> sections(const std::vector<Panel>& panels) const {
    std::vector<Group> groups;
    for (const Panel& panel : panels) {
      Group& group = groups.emplace_back(annotated(panel));
      for (Stroke& line : hatching(panel.strokes, hatch_spacing * pen_)) {
        group.add(std::move(line));
      }
    }
    return groups;
  }

  std::vector<Group> graphs(const std::vector<Plot>& plots, double size) const {
    const double width = std::max(size, least_plot_width * pen_);
    std::vector<Group> groups;
    for (const Plot& plot : plots) {
      const Sheet graph = graph_of(plot, {width, plot_shape * width}, pen_);
      Group& group = groups.emplace_back();
      std::ranges::for_each(graph.strokes, [&](const Stroke& stroke) { group.add(stroke); });
      std::ranges::for_each(graph.texts, [&](const Text& text) { group.add(text); });
      caption(plot.label, width / 2, text_height, note_height, group);
    }
    return groups;
  }

  Group in_rows(std::vector<Group> groups) const {
    Box cell;
    for (const Group& group : groups) {
      cell.add(group.box);
    }
    // Rows are further apart than columns, so that a label is nearest to its own section.
    const Vec3 step = cell.size() + panel_gap * pen_ * Vec3{0.7, 1.2, 0};
    const auto count = static_cast<double>(groups.size());
    const double rows = std::max(1.0, std::round(std::sqrt(count * step.x / step.y / block_shape)));
    const auto columns = static_cast<std::size_t>(std::ceil(count / rows));
    Group all;
    for (std::size_t i = 0; i < groups.size(); ++i) {
      const std::size_t row = i / columns;
      all.add(std::move(groups[i]), {step.x * (i % columns), -step.y * row});
    }
    return all;
  }

  const DrawOptions& options_;
  double tolerance_;
  double pen_;
};

void enlarge(std::vector<Panel>& panels, double scale) {
  for (Panel& panel : panels) {
    panel.low = scale * panel.low;
    panel.high = scale * panel.high;
    const auto grow = [&](Polyline& line) {
      std::ranges::for_each(line, [&](Vec2& point) { point = scale * point; });
    };
    std::ranges::for_each(panel.strokes, grow, &Stroke::points);
    std::ranges::for_each(panel.stripes, grow);
    for (Pointer& pointer : panel.pointers) {
      pointer.at = scale * pointer.at;
    }
  }
}

}  // namespace

void lay_out(Contents contents, const DrawOptions& options, Drawing& drawing) {
  enlarge(contents.views, options.scale);
  enlarge(contents.sections, options.scale);
  const double size = options.scale * drawing.bounds.diagonal();
  const double tolerance = options.scale * drawing.tolerance;
  // Lettering and lines grow with the sheet, so a first layout finds how large that is.
  const Vec3 trial = Draftsman(options, tolerance, size / sheet_side)
                         .sheet(contents, drawing.plots, size)
                         .box.size();
  const double side = std::max({trial.x, trial.y, size / 2});
  double pen = side / sheet_side;
  if (!contents.sections.empty() || !drawing.plots.empty()) {
    pen = std::max(side / most_sheet_pens, std::min(pen, size / least_part_pens));
  }
  const Draftsman draftsman(options, tolerance, pen);
  Group all = draftsman.sheet(contents, drawing.plots, size);
  draftsman.add_title(contents.notes, all);
  const Box paper = all.box.grown(margin * pen);
  drawing.placements = std::move(all.placements);
  drawing.sheet = std::move(all.marks);
  drawing.sheet.title = options.title;
  drawing.sheet.low = {paper.low.x, paper.low.y};
  drawing.sheet.high = {paper.high.x, paper.high.y};
  drawing.sheet.pen = pen;
}

}  // namespace moldwright::drawing::detail
