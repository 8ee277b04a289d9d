#include <fmt/core.h>

#include <utility>

#include "moldwright/drawing/detail/lettering.hpp"
#include "moldwright/drawing/detail/pens.hpp"

namespace moldwright::drawing {
namespace {

// Handles of the objects that others point to. The rest are numbered from `first_free`.
enum Handle : int { none, model_space, paper_space, root, groups, plot_styles, normal, first_free };

// The line weights that the format allows, in hundredths of a mm, up to our widest.
constexpr std::array<int, 12> line_weights{5, 9, 13, 15, 18, 20, 25, 30, 35, 40, 50, 70};

std::string upper_case(std::string_view name) {
  std::string text(name);
  for (char& c : text) {
    c = static_cast<char>(c - 'a' + 'A');
  }
  return text;
}

/// "%%", "^" and "\" start commands in a text, and the file's code page holds only ASCII for sure.
std::string escaped(std::string_view words) {
  const bool has_command = words.find("%%") != std::string_view::npos;
  std::string text;
  for (const char32_t c : detail::characters_of(words)) {
    if (c == '%' && has_command) {
      text += "%%%";
    } else if (c == '^') {
      text += "^ ";
    } else if (c < 0x80 && c != '\\') {
      text += static_cast<char>(c);
    } else {
      text += fmt::format("\\U+{:04X}", static_cast<std::uint32_t>(c > 0xFFFF ? 0xFFFD : c));
    }
  }
  return text;
}

class DxfWriter {
 public:
  explicit DxfWriter(const Sheet& sheet) : sheet_(sheet), decimals_(detail::decimals_for(sheet)) {}

  std::string document() {
    section("TABLES", &DxfWriter::tables);
    section("BLOCKS", &DxfWriter::blocks);
    section("ENTITIES", &DxfWriter::entities);
    section("OBJECTS", &DxfWriter::objects);
    put(0, "EOF");
    // The header comes first, but holds the next free handle.
    const std::string body = std::exchange(text_, {});
    section("HEADER", &DxfWriter::header);
    return text_ + body;
  }

 private:
  void put(int code, std::string_view value) { text_ += fmt::format("{:3}\n{}\n", code, value); }
  void put(int code, int value) { put(code, std::to_string(value)); }
  void put(int code, double value) { put(code, detail::figure(value, decimals_)); }
  void put(int code, Vec2 p) {
    put(code, p.x);
    put(code + 10, p.y);
  }
  void put_handle(int code, int handle) { put(code, fmt::format("{:X}", handle)); }

  void section(std::string_view name, void (DxfWriter::*contents)()) {
    put(0, "SECTION");
    put(2, name);
    (this->*contents)();
    put(0, "ENDSEC");
  }

  void object(std::string_view type, int owner, int handle = none) {
    put(0, type);
    put_handle(5, handle == none ? next_++ : handle);
    put_handle(330, owner);
  }

  void header() {
    const auto variable = [&](std::string_view name, int code, auto value) {
      put(9, name);
      put(code, value);
    };
    variable("$ACADVER", 1, "AC1015");
    variable("$DWGCODEPAGE", 3, "ANSI_1252");
    variable("$HANDSEED", 5, fmt::format("{:X}", next_));
    variable("$INSUNITS", 70, 4);
    variable("$MEASUREMENT", 70, 1);
    variable("$LTSCALE", 40, 1.0);
    variable("$EXTMIN", 10, sheet_.low);
    put(30, 0.0);
    variable("$EXTMAX", 10, sheet_.high);
    put(30, 0.0);
  }

  template <class Records>
  void table(std::string_view name, int count, const Records& records) {
    table_ = next_++;
    put(0, "TABLE");
    put(2, name);
    put_handle(5, table_);
    put_handle(330, none);
    put(100, "AcDbSymbolTable");
    put(70, count);
    records();
    put(0, "ENDTAB");
  }

  void record(std::string_view type, std::string_view kind, std::string_view name,
              int handle = none) {
    object(type, table_, handle);
    put(100, "AcDbSymbolTableRecord");
    put(100, fmt::format("AcDb{}TableRecord", kind));
    put(2, name);
    put(70, 0);
  }

  void line_type(std::string_view name, double dash, double gap) {
    record("LTYPE", "Linetype", name);
    put(3, "");
    put(72, 65);
    put(73, dash > 0 ? 2 : 0);
    put(40, (dash + gap) * sheet_.pen);
    if (dash > 0) {
      for (const double length : {dash, -gap}) {
        put(49, length * sheet_.pen);
        put(74, 0);
      }
    }
  }

  void line_types() {
    for (const std::string_view name : {"ByBlock", "ByLayer", "Continuous"}) {
      line_type(name, 0, 0);
    }
    for (const detail::Pen& pen : detail::pens) {
      if (pen.dash > 0) {
        line_type(line_type_of(pen), pen.dash, pen.gap);
      }
    }
  }

  /// Some programs go by the usual names and not by the pattern.
  static std::string_view line_type_of(const detail::Pen& pen) {
    return pen.dash == 0 ? "Continuous" : (pen.layer == Layer::hidden ? "DASHED" : "DASHED2");
  }

  void layer(std::string_view name, const detail::Pen& pen) {
    record("LAYER", "Layer", name);
    put(62, pen.dxf_color);
    put(6, line_type_of(pen));
    put(370, std::ranges::min(line_weights, {}, [&](int weight) {
          return std::abs(weight - 100 * pen.width * sheet_.pen);
        }));
    put_handle(390, normal);
  }

