#include "eval/projection/transform.hpp"

#include "eval/geometry/geodesic.hpp"
#include "eval/projection/mapping.hpp"
#include "eval/projection/proj.hpp"

#include <map>

namespace simfil {

/// The copies of a lasting geometry that have been drawn in other systems.
struct Redrawings {
    /// One copy, with the memory that it lies in.
    struct Entry {
        std::unique_ptr<Resources> store;
        const Geometry* geometry = nullptr;
    };

    /// The key has its own system too, since a geometry that is declared anew keeps its cache. The
    /// flag says whether it was allowed to lie far from the target's area.
    std::map<std::tuple<System, System, bool>, Entry> bySystems;
};

namespace {

constexpr std::size_t mostRedrawings = 128;
/// Within so many degrees of its area of use, a projection still keeps inside and outside apart.
constexpr double areaMargin = 12;

/// Gives a length in metres, about, in the system's units.
double unitsFor(System system, double metres) {
    return system.isProjected() && !system.isAngular() ? metres : metres / shortestDegree;
}

System orWgs84(System system) { return system.isTransformable() ? system : System::wgs84(); }

std::shared_ptr<const Projection> projectionBetween(Resources& resources, System from, System to) {
    return Projection::between(resources, orWgs84(from), orWgs84(to));
}

Mapping vertexMapping(Resources& resources, System from, System to) {
    return {[&resources, projection = projectionBetween(resources, from, to)](const Position& at) {
        return (*projection)(resources, at);
    }};
}

/// A datum shift moves a pole aside, which would turn an area that ends there inside out. So the
/// last stretch of each meridian is led to the new pole.
auto withPolesKept(std::function<Position(const Position&)> place) {
    return [place = std::move(place)](const Position& at) {
        constexpr double lastShifted = 89.9;
        if (std::abs(at.y) <= lastShifted) return place(at);
        Position moved = place({at.x, std::copysign(lastShifted, at.y), at.z, at.m});
        moved.y =
            std::lerp(std::copysign(90, at.y), moved.y, (90 - std::abs(at.y)) / (90 - lastShifted));
        return moved;
    };
}

Mapping edgeMapping(Resources& resources, const Geometry& geometry, System to) {
    const System from = geometry.system;
    Mapping mapping = vertexMapping(resources, from, to);
    if (const Envelope& box = geometry.envelope; !from.isProjected() && !to.isProjected() &&
                                                 box.minX < box.maxX &&
                                                 (box.minY == -90 || box.maxY == 90))
        mapping.place = withPolesKept(std::move(mapping.place));
    mapping.tolerance = unitsFor(to, 0.01);
    mapping.longestEdge = unitsFor(from, 200'000);
    mapping.straightEdge = unitsFor(to, 100);
    mapping.target = to.isProjected() ? Mapping::Target::Plane : Mapping::Target::Degrees;
    return mapping;
}

bool leapsAcrossGlobe(const Geometry& degrees) {
    const auto isLeap = [](const Position& a, const Position& b) {
        return std::abs(a.x - b.x) > 180;
    };
    bool leaps = false;
    forEachPath(degrees, [&](std::span<const Position> path) {
        leaps = leaps || std::ranges::adjacent_find(path, isLeap) != path.end();
    });
    return leaps;
}

bool liesNear(const Geometry& degrees, const Envelope& area) {
    bool isNear = true;
    forEachSimplePart(withoutBox(degrees), [&](const Geometry& part) {
        isNear = isNear && std::ranges::any_of(std::array{-360, 0, 360}, [&](double turn) {
                     return Envelope{area.minX + turn - areaMargin, area.minY - areaMargin,
                                     area.maxX + turn + areaMargin, area.maxY + areaMargin}
                         .covers(part.envelope);
                 });
    });
    return isNear;
}

const Geometry* redrawAnew(Resources& resources, const Geometry& geometry, System target,
                           bool mayLieFar) {
    const Mapping mapping = edgeMapping(resources, geometry, target);
    const auto redraw = [&] {
        return resources.arena.make(mapped(resources, geometry, mapping).declaredIn(target));
    };
    if (!geometry.system.isProjected()) requireDegrees(resources, geometry);
    if (mayLieFar || !target.differsFromWgs84()) return redraw();
    if (!liesNear(broughtInto(resources, geometry, System::wgs84()),
                  projectionBetween(resources, geometry.system, target)->areaOfUse()))
        return nullptr;
    try {
        return redraw();
    } catch (const Error& error) {
        if (error.fault() != Fault::Evaluation) throw;
        return nullptr;
    }
}

/// A lasting geometry keeps what `redrawAnew` gave.
const Geometry* redrawnOnce(Resources& resources, const Geometry& geometry, System target,
                            bool mayLieFar) {
    GeometryCache* cache = geometry.cache;
    if (cache == nullptr || !cache->isWorthFilling)
        return redrawAnew(resources, geometry, target, mayLieFar);
    if (!cache->redrawings) cache->redrawings = std::make_shared<Redrawings>();
    auto& kept = cache->redrawings->bySystems;
    const std::tuple key(geometry.system, target, mayLieFar);
    if (const auto known = kept.find(key); known != kept.end()) return known->second.geometry;
    if (kept.size() >= mostRedrawings) return redrawAnew(resources, geometry, target, mayLieFar);
    auto store = std::make_unique<Resources>(resources.session, resources.budget);
    store->isLasting = true;
    store->isFixed = geometry.isFixed;
    const Geometry* redrawn = redrawAnew(*store, geometry, target, mayLieFar);
    kept[key] = {std::move(store), redrawn};
    return redrawn;
}

/// A layer that gives no code cannot meet what has one, unless it may be in that system too.
void requireComparable(Resources& resources, const Geometry& geometry, const Geometry& other) {
    const bool lacksCode =
        geometry.system == System::undefined() || geometry.system == System::unusable();
    if (geometry.system == System::unusable() && other.system.differsFromWgs84())
        requireDegrees(resources, geometry);
    if (lacksCode && other.system.isInDegrees() && couldBeDegrees(other.envelope))
        requireDegrees(resources, geometry);
}

const Geometry& declaredBeside(Resources& resources, const Geometry& geometry,
                               const Whereabouts& other) {
    const System system = geometry.whereabouts().systemBeside(other);
    // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): a copy would cost every row.
    return system == geometry.system ? geometry
                                     : *resources.arena.make(geometry.declaredIn(system));
}

bool needTransform(Resources& resources, const Operands& given) {
    if (given.first.system.isNone() || given.second.system.isNone()) return false;
    requireComparable(resources, given.first, given.second);
    requireComparable(resources, given.second, given.first);
    return areDifferent(given.first.system, given.second.system);
}

} // namespace

Geometry transformed(Resources& resources, const Geometry& geometry, System target) {
    const System source = orWgs84(geometry.system);
    if (!source.isProjected() && geometry.system != target) requireDegrees(resources, geometry);
    if (source == target) return geometry.declaredIn(target);
    if (geometry.type != GeometryType::Box) {
        const Geometry moved =
            mapped(resources, geometry, vertexMapping(resources, source, target));
        if (target.isProjected() || !leapsAcrossGlobe(moved) ||
            (source.isInDegrees() && leapsAcrossGlobe(geometry)))
            return moved.declaredIn(target);
    }
    return mapped(resources, geometry, edgeMapping(resources, geometry, target)).declaredIn(target);
}

const Geometry* redrawnIn(Resources& resources, const Geometry& geometry, System target) {
    return redrawnOnce(resources, geometry, target, false);
}

const Geometry& broughtInto(Resources& resources, const Geometry& geometry, System target) {
    // NOLINTNEXTLINE(bugprone-return-const-ref-from-parameter): a copy would cost every row.
    if (!areDifferent(geometry.system, target)) return geometry;
    if (const Geometry* redrawn = redrawnIn(resources, geometry, target)) return *redrawn;
    // Far from the target's area, degrees keep every shape, and a projection a small one.
    if (const Envelope& box = broughtInto(resources, geometry, System::wgs84()).envelope;
        target.isInDegrees() || std::max(box.maxX - box.minX, box.maxY - box.minY) < areaMargin)
        return *redrawnOnce(resources, geometry, target, true);
    fail("a geometry reaches too far outside the domain of {} to be transformed into it; work in "
         "degrees, with transform(g, 4326)",
         target.name());
}

Geometry inDegreesFrom(Resources& resources, const Geometry& geometry, double west) {
    Mapping mapping = edgeMapping(resources, geometry, System::wgs84());
    mapping.west = west;
    return mapped(resources, geometry, mapping).declaredIn(System::wgs84());
}

Geometry inOpenDegrees(Resources& resources, const Geometry& geometry) {
    if (!geometry.system.isProjected()) requireDegrees(resources, geometry);
    if (!geometry.system.differsFromWgs84()) return geometry;
    if (geometry.system.isInDegrees()) {
        // Only a box may enclose over half the globe, and a shift hardly changes one so wide.
        const bool isWideBox = geometry.type == GeometryType::Box &&
                               geometry.envelope.maxX - geometry.envelope.minX >= 180;
        if (isWideBox) return geometry.declaredIn({});
        // Edges are geodesics in every datum, so they gain no vertices.
        return mapped(resources, geometry,
                      vertexMapping(resources, geometry.system, System::wgs84()));
    }
    Mapping mapping = edgeMapping(resources, geometry, System::wgs84());
    mapping.target = Mapping::Target::OpenDegrees;
    return mapped(resources, geometry, mapping);
}

bool movesFirst(FixedOperand fixed, System first, System second) {
    if (fixed != FixedOperand::Unknown) return fixed == FixedOperand::First;
    return (first.isInDegrees() && !second.isInDegrees()) ||
           (first.countsAsWgs84() && !second.countsAsWgs84());
}

Operands asTheyMeet(Resources& resources, const Operands& given) {
    return {declaredBeside(resources, given.first, given.second.whereabouts()),
            declaredBeside(resources, given.second, given.first.whereabouts())};
}

Operands inOneSystem(Resources& resources, const Operands& given, FixedOperand fixed) {
    if (given.arePlainlyAligned()) return given;
    const Operands met = asTheyMeet(resources, given);
    if (!needTransform(resources, met)) return given;
    const auto& [first, second] = met;
    if (movesFirst(fixed, first.system, second.system))
        return {broughtInto(resources, first, second.system), second};
    return {first, broughtInto(resources, second, first.system)};
}

Operands inAnySystem(Resources& resources, const Operands& given, FixedOperand fixed) {
    const Operands met = asTheyMeet(resources, given);
    if (!needTransform(resources, met)) return given;
    const auto& [first, second] = met;
    const bool isFirst = movesFirst(fixed, first.system, second.system);
    const Geometry* moved =
        redrawnIn(resources, isFirst ? first : second, (isFirst ? second : first).system);
    if (moved == nullptr) return inDegrees(resources, met);
    return {isFirst ? *moved : first, isFirst ? second : *moved};
}

const Geometry& CommonSystem::admit(Resources& resources, const Geometry& geometry) {
    const Geometry& declared = declaredBeside(resources, geometry, admitted_);
    admitted_.system = admitted_.systemBeside(geometry.whereabouts()).orElse(geometry.system);
    const Geometry& brought = broughtInto(resources, declared, admitted_.system);
    admitted_.envelope.include(brought.envelope);
    return brought;
}

System degreesFor(System first, System second) {
    return first.countsAsWgs84() ? first : second.countsAsWgs84() ? second : System::wgs84();
}

Operands inDegrees(Resources& resources, const Operands& given) {
    const System degrees = degreesFor(given.first.system, given.second.system);
    return {broughtInto(resources, given.first, degrees),
            broughtInto(resources, given.second, degrees)};
}

} // namespace simfil
