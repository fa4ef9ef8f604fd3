#include "eval/operations/coordinates.hpp"

#include "eval/documents/location.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/text.hpp"

namespace simfil {
namespace {

/// Reads the nested arrays of GeoJSON's `coordinates`.
class CoordinateReader {
public:
    explicit CoordinateReader(Context& context) : context_(context) {}

    Geometry coordinates(GeometryType type, const Value& array) {
        using enum GeometryType;
        if (array.isNull()) return {};
        requireArray(array);
        if (childrenOf(array).atEnd()) return {};
        switch (type) {
        case Point: {
            const std::span<Position> only = context_.arena.allocateArray<Position>(1);
            readPosition(array, only[0]);
            return makeSimple(context_, type, only);
        }
        case LineString: {
            const auto line = positions(array);
            if (line.size() < 2) malformed(array, "a line needs at least 2 positions");
            return makeSimple(context_, type, line);
        }
        case Polygon: return composite(type, array, [&](const Value& item) { return ring(item); });
        default: {
            const GeometryType partType = type == MultiPoint        ? Point
                                          : type == MultiLineString ? LineString
                                                                    : Polygon;
            return composite(type, array,
                             [&](const Value& item) { return coordinates(partType, item); });
        }
        }
    }

private:
    [[noreturn]] void malformed(const Value& value, std::string_view cause) {
        fail("malformed coordinates{}: {}", whereIs(context_, value), cause);
    }

    void requireArray(const Value& value) {
        if (!value.is(Kind::Array)) {
            malformed(value, "expected an array, but found " + describeValue(value));
        }
    }

    template <typename ReadPart>
    Geometry composite(GeometryType type, const Value& array, const ReadPart& readPart) {
        requireArray(array);
        const std::span<Geometry> parts =
            context_.arena.allocateArray<Geometry>(childCount(context_, array));
        Geometry* next = parts.data();
        forEachChild(context_, array, [&](const Value& item) { *next++ = readPart(item); });
        return makeComposite(context_, type, parts);
    }

    Geometry ring(const Value& array) {
        requireArray(array);
        const auto open = positions(array);
        if (open.size() == 1 || open.size() == 2) {
            malformed(array, "a ring needs at least 3 positions");
        }
        return makeRing(context_, open);
    }

    std::span<const Position> positions(const Value& array) {
        const std::span<Position> line =
            context_.arena.allocateArray<Position>(childCount(context_, array));
        context_.budget.spend(line.size() * 3);
        Cursor cursor = childrenOf(array);
        for (Position& next : line) readPosition(takeChild(context_, array, cursor), next);
        return line;
    }

    /// Reads in place, since copying what was just written in pieces stalls the processor.
    void readPosition(const Value& array, Position& read) {
        requireArray(array);
        read = {};
        if (array.isStored() && array.document().readPlainPosition(array.node(), read.x, read.y))
            return;
        Cursor cursor = childrenOf(array);
        for (double* ordinate : {&read.x, &read.y}) {
            if (cursor.atEnd()) malformed(array, "a position needs at least 2 numbers");
            *ordinate = finite(takeChild(context_, array, cursor));
        }
        for (double* ordinate : {&read.z, &read.m}) {
            if (cursor.atEnd()) break;
            // Loggers write null for a height that they do not know.
            if (const Value extra = takeChild(context_, array, cursor); !extra.isNull()) {
                *ordinate = finite(extra);
            }
        }
    }

    double finite(const Value& number) {
        if (!number.isNumber() || std::isinf(number.real())) [[unlikely]] {
            malformed(number, "expected a finite number, but found " + describeValue(number));
        }
        return number.real();
    }

    Context& context_;
};

} // namespace

std::string whereIs(Context& context, const Value& value) {
    return value.isLocated() ? " at " + excerpt(pathOf(context, value).text(), 200) : "";
}

Geometry readCoordinates(Context& context, GeometryType type, const Value& array) {
    return CoordinateReader(context).coordinates(type, array);
}

} // namespace simfil
