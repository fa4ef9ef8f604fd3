#include "eval/projection/mapping.hpp"

#include "eval/geometry/overlay.hpp"

#include <numbers>
#include <numeric>

namespace simfil {
namespace {

constexpr double radiansPerDegree = std::numbers::pi / 180;
constexpr int mostHalvings = 24;
/// This counts tolerances. A smaller gap is the step from one datum shift to the next.
constexpr double smallestTear = 1e6;

/// Does the work of `mapped`.
class Mapper {
public:
    Mapper(Resources& resources, const Mapping& mapping)
        : resources_(resources), mapping_(mapping) {}

    Geometry any(const Geometry& geometry) {
        using enum GeometryType;
        const bool folds = mapping_.target == Mapping::Target::Degrees;
        if (geometry.type == Box) return any(withoutBox(geometry));
        if (geometry.type == Polygon) return polygon(geometry);
        if (!geometry.isMulti()) {
            const Geometry simple =
                makeSimple(resources_, geometry.type, kept(path(geometry.positions)));
            return folds ? folded(simple) : simple;
        }
        std::vector<Geometry> parts;
        for (const Geometry& part : geometry.parts()) {
            const Geometry placed = any(part);
            if (geometry.type == Collection) {
                parts.push_back(placed);
            } else {
                forEachSimplePart(placed, [&](const Geometry& piece) { parts.push_back(piece); });
            }
        }
        return composite(geometry.type, parts);
    }

private:
    /// A position and its image.
    struct Vertex {
        Position source;
        Position target;
    };

    [[nodiscard]] bool givesDegrees() const { return mapping_.target != Mapping::Target::Plane; }
    std::span<const Position> kept(std::span<const Position> line) {
        return resources_.arena.copyArray(line);
    }
    Geometry composite(GeometryType type, std::span<const Geometry> parts) {
        return makeComposite(resources_, type, resources_.arena.copyArray(parts));
    }

    /// Moves the longitude into the turn that is nearest to the neighbour's.
    [[nodiscard]] Position beside(Position at, const Position& neighbour) const {
        if (givesDegrees() && std::abs(at.x - neighbour.x) > 180)
            at.x += 360 * std::round((neighbour.x - at.x) / 360);
        return at;
    }

    std::vector<Position> path(std::span<const Position> positions) {
        resources_.budget.spend(positions.size());
        std::vector<Position> line;
        line.reserve(positions.size());
        for (std::size_t i = 0; i < positions.size(); ++i) {
            const Position target = mapping_.place(positions[i]);
            if (i > 0 && mapping_.tolerance > 0) {
                extend(line, positions[i - 1], {positions[i], target}, 0);
            } else {
                line.push_back(target);
            }
        }
        return line;
    }

    /// The line ends in the image of `from`.
    void extend(std::vector<Position>& line, const Position& from, const Vertex& to, int halvings) {
        const Position start = line.back();
        const Position end = beside(to.target, start);
        const double chord = std::hypot(end.x - start.x, end.y - start.y);
        if (halvings == mostHalvings && !givesDegrees() &&
            chord > smallestTear * mapping_.tolerance)
            fail("the edge at ({}, {}) crosses the border of the coordinate system's domain",
                 from.x, from.y);
        const bool isLong =
            std::hypot(to.source.x - from.x, to.source.y - from.y) > mapping_.longestEdge;
        if (halvings < mostHalvings &&
            (isLong || chord > std::max(mapping_.tolerance, mapping_.straightEdge))) {
            const Position half{std::midpoint(from.x, to.source.x),
                                std::midpoint(from.y, to.source.y), (from.z + to.source.z) / 2,
                                (from.m + to.source.m) / 2};
            const Vertex middle{half, mapping_.place(half)};
            if (isLong || strays(start, beside(middle.target, start), end)) {
                extend(line, from, middle, halvings + 1);
                return extend(line, half, to, halvings + 1);
            }
        }
        line.push_back(end);
        resources_.arena.checkRoomFor(line.size() * sizeof(Position));
    }

