#include "eval/output/map_key.hpp"

#include "eval/projection/metres.hpp"
#include "text/utf8.hpp"

namespace simfil {
namespace {

constexpr double keyMargin = 16;
constexpr double keyLineHeight = 20;
constexpr double widestScaleBar = 120;
/// This is enough for most fonts at our size.
constexpr double characterWidth = 8;

/// Measures in the middle of the map. Gives nothing where its units are unknown, or PROJ is
/// missing.
std::optional<double> metresPerPixel(Resources& resources, const MapFrame& frame, System system) {
    constexpr double metresPerDegree = 111'195;
    if (frame.isInDegrees) return frame.unitsPerPixel * metresPerDegree;
    if (!system.isProjected()) return std::nullopt;
    const auto pointAt = [&](double pixels) {
        return makePoint(resources,
                         {frame.middle.x + (pixels * frame.unitsPerPixel), frame.middle.y})
            .declaredIn(system);
    };
    try {
        return distanceInMetres(resources, pointAt(0), pointAt(1));
    } catch (const Error& error) {
        if (error.fault() == Fault::Interrupt) throw;
        return std::nullopt;
    }
}

/// Gives the largest 1, 2 or 5 times a power of ten that is no more.
double roundLength(double most) {
    const double power = std::pow(10, std::floor(std::log10(most)));
    return power * (most >= 5 * power ? 5 : most >= 2 * power ? 2 : 1);
}

std::string scaleBar(double top, double unitsPerPixel, std::optional<double> metres) {
    const double perPixel = metres.value_or(unitsPerPixel);
    const double length = roundLength(perPixel * widestScaleBar);
    if (!std::isnormal(length)) return "";
    const bool isKilometres = metres && length >= 1000;
    return fmt::format(
        R"(<path d="M0,{:g}v5h{:.1f}v-5" fill="none" stroke="#333"/><text y="{:g}">{} {}</text>)"
        "\n",
        top, length / perPixel, top + keyLineHeight,
        legendNumber(isKilometres ? length / 1000 : length),
        isKilometres ? "km"
        : metres     ? "m"
                     : "units");
}

} // namespace

MapKey drawMapKey(Resources& resources, const MapColours& colours, const MapFrame& frame,
                  System system) {
    MapKey key{
        fmt::format(
            R"svg(<g transform="translate({},0)" font-family="sans-serif" font-size="13" fill="#222">)svg"
            "\n",
            frame.size.x),
        {widestScaleBar, keyMargin}};
    for (const auto& [colour, label] : colours.legend) {
        key.svg += fmt::format(
            R"(<rect y="{}" width="14" height="14" fill="{}"/><text x="20" y="{}">{}</text>)"
            "\n",
            key.size.y, colour, key.size.y + 12, escapeXml(label));
        key.size.x = std::max(key.size.x,
                              keyLineHeight +
                                  (characterWidth * static_cast<double>(countCharacters(label))));
        key.size.y += keyLineHeight;
    }
    key.svg += scaleBar(key.size.y + keyMargin, frame.unitsPerPixel,
                        metresPerPixel(resources, frame, system)) +
               "</g>\n";
    key.size = {key.size.x + keyMargin, key.size.y + keyLineHeight + (2 * keyMargin)};
    return key;
}

std::string escapeXml(std::string_view text) {
    std::string escaped;
    while (!text.empty()) {
        const auto [c, size] = decodeUtf8(text);
        const bool isAllowed =
            (c >= 0x20 || c == '\t' || c == '\n' || c == '\r') && c != 0xFFFE && c != 0xFFFF;
        if (c == '&') {
            escaped += "&amp;";
        } else if (c == '<') {
            escaped += "&lt;";
        } else if (c == '>') {
            escaped += "&gt;";
        } else if (c == '"') {
            escaped += "&quot;";
        } else {
            appendUtf8(escaped, isAllowed ? c : replacementCharacter);
        }
        text.remove_prefix(std::max<std::size_t>(size, 1));
    }
    return escaped;
}

} // namespace simfil
