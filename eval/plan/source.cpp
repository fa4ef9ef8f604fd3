#include "eval/plan/source.hpp"

#include "eval/geometry/geodesic.hpp"
#include "eval/operations/shape_reader.hpp"
#include "parser/utf8.hpp"

namespace simfil {

namespace {

constexpr std::size_t mostPlaces = 32;
/// A geometry of more parts is sought by its envelope.
constexpr std::size_t mostPartBoxes = 8;

bool mayHoldCharacter(const ValueTest& test) {
    return std::ranges::any_of(test.strings, [](const TextInterval& it) {
        return !it.low || it.low != it.high || countCharacters(*it.low) == 1;
    });
}

bool isOwnGeometry(const Source::Place& place) {
    return !place.isCharacter &&
           (place.path.empty() || place.path == PathPattern{{PathStep::Kind::Member, "geometry"}});
}

void addBoxesAround(const Envelope& box, double reach, bool isInMetres,
                    std::vector<Envelope>& boxes) {
    if (isInMetres) {
        const auto [west, south, east, north] = expandByMetres(box, reach);
        for (const double turn : {-720, -360, 0, 360, 720}) {
            if (west + turn <= 360 && east + turn >= -360)
                boxes.push_back({west + turn, south, east + turn, north});
        }
        return;
    }
    // A computed distance can be a little short, and the square of a tiny one is zero.
    const double size = std::max(
        {std::abs(box.minX), std::abs(box.minY), std::abs(box.maxX), std::abs(box.maxY), reach});
    const double margin = reach < 0 ? 0 : reach + (size * 1e-12) + 1e-150;
    boxes.push_back({box.minX - margin, box.minY - margin, box.maxX + margin, box.maxY + margin});
}

} // namespace

std::size_t Source::size() const {
    std::size_t total = given.size();
    for (const Place& place : places) {
        for (const PathStep& step : place.path) total += 1 + (step.name.size() / 64);
    }
    return total;
}

Source Source::stepped(const PathStep& step) const {
    if (!is(Kind::Nodes)) return {.given = given};
    Source next{Kind::Nodes, {}, {}, given};
    for (const Place& place : places) {
        if (place.isCharacter && step.kind != PathStep::Kind::AnyDepth) continue;
        next.places.push_back(place);
        if (!place.isCharacter) next.places.back().path.push_back(step);
    }
    return next;
}

Source Source::shape() const {
    if (is(Kind::Fixed) || is(Kind::OwnShape)) return *this;
    if (is(Kind::Nodes) && std::ranges::all_of(places, isOwnGeometry))
        return {.kind = Kind::OwnShape, .given = given};
    return {.given = passing(ValueTest::notNull())};
}

Source Source::either(std::vector<Source> alternatives) {
    Source all{Kind::Nodes};
    std::vector<Condition> givens;
    for (Source& alternative : alternatives) {
        if (alternative.is(Kind::Fixed) && std::ranges::all_of(alternative.values, &Value::isNull))
            continue;
        if (!alternative.is(Kind::Nodes)) return {};
        std::ranges::move(alternative.places, std::back_inserter(all.places));
        givens.push_back(std::move(alternative.given));
    }
    all.given = Condition::anyOf(std::move(givens));
    if (all.places.size() <= mostPlaces) return all;
    return {.given = std::move(all.given)};
}

Condition Source::passing(const ValueTest& test) const {
    if ((test.kinds & ValueTest::Null) != 0) return Condition::always();
    if (!is(Kind::Nodes)) return given;
    std::vector<Condition> choices;
    for (const Place& place : places) {
        if (!place.isCharacter) choices.push_back(Condition::ofNode(place.path, test));
        if (place.isCharacter && mayHoldCharacter(test))
            choices.push_back(Condition::ofNode(place.path, ValueTest::anyString()));
    }
    return Condition::allOf({given, Condition::anyOf(std::move(choices))});
}

Condition nearAny(Context& context, std::span<const Value> values, double reach, bool isInMetres) {
    std::vector<Envelope> boxes;
    try {
        for (const Value& value : values) {
            const Geometry* geometry = readShape(context, value);
            if (geometry == nullptr) continue;
            if (std::isinf(reach) || (isInMetres && !couldBeDegrees(geometry->envelope)))
                return Condition::always();
            const bool isSplit = (geometry->isMulti() || geometry->type == GeometryType::Box) &&
                                 geometry->partCount <= mostPartBoxes;
            for (const Geometry& part : isSplit ? geometry->parts() : std::span(geometry, 1)) {
                addBoxesAround(part.envelope, reach, isInMetres, boxes);
            }
        }
    } catch (const Error& error) {
        // A scan raises the error, if any row gets as far as the test.
        if (error.fault() == Fault::Interrupt) throw;
        return Condition::always();
    }
    return Condition::ofBoxes(std::move(boxes));
}

} // namespace simfil
