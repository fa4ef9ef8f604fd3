#include "eval/base/number_text.hpp"
#include "eval/geometry/wkt.hpp"

#include <utility>

namespace simfil {
namespace {

/// The dimensions that a geometry is written with. WKT gives all positions the same dimensions; one
/// that lacks them gets zeros.
struct Dimensions {
    bool hasZ = false;
    bool hasM = false;
};

void appendTagged(std::string& out, const Geometry& geometry, Dimensions dimensions);

void appendBody(std::string& out, const Geometry& geometry, Dimensions dimensions) {
    const auto appendExtra = [&](double number) {
        appendShortest(out += ' ', std::isnan(number) ? 0 : number);
    };
    std::string_view separator = "(";
    for (const Position& at : geometry.positions) {
        appendShortest(out += std::exchange(separator, ", "), at.x);
        appendShortest(out += ' ', at.y);
        if (dimensions.hasZ) appendExtra(at.z);
        if (dimensions.hasM) appendExtra(at.m);
    }
    for (const Geometry& part : geometry.parts()) {
        out += std::exchange(separator, ", ");
        (geometry.type == GeometryType::Collection ? appendTagged : appendBody)(out, part,
                                                                                dimensions);
    }
    out += geometry.isEmpty() ? "EMPTY" : ")";
}

void appendTagged(std::string& out, const Geometry& geometry, Dimensions dimensions) {
    const Geometry plain = withoutBox(geometry);
    out += namesOf(plain.type).wkt;
    out += dimensions.hasZ ? (dimensions.hasM ? " ZM " : " Z ") : (dimensions.hasM ? " M " : " ");
    appendBody(out, plain, dimensions);
}

} // namespace

void appendWkt(Resources& resources, std::string& out, const Geometry& geometry) {
    resources.budget.spend(geometry.pointCount * 16);
    Dimensions dimensions;
    forEachPath(geometry, [&](std::span<const Position> path) {
        for (const Position& at : path) {
            dimensions = {dimensions.hasZ || !std::isnan(at.z),
                          dimensions.hasM || !std::isnan(at.m)};
        }
    });
    appendTagged(out, geometry, dimensions);
}

} // namespace simfil
