#include "eval/projection/search_boxes.hpp"

#include "eval/geometry/geodesic.hpp"
#include "eval/geometry/outline.hpp"
#include "eval/projection/transform.hpp"

namespace simfil {
namespace {

using Boxes = std::vector<Envelope>;

constexpr std::size_t mostPartBoxes = 8;
/// Two datum shifts of one system differ by fewer metres than this.
constexpr double largestShiftStep = 1000;

/// Parts share a box unless a wide gap lies between them, as between islands on both sides of the
/// date line.
Boxes envelopesOf(const Geometry& geometry) {
    if (!geometry.isMulti() && geometry.type != GeometryType::Box) return {geometry.envelope};
    Boxes parts;
    for (const Geometry& part : geometry.parts()) parts.push_back(part.envelope);
    if (parts.size() <= mostPartBoxes) return parts;
    std::ranges::sort(parts, {}, &Envelope::minX);
    const double wideGap = (geometry.envelope.maxX - geometry.envelope.minX) / mostPartBoxes;
    Boxes boxes{parts[0]};
    for (const Envelope& part : parts) {
        if (part.minX - boxes.back().maxX > wideGap) boxes.push_back(part);
        boxes.back().include(part);
    }
    return boxes;
}

Envelope expandByUnits(const Envelope& box, double reach) {
    // A computed distance can be a little short, and the square of a tiny one is zero.
    const double size = std::max(
        {std::abs(box.minX), std::abs(box.minY), std::abs(box.maxX), std::abs(box.maxY), reach});
    const double margin = reach + (size * 1e-12) + 1e-150;
    return {box.minX - margin, box.minY - margin, box.maxX + margin, box.maxY + margin};
}

/// Gives boxes in each turn of longitude, up to that far east and west.
Boxes boxesInDegrees(const Geometry& degrees, double metres, double farthest) {
    Boxes boxes;
    for (const Envelope& box : envelopesOf(degrees)) {
        const auto [west, south, east, north] = expandByMetres(box, metres);
        if (east - west >= 360) {
            boxes.push_back({-farthest, south, farthest, north});
            continue;
        }
        for (const double turn : {-720, -360, 0, 360, 720}) {
            if (west + turn < farthest && east + turn > -farthest)
                boxes.push_back({west + turn, south, east + turn, north});
        }
    }
    return boxes;
}

/// Near the border of a datum shift's area, PROJ may go back by another one than it came.
bool comesBack(Resources& resources, const Envelope& box, System degrees, System system) {
    return std::ranges::all_of(
        std::array<Position, 4>{{{box.minX, box.minY},
                                 {box.minX, box.maxY},
                                 {box.maxX, box.minY},
                                 {box.maxX, box.maxY}}},
        [&](const Position& corner) {
            const Geometry there =
                transformed(resources, makePoint(resources, corner).declaredIn(degrees), system);
            return metresBetween(resources, corner,
                                 transformed(resources, there, degrees).positions[0]) < 1;
        });
}

std::optional<Boxes> transformedBoxes(Resources& resources, const Geometry& fixed, double metres,
                                      System degrees, System system) {
    const double margin = std::clamp(metres / 2, 25.0, largestShiftStep);
    Boxes boxes;
    for (const Envelope& wide : boxesInDegrees(fixed, metres + margin, 180)) {
        const Envelope box{std::max(wide.minX, -180.0), std::max(wide.minY, -90.0),
                           std::min(wide.maxX, 180.0), std::min(wide.maxY, 90.0)};
        const Geometry* projected =
            redrawnIn(resources, makeBox(resources, {&box, 1}).declaredIn(degrees), system);
        if (projected == nullptr) return std::nullopt;
        try {
            // Units are as small as feet, and a map's scale can be several times too large.
            const double slack =
                comesBack(resources, box, degrees, system) ? 1 : 4 * largestShiftStep;
            boxes.push_back(system.isInDegrees() ? expandByMetres(projected->envelope, slack)
                                                 : expandByUnits(projected->envelope, slack));
            if (!system.isInDegrees()) continue;
            // PROJ takes a longitude in any turn, and gives it in the usual one.
            const auto [minX, minY, maxX, maxY] = boxes.back();
            for (const double turn : {-360, 360})
                boxes.push_back({minX + turn, minY, maxX + turn, maxY});
        } catch (const Error& error) {
            // The box reaches the rim of the map.
            if (error.fault() != Fault::Evaluation) throw;
            return std::nullopt;
        }
    }
    return boxes;
}

std::optional<Boxes> boxesWithinMetres(Resources& resources, const Geometry& fixed, double metres,
                                       System system) {
    const System degrees = degreesFor(system, fixed.system);
    const Geometry& centre = broughtInto(resources, fixed, degrees);
    if (!couldBeDegrees(centre.envelope)) return std::nullopt;
    if (system.differsFromWgs84())
        return transformedBoxes(resources, centre, metres, degrees, system);
    return boxesInDegrees(centre, metres, 361);
}

std::optional<Boxes> boxesWithinUnits(Resources& resources, const Geometry& fixed, Reach reach,
                                      System system) {
    const Geometry* moved =
        areDifferent(fixed.system, system) ? redrawnIn(resources, fixed, system) : &fixed;
    if (moved == nullptr) return std::nullopt;
    Boxes boxes = envelopesOf(*moved);
    if (reach.kind == Reach::Kind::Touching) return boxes;
    for (Envelope& box : boxes) box = expandByUnits(box, reach.distance);
    return boxes;
}

std::optional<Boxes> boxesAsDeclared(Resources& resources, const Geometry& fixed, Reach reach,
                                     System system) {
    const bool isInMetres = reach.kind == Reach::Kind::InMetres;
    const bool needsDegrees = isInMetres || fixed.system.isInDegrees();
    if (std::isinf(reach.distance) ||
        ((needsDegrees || fixed.system.isTransformable()) && system == System::unusable()))
        return std::nullopt;
    std::optional<Boxes> boxes = isInMetres
                                     ? boxesWithinMetres(resources, fixed, reach.distance, system)
                                     : boxesWithinUnits(resources, fixed, reach, system);
    // A layer that cannot be in degrees must say so, and not find nothing.
    if (boxes && needsDegrees && system == System::undefined()) {
        constexpr double far = std::numeric_limits<float>::max();
        boxes->insert(boxes->end(), {{-far, -far, -361, far},
                                     {361, -far, far, far},
                                     {-far, -far, far, -90.5},
                                     {-far, 90.5, far, far}});
    }
    return boxes;
}

std::optional<Boxes> joined(std::optional<Boxes> boxes, const std::optional<Boxes>& more) {
    if (!boxes || !more) return std::nullopt;
    boxes->insert(boxes->end(), more->begin(), more->end());
    return boxes;
}

} // namespace

std::optional<Boxes> boxesNear(Resources& resources, const Geometry& fixed, Reach reach,
                               System system) {
    std::optional<Boxes> boxes = boxesAsDeclared(resources, fixed, reach, system);
    if (reach.kind == Reach::Kind::InMetres) return boxes;
    // Whether GeoJSON is WGS 84 depends on each pair, so both readings are looked for.
    if (fixed.whereabouts().systemBeside({system, {}}) != fixed.system)
        return joined(boxes,
                      boxesAsDeclared(resources, fixed.declaredIn(System::wgs84()), reach, system));
    if (system.isNone() && fixed.system == System::unusable()) return std::nullopt;
    if (system.isNone() && fixed.system.differsFromWgs84())
        return joined(boxes, boxesAsDeclared(resources, fixed, reach, System::wgs84()));
    return boxes;
}

} // namespace simfil
