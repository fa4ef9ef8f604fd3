#include "eval/output/map_colours.hpp"

#include "eval/base/number_text.hpp"
#include "text/utf8.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>

namespace simfil {
namespace {

/// The ramp goes from light to dark, so that the order also shows without colour vision.
constexpr auto ramp = std::to_array<std::string_view>(
    {"#f6e58a", "#b5d778", "#6cbf84", "#36a191", "#2b7d93", "#33578b", "#3a2d6e"});
constexpr auto palette =
    std::to_array<std::string_view>({"#2f6db5", "#ee8a2b", "#3f9d56", "#cf3f45", "#8a63bd",
                                     "#86563f", "#e489c4", "#c2c23a", "#3cc0cf", "#1f3550"});
constexpr std::string_view otherColour = "#8c8c8c";
constexpr std::string_view missingColour = "#d9d9d9";
constexpr std::size_t longestLegendText = 28;

void classifyNumbers(std::span<const MapValue> values, MapColours& colours) {
    std::vector<double> sorted;
    for (const MapValue& value : values) {
        if (const auto* number = std::get_if<double>(&value)) sorted.push_back(*number);
    }
    std::ranges::sort(sorted);
    std::vector<double> highest;
    for (auto first = sorted.begin(); first != sorted.end();) {
        const auto share = (sorted.end() - first) / (std::ssize(ramp) - std::ssize(highest));
        const double last = first[std::max<std::ptrdiff_t>(share, 1) - 1];
        highest.push_back(last);
        colours.legend.push_back(
            {{},
             last == *first ? legendNumber(last)
                            : fmt::format("{} to {}", legendNumber(*first), legendNumber(last))});
        first = std::upper_bound(first, sorted.end(), last);
    }
    for (std::size_t i = 0; i < highest.size(); ++i)
        colours.legend[i].colour =
            ramp[highest.size() == 1 ? ramp.size() / 2
                                     : i * (ramp.size() - 1) / (highest.size() - 1)];
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (const auto* number = std::get_if<double>(&values[i]))
            colours.classes[i] = static_cast<std::size_t>(
                std::ranges::lower_bound(highest, *number) - highest.begin());
    }
}

void classifyTexts(std::span<const MapValue> values, MapColours& colours) {
    std::map<MapValue, std::vector<std::size_t>> members;
    for (std::size_t i = 0; i < values.size(); ++i) {
        if (!std::holds_alternative<std::monostate>(values[i])) members[values[i]].push_back(i);
    }
    std::vector<std::pair<MapValue, std::vector<std::size_t>>> groups(members.begin(),
                                                                      members.end());
    std::ranges::stable_sort(groups, std::greater(),
                             [](const auto& group) { return group.second.size(); });
    for (const auto& [value, own] : groups) {
        if (const std::size_t place = colours.legend.size(); place < palette.size()) {
            const auto* text = std::get_if<std::string>(&value);
            colours.legend.push_back({palette[place], text != nullptr
                                                          ? excerpt(*text, longestLegendText)
                                                          : legendNumber(std::get<double>(value))});
        } else if (place == palette.size()) {
            colours.legend.push_back(
                {otherColour, legendNumber(static_cast<double>(groups.size() - place)) + " more"});
        }
        for (const std::size_t i : own) colours.classes[i] = colours.legend.size() - 1;
    }
}

} // namespace

bool isDarkColour(std::string_view colour) {
    const auto channel = [&](std::size_t start) {
        int level = 0;
        std::from_chars(&colour[start], &colour[start + 1] + 1, level, 16);
        return level;
    };
    return (0.2126 * channel(1)) + (0.7152 * channel(3)) + (0.0722 * channel(5)) < 90;
}

std::string legendNumber(double number) {
    constexpr std::size_t longestExactText = 10;
    const double size = std::abs(number);
    if (size < 1e4 || size >= 1e15) {
        std::string text;
        appendShortest(text, number);
        return text.size() > longestExactText ? fmt::format("{:.6g}", number) : text;
    }
    std::string text = fmt::format("{}", size);
    if (text.size() > longestExactText) text = fmt::format("{:.{}f}", size, size < 1e5 ? 1 : 0);
    for (std::size_t end = std::min(text.find('.'), text.size()); end > 3; end -= 3)
        text.insert(end - 3, 1, ',');
    return number < 0 ? "-" + text : text;
}

MapColours coloursFor(std::span<const MapValue> values) {
    MapColours colours;
    colours.classes.assign(values.size(), SIZE_MAX);
    const bool hasText = std::ranges::any_of(
        values, [](const MapValue& it) { return std::holds_alternative<std::string>(it); });
    (hasText ? classifyTexts : classifyNumbers)(values, colours);
    if (std::ranges::count(colours.classes, SIZE_MAX) > 0) {
        std::ranges::replace(colours.classes, SIZE_MAX, colours.legend.size());
        colours.legend.push_back({missingColour, "no value"});
    }
    return colours;
}

} // namespace simfil
