#include <fmt/core.h>

#include <span>

#include "moldwright/drawing/detail/lettering.hpp"
#include "moldwright/drawing/detail/pens.hpp"

namespace moldwright::drawing {
namespace {

// The height of a capital in the usual sans-serif fonts, as a share of the font's size.
constexpr double capital_share = 0.72;

std::string escaped(std::string_view words) {
  std::string text;
  for (const char32_t c : detail::characters_of(words)) {
    if (c < 0x80 && c != '<' && c != '>' && c != '&') {
      text += static_cast<char>(c);
    } else {
      text += fmt::format("&#{};", static_cast<std::uint32_t>(c));
    }
  }
  return text;
}

class SvgWriter {
 public:
  explicit SvgWriter(const Sheet& sheet) : sheet_(sheet), decimals_(detail::decimals_for(sheet)) {}

  std::string document() const {
    std::string text = fmt::format(
        "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n"
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{0}mm\" height=\"{1}mm\" "
        "viewBox=\"0 0 {0} {1}\" fill=\"none\" stroke-linejoin=\"round\" "
        "font-family=\"sans-serif\" text-anchor=\"middle\">\n"
        "<title>{2}</title>\n<rect width=\"{0}\" height=\"{1}\" fill=\"#ffffff\"/>\n",
        number(sheet_.high.x - sheet_.low.x), number(sheet_.high.y - sheet_.low.y),
        escaped(sheet_.title));
    for (const detail::Pen& pen : detail::pens) {
      if (const std::string body = contents(pen); !body.empty()) {
        text += opening(pen) + body + "</g>\n";
      }
    }
    return text + "</svg>\n";
  }

 private:
  std::string number(double value) const { return detail::figure(value, decimals_); }
  std::string x(Vec2 p) const { return number(p.x - sheet_.low.x); }
  std::string y(Vec2 p) const { return number(sheet_.high.y - p.y); }

  std::string list(std::span<const Vec2> points) const {
    std::string text;
    for (const Vec2 p : points) {
      text += fmt::format("{}{},{}", text.empty() ? "" : " ", x(p), y(p));
    }
    return text;
  }

  std::string opening(const detail::Pen& pen) const {
    const std::string ends =
        pen.dash > 0 ? fmt::format(R"(stroke-dasharray="{} {}")", number(pen.dash * sheet_.pen),
                                   number(pen.gap * sheet_.pen))
                     : R"(stroke-linecap="round")";
    return fmt::format("<g id=\"{}\" stroke=\"#{:06x}\" stroke-width=\"{}\" {}>\n", pen.name,
                       pen.color, number(pen.width * sheet_.pen), ends);
  }

  std::string contents(const detail::Pen& pen) const {
    const Layer layer = pen.layer;
    constexpr std::string_view filled = R"(fill="#000000" stroke="none")";
    std::string body;
    for (const Stroke& stroke : sheet_.strokes) {
      if (stroke.layer == layer) {
        body += fmt::format("<polyline points=\"{}\"/>\n", list(stroke.points));
      }
    }
    if (layer == Layer::zebra) {
      for (const Fill& fill : sheet_.stripes) {
        body +=
            fmt::format(R"(<path fill="#{:06x}" fill-rule="evenodd" stroke="none" d=")", pen.color);
        for (const Polyline& loop : fill) {
          body += fmt::format("M{}Z\n", list(loop));
        }
        body += "\"/>\n";
      }
    }
    if (layer == Layer::dimension) {
      for (const auto& arrow : sheet_.arrows) {
        body += fmt::format("<polygon points=\"{}\" {}/>\n", list(arrow), filled);
      }
    }
    for (const Text& text : sheet_.texts) {
      if (text.layer == layer) {
        const std::string turn =
            text.upright ? fmt::format(" transform=\"rotate(-90 {} {})\"", x(text.at), y(text.at))
                         : "";
        body += fmt::format("<text x=\"{}\" y=\"{}\" font-size=\"{}\" {}{}>{}</text>\n", x(text.at),
                            y(text.at), number(text.height / capital_share), filled, turn,
                            escaped(text.words));
      }
    }
    return body;
  }

  const Sheet& sheet_;
  int decimals_;
};

}  // namespace

std::string to_svg(const Sheet& sheet) {
  return SvgWriter(sheet).document();
}

}  // namespace moldwright::drawing
