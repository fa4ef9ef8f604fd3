#pragma once

#include <span>
#include <string>
#include <variant>
#include <vector>

namespace simfil {

/// What a feature is coloured by.
using MapValue = std::variant<std::monostate, double, std::string>;

/// The colours of a map, and which feature has which.
struct MapColours {
    /// One line of the legend.
    struct Class {
        std::string_view colour;
        std::string label;
    };

    std::vector<Class> legend;
    /// Each value has its place in the legend here.
    std::vector<std::size_t> classes;
};

/// Numbers get a ramp of classes that hold about as many each, since most data is skewed. If there
/// is any text, the most frequent values get a palette.
MapColours coloursFor(std::span<const MapValue> values);

/// Tells whether a dark border would be lost on that colour, which is written as `#rrggbb`.
bool isDarkColour(std::string_view colour);

/// Writes a number for a legend. Digits are grouped from five on, so a year stays as it is.
std::string legendNumber(double number);

} // namespace simfil
