#pragma once

#include <span>
#include <string>
#include <variant>
#include <vector>

namespace simfil {

/// What a feature is coloured by.
using MapValue = std::variant<std::monostate, double, std::string>;

struct MapColours {
    struct Class {
        std::string_view colour;
        std::string label;
    };

    std::vector<Class> legend;
    /// For each value, its place in the legend.
    std::vector<std::size_t> classes;
};

/// Numbers get a ramp of classes that hold about as many each, since most data is skewed. If there
/// is any text, the most frequent values get a palette.
MapColours coloursFor(std::span<const MapValue> values);

} // namespace simfil