  void tables() {
    const Vec2 size = sheet_.high - sheet_.low;
    table("VPORT", 1, [&] {
      record("VPORT", "Viewport", "*Active");
      put(10, Vec2{0, 0});
      put(11, Vec2{1, 1});
      put(12, sheet_.low + 0.5 * size);
      put(40, size.y);
      put(41, size.x / size.y);
    });
    table("LTYPE", 5, [&] { line_types(); });
    table("LAYER", detail::pens.size() + 1, [&] {
      layer("0", detail::pens.back());
      for (const detail::Pen& pen : detail::pens) {
        layer(upper_case(pen.name), pen);
      }
    });
    table("STYLE", 1, [&] {
      record("STYLE", "TextStyle", "Standard");
      put(40, 0.0);
      put(41, 1.0);
      put(3, "txt");
    });
    table("VIEW", 0, [] {});
    table("UCS", 0, [] {});
    table("APPID", 1, [&] { record("APPID", "RegApp", "ACAD"); });
    table("DIMSTYLE", 0, [&] { put(100, "AcDbDimStyleTable"); });
    table("BLOCK_RECORD", 2, [&] {
      record("BLOCK_RECORD", "Block", "*Model_Space", model_space);
      record("BLOCK_RECORD", "Block", "*Paper_Space", paper_space);
    });
  }

  void entity(std::string_view type, std::string_view kind, std::string_view layer_name,
              int owner = model_space) {
    object(type, owner);
    put(100, "AcDbEntity");
    put(8, layer_name);
    put(100, kind);
  }

  void blocks() {
    for (const int space : {model_space, paper_space}) {
      const std::string_view name = space == model_space ? "*Model_Space" : "*Paper_Space";
      entity("BLOCK", "AcDbBlockBegin", "0", space);
      put(2, name);
      put(70, 0);
      put(10, Vec2{});
      put(3, name);
      put(1, "");
      entity("ENDBLK", "AcDbBlockEnd", "0", space);
    }
  }

  void polyline(const Polyline& points, std::string_view layer_name) {
    constexpr int dashes_run_on = 128;
    const int closed = points.size() > 3 && points.front() == points.back() ? 1 : 0;
    const int count = static_cast<int>(points.size()) - closed;
    entity("LWPOLYLINE", "AcDbPolyline", layer_name);
    put(90, count);
    put(70, dashes_run_on + closed);
    for (int i = 0; i < count; ++i) {
      put(10, points[i]);
    }
  }

  void hatch(const Fill& fill) {
    constexpr int polyline_path = 2;
    entity("HATCH", "AcDbHatch", "ZEBRA");
    put(10, Vec2{});
    put(30, 0.0);
    put(210, Vec2{});
    put(230, 1.0);
    put(2, "SOLID");
    put(70, 1);
    put(71, 0);
    put(91, static_cast<int>(fill.size()));
    for (const Polyline& loop : fill) {
      put(92, polyline_path);
      put(72, 0);
      put(73, 1);
      put(93, static_cast<int>(loop.size()) - 1);
      std::for_each(loop.begin() + 1, loop.end(), [&](Vec2 point) { put(10, point); });
      put(97, 0);
    }
    put(75, 0);  // Filled by odd parity.
    put(76, 1);
    put(98, 0);
  }

  void lettering(const Text& text, std::string_view layer_name) {
    entity("TEXT", "AcDbText", layer_name);
    put(10, detail::corners_of(text)[0]);
    put(40, text.height);
    put(1, escaped(text.words));
    put(50, text.upright ? 90.0 : 0.0);
    put(72, 1);
    put(11, text.at);
    put(100, "AcDbText");
  }

  void entities() {
    for (const Fill& fill : sheet_.stripes) {
      hatch(fill);
    }
    for (const detail::Pen& pen : detail::pens) {
      const std::string name = upper_case(pen.name);
      for (const Stroke& stroke : sheet_.strokes) {
        if (stroke.layer == pen.layer) {
          polyline(stroke.points, name);
        }
      }
      for (const Text& text : sheet_.texts) {
        if (text.layer == pen.layer) {
          lettering(text, name);
        }
      }
    }
    for (const auto& arrow : sheet_.arrows) {
      entity("SOLID", "AcDbTrace", "DIMENSION");
      for (int corner = 0; corner < 4; ++corner) {
        put(10 + corner, arrow[std::min(corner, 2)]);
      }
    }
  }

  void objects() {
    const auto entry = [&](std::string_view name, int handle) {
      put(3, name);
      put_handle(350, handle);
    };
    object("DICTIONARY", none, root);
    put(100, "AcDbDictionary");
    entry("ACAD_GROUP", groups);
    entry("ACAD_PLOTSTYLENAME", plot_styles);
    object("DICTIONARY", root, groups);
    put(100, "AcDbDictionary");
    object("ACDBDICTIONARYWDFLT", root, plot_styles);
    put(100, "AcDbDictionary");
    entry("Normal", normal);
    put(100, "AcDbDictionaryWithDefault");
    put_handle(340, normal);
    object("ACDBPLACEHOLDER", plot_styles, normal);
  }

  const Sheet& sheet_;
  int decimals_;
  std::string text_;
  int next_ = first_free;
  int table_ = none;
};

}  // namespace

std::string to_dxf(const Sheet& sheet) {
  return DxfWriter(sheet).document();
}

}  // namespace moldwright::drawing
