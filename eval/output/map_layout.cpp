#include "eval/output/map_layout.hpp"

#include "eval/geometry/geodesic.hpp"

#include <numbers>

namespace simfil {
namespace {

constexpr MapPoint largestPicture{960, 720};
constexpr double smallestSide = 120;
constexpr double pictureMargin = 16;

Envelope extentOf(std::span<const MapPoint> path) {
    Envelope extent;
    for (const MapPoint& at : path) extent.include(Position{at.x, at.y});
    return extent;
}

Envelope extentOf(std::span<const MapShape> shapes) {
    Envelope extent;
    for (const MapShape& shape : shapes) {
        for (const auto& path : shape.paths) extent.include(extentOf(path));
    }
    return extent;
}

/// Gives the path without its leaps from one edge of the map to the other, and whether any fell
/// short of the full width.
std::pair<std::vector<MapPoint>, bool> withoutLeaps(const std::vector<MapPoint>& path) {
    constexpr double shortestLeap = 340;
    std::vector<MapPoint> joined = path;
    bool hasShortLeap = false;
    double turns = 0;
    for (std::size_t i = 1; i < path.size(); ++i) {
        const double step = path[i].x - path[i - 1].x;
        if (std::abs(step) > shortestLeap) turns -= std::copysign(360, step);
        hasShortLeap = hasShortLeap || (std::abs(step) > shortestLeap && std::abs(step) < 360);
        joined[i].x += turns;
    }
    return {joined, hasShortLeap};
}

/// Some writers let an outline leap across the map at the date line. It is joined up again;
/// a ring that then ends a full turn from its start goes around a pole.
void joinAcrossDateLine(std::vector<MapPoint>& path, bool isRing) {
    auto [joined, hasShortLeap] = withoutLeaps(path);
    const Envelope extent = extentOf(joined);
    const bool circlesPole = isRing && joined.front().x != joined.back().x;
    // Edges from -180 to 180 exactly can also be the sides of a band around the globe.
    const bool isBand = !hasShortLeap && (circlesPole || extent.minX == extent.maxX);
    if (isBand || std::ranges::equal(joined, path, {}, &MapPoint::x, &MapPoint::x)) return;
    if (circlesPole) {
        const double pole = std::copysign(90, joined[0].y);
        joined.insert(joined.end(), {{joined.back().x, pole}, {joined.front().x, pole}});
    }
    const double overshoot = 360 * std::round((extent.minX + extent.maxX) / 720);
    for (MapPoint& at : joined) at.x -= overshoot;
    path = std::move(joined);
}

/// Where the data straddles the date line, moves the shapes on one side over to the other.
void closeGapAroundGlobe(std::vector<MapShape>& shapes) {
    std::vector<std::pair<double, double>> spans;
    for (const MapShape& shape : shapes) {
        const Envelope extent = extentOf(shape.paths[0]);
        spans.emplace_back(extent.minX, extent.maxX);
    }
    std::ranges::sort(spans);
    double reached = spans[0].second;
    double widestGap = 0;
    double gapEnd = 0;
    for (const auto& [west, east] : spans) {
        if (west - reached > widestGap) {
            std::tie(widestGap, gapEnd) = std::pair(west - reached, west);
        }
        reached = std::max(reached, east);
    }
    // Maps of the whole world keep their usual middle.
    if (widestGap < 150 || widestGap <= 360 - (reached - spans[0].first)) return;
    for (MapShape& shape : shapes) {
        if (extentOf(shape.paths[0]).minX >= gapEnd) continue;
        for (auto& path : shape.paths) {
            for (MapPoint& at : path) at.x += 360;
        }
    }
}

} // namespace

MapFrame layOutMap(std::vector<MapShape>& shapes, System system) {
    if (shapes.empty()) return {{smallestSide, smallestSide}};
    const bool isDegrees = !system.isProjected() && couldBeDegrees(extentOf(shapes));
    if (isDegrees) {
        for (MapShape& shape : shapes) {
            for (auto& path : shape.paths) {
                joinAcrossDateLine(path, shape.kind == MapShape::Kind::Area);
            }
        }
        closeGapAroundGlobe(shapes);
    }
    const Envelope extent = extentOf(shapes);
    // Halves, so that even the largest coordinates do not overflow.
    const MapPoint middle{(extent.minX / 2) + (extent.maxX / 2),
                          (extent.minY / 2) + (extent.maxY / 2)};
    // A degree of longitude shrinks towards the poles.
    const double squeeze =
        isDegrees ? std::max(std::cos(middle.y * std::numbers::pi / 180), 0.1) : 1;
    const MapPoint reach{(extent.maxX - middle.x) * squeeze, extent.maxY - middle.y};
    const double unitsPerPixel = std::max(reach.x / ((largestPicture.x / 2) - pictureMargin),
                                          reach.y / ((largestPicture.y / 2) - pictureMargin));
    const auto pixels = [&](double units) {
        return unitsPerPixel > 0
                   ? std::clamp(units / unitsPerPixel, -largestPicture.x, largestPicture.x)
                   : 0;
    };
    const auto side = [&](double half) {
        return std::max(std::round(2 * (pixels(half) + pictureMargin)), smallestSide);
    };
    const MapPoint size{side(reach.x), side(reach.y)};
    for (MapShape& shape : shapes) {
        for (auto& path : shape.paths) {
            for (MapPoint& at : path) {
                at = {(size.x / 2) + pixels((at.x - middle.x) * squeeze),
                      (size.y / 2) - pixels(at.y - middle.y)};
            }
        }
    }
    return {size, middle, unitsPerPixel, isDegrees};
}

} // namespace simfil
