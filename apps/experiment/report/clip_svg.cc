#include "spikeloop/experiment/report/clip_svg.h"

#include <algorithm>
#include <numbers>
#include <set>

#include "spikeloop/core/text/text.h"

namespace spikeloop {
namespace {

constexpr double kSecondsPerPicture = 0.09;

std::string Draw(std::span<const Shape> shapes) {
  std::string svg;
  for (const Shape& shape : shapes) {
    const double w = shape.width / 2;
    const double h = shape.height / 2;
    svg += shape.kind == Shape::Kind::kEllipse
               ? fmt::format(R"(<ellipse rx="{:.4g}" ry="{:.4g}")", w, h)
               : fmt::format(R"(<rect x="{:.4g}" y="{:.4g}" width="{:.4g}" height="{:.4g}")", -w,
                             -h, 2 * w, 2 * h);
    svg += fmt::format(
        R"svg( fill="#{:06x}" transform="translate({:.4g} {:.4g}) rotate({:.1f})"/>)svg",
        shape.color, shape.x, shape.y, shape.angle * 180 / std::numbers::pi);
  }
  return svg;
}

/// Moves each picture so that its outline is around the origin, as a camera that follows it would.
std::vector<std::vector<Shape>> Steadied(std::vector<std::vector<Shape>> pictures) {
  for (std::vector<Shape>& picture : pictures) {
    const Shape outline = picture.empty() ? Shape() : picture.front();
    for (Shape& shape : picture) {
      shape.x -= outline.x;
      shape.y -= outline.y;
    }
  }
  return pictures;
}

struct Band {
  std::string_view name;
  const Spikes& spikes;
  int channels;
  double height;
  std::string_view colour;
};

}  // namespace

std::string FormatAnimationSvg(const Clip& clip) {
  const std::vector<std::vector<Shape>> pictures = Steadied(clip.pictures);
  const std::vector<Shape>& first = pictures.front();
  if (first.empty()) return "";
  std::size_t still = first.size();  // The shapes at the back that never change.
  for (const std::vector<Shape>& picture : pictures) {
    const auto differs = std::mismatch(first.begin(), first.end(), picture.begin(), picture.end());
    still = std::min<std::size_t>(still, differs.first - first.begin());
  }
  const Shape& outline = first.front();
  const auto count = static_cast<double>(pictures.size());
  std::string svg = fmt::format(
      R"svg(<svg class="clip" role="img" aria-label="The body, moving" viewBox="{} {} {} {}">
<style>@keyframes shown{} {{ 0% {{ visibility: visible }} {:.4f}%, 100% {{ visibility: hidden }} }}
.shown{} {{ visibility: hidden; animation: shown{} {:.2f}s step-end infinite }}</style>
<g transform="scale(1 -1)">{}
)svg",
      outline.x - outline.width / 2, -outline.y - outline.height / 2, outline.width, outline.height,
      count, 100 / count, count, count, count * kSecondsPerPicture,
      Draw(std::span(first).first(still)));
  for (std::size_t i = 0; i < pictures.size(); ++i) {
    svg += fmt::format("<g class=\"shown{}\" style=\"animation-delay: {:.2f}s\">{}</g>\n", count,
                       static_cast<double>(i) * kSecondsPerPicture,
                       Draw(std::span(pictures[i]).subspan(still)));
  }
  return svg + "</g></svg>\n";
}

std::string FormatRasterSvg(const Clip& clip) {
  constexpr double kLeft = 100;
  constexpr double kWidth = 840;
  constexpr double kGap = 8;
  constexpr int kTicks = 800;
  const Raster& raster = clip.raster;
  const Frame& frame = raster.from_body;
  const int ticks = std::clamp(raster.ticks, 1, kTicks);
  std::string svg;
  double top = 0;
  for (const Band& band :
       {Band{"sensors", frame.sensors, ChannelCount(clip.body.wiring.sensors), 170, "#22303c"},
        Band{"actuators", raster.actuators, ChannelCount(clip.body.wiring.actuators), 48,
             "#0072b2"},
        Band{"reward", frame.rewards, 1, 14, "#00875f"},
        Band{"punishment", frame.punishments, 1, 14, "#c8421c"},
        Band{"stimulation", frame.stimulation, 1, 14, "#b07d00"}}) {
    const double row = band.height / band.channels;
    std::set<std::pair<int, int>> marks;  // Spikes that fall on one point are drawn once.
    for (const Spike& spike : band.spikes) {
      const int tick = spike.tick - (raster.ticks - ticks);
      if (tick >= 0) marks.emplace(tick, static_cast<int>(spike.channel * row));
    }
    std::string path;
    for (const auto& [tick, y] : marks) {
      path += fmt::format("M{:.1f} {}v{:.1f}", kLeft + (tick + 0.5) * kWidth / ticks, top + y,
                          std::max(1.5, row - 1));
    }
    svg += fmt::format(
        R"(<text x="{}" y="{}" text-anchor="end">{}</text><rect x="{}" y="{}" width="{}" height="{}" fill="#f3f5f7"/><path stroke="{}" stroke-width="1.2" d="{}"/>)",
        kLeft - 10, top + band.height / 2 + 4, band.name, kLeft, top, kWidth, band.height,
        band.colour, path);
    top += band.height + kGap;
  }
  return fmt::format(
      R"(<svg role="img" aria-label="Spikes on each line" viewBox="0 0 {0} {1}" font-size="13" fill="#5a6570">{2}<text x="{3}" y="{4}">0</text><text x="{0}" y="{4}" text-anchor="end">{5} ticks</text></svg>)",
      kLeft + kWidth, top + 14, svg, kLeft, top + 10, ticks);
}

}  // namespace spikeloop