    /// A middle that lies near one end betrays a tear.
    [[nodiscard]] bool strays(const Position& start, const Position& middle,
                              const Position& end) const {
        const double squeeze = givesDegrees() ? std::cos(middle.y * radiansPerDegree) : 1;
        const Position chord{(end.x - start.x) * squeeze, end.y - start.y};
        const Position offset{(middle.x - start.x) * squeeze, middle.y - start.y};
        const double squared = (chord.x * chord.x) + (chord.y * chord.y);
        const double share =
            squared > 0
                ? std::clamp(((offset.x * chord.x) + (offset.y * chord.y)) / squared, 0.4, 0.6)
                : 0;
        return std::hypot(offset.x - (share * chord.x), offset.y - (share * chord.y)) >
               mapping_.tolerance;
    }

    /// A ring that ends a turn from its start circles a pole: the one on its smaller side.
    static void closeAroundPole(std::vector<Position>& ring) {
        const double turn = 360 * std::round((ring.back().x - ring.front().x) / 360);
        if (turn == 0) return;
        // Exactly a turn apart, so that the two sides meet again when they are folded.
        ring.front().x = ring.back().x - turn;
        double height = 0;
        for (std::size_t i = 1; i < ring.size(); ++i)
            height += (ring[i].x - ring[i - 1].x) / turn * std::sin(ring[i].y * radiansPerDegree);
        const double pole = std::copysign(90, height);
        ring.insert(ring.end(), {{ring.back().x, pole}, {ring.front().x, pole}});
    }

    Geometry polygon(const Geometry& source) {
        const bool folds = mapping_.target == Mapping::Target::Degrees;
        std::vector<Geometry> rings;
        for (const Geometry& ring : source.parts()) {
            std::vector<Position> line = path(ring.positions);
            if (folds) closeAroundPole(line);
            rings.push_back(makeRing(resources_, kept(line)));
        }
        const Geometry whole = composite(GeometryType::Polygon, rings);
        if (!folds || isWithinOneTurn(whole)) return whole;
        // Holes may lie in another turn than their shell.
        const auto areaOf = [&](const Geometry& ring) {
            return folded(composite(GeometryType::Polygon, {&ring, 1}));
        };
        Geometry area = areaOf(rings[0]);
        for (const Geometry& hole : std::span(rings).subspan(1)) {
            if (const Geometry cut = areaOf(hole); !area.isEmpty() && !cut.isEmpty())
                area = differenceOf(resources_, area, cut);
        }
        return area;
    }

    [[nodiscard]] bool isWithinOneTurn(const Geometry& geometry) const {
        constexpr double rounding = 1e-9;
        return geometry.envelope.minX >= mapping_.west - rounding &&
               geometry.envelope.maxX <= mapping_.west + 360 + rounding;
    }

    Geometry folded(const Geometry& simple) {
        if (isWithinOneTurn(simple)) return simple;
        const auto turnOf = [&](double x) {
            return static_cast<int>(std::floor((x - mapping_.west) / 360));
        };
        const auto shifted = [&](const Geometry& piece, double shift) {
            return mapped(resources_, piece, {[&](Position at) { return at.x -= shift, at; }});
        };
        const int first = turnOf(simple.envelope.minX);
        const int last = turnOf(simple.envelope.maxX);
        if (first == last) return shifted(simple, 360.0 * first);
        GeometryUnion all(resources_.session);
        for (int turn = first; turn <= last; ++turn) {
            const double shift = 360.0 * turn;
            const Envelope window{mapping_.west + shift, -90, mapping_.west + shift + 360, 90};
            forEachSimplePart(intersectionOf(resources_, simple, makeBox(resources_, {&window, 1})),
                              [&](const Geometry& piece) {
                                  if (piece.type == simple.type && !piece.isEmpty())
                                      all.add(resources_, shifted(piece, shift));
                              });
        }
        return all.finish(resources_);
    }

    Resources& resources_;
    const Mapping& mapping_;
};

} // namespace

Geometry mapped(Resources& resources, const Geometry& geometry, const Mapping& mapping) {
    return Mapper(resources, mapping).any(geometry);
}

} // namespace simfil
