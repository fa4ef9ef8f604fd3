#include "eval/geometry/wkt.hpp"
#include "text/utf8.hpp"

#include <charconv>

namespace simfil {
namespace {

/// Reads one geometry from WKT by recursive descent.
class WktReader {
public:
    WktReader(Resources& resources, std::string_view text)
        : resources_(resources), text_(text), rest_(text) {}

    Geometry whole() {
        // PostGIS puts the reference system first.
        std::int64_t code = 0;
        if (equalsIgnoringCase(rest_.substr(0, 5), "SRID=")) {
            std::from_chars(rest_.begin() + 5, rest_.end(), code);
            rest_.remove_prefix(rest_.find(';') + 1);
        }
        const Geometry geometry = tagged(0);
        skipSpace();
        if (!rest_.empty()) expected("the end of the text");
        return geometry.declaredIn(System::ofCode(code));
    }

private:
    [[noreturn]] void expected(std::string_view what) const {
        if (rest_.size() == text_.size()) {
            fail("expected a geometry, but the string {} is neither WKT nor GeoJSON (for the "
                 "length of a string, write #s)",
                 inQuotes(excerpt(text_)));
        }
        fail("malformed WKT: expected {} at byte {} of {}", what, text_.size() - rest_.size(),
             inQuotes(excerpt(text_)));
    }

    void skipSpace() {
        while (!rest_.empty() && isAsciiSpace(rest_[0])) rest_.remove_prefix(1);
    }

    bool accept(std::string_view token) {
        skipSpace();
        if (!equalsIgnoringCase(rest_.substr(0, token.size()), token)) return false;
        rest_.remove_prefix(token.size());
        return true;
    }

    template <typename ReadItem>
    auto list(const ReadItem& readItem) {
        std::vector<decltype(readItem())> items;
        if (!accept("EMPTY")) {
            if (!accept("(")) expected("'(' or EMPTY");
            for (bool more = true; more; more = accept(",")) {
                items.push_back(readItem());
                resources_.arena.checkRoomFor(items.size() * sizeof items[0]);
            }
            if (!accept(")")) expected("',' or ')'");
        }
        return resources_.arena.copyArray<decltype(readItem())>(items);
    }

    Geometry tagged(std::size_t depth) {
        checkGeometryNesting(depth);
        if (accept("LINEARRING")) {
            readDimensions();
            return ring();
        }
        for (int code = 1; code <= static_cast<int>(GeometryType::Collection); ++code) {
            const auto type = static_cast<GeometryType>(code);
            if (!accept(namesOf(type).wkt)) continue;
            readDimensions();
            return body(type, depth);
        }
        expected("a geometry type");
    }

    void readDimensions() {
        const bool hasZ = accept("Z");
        thirdIsMeasure_ = accept("M") && !hasZ;
    }

    Geometry ring() {
        return makeRing(resources_, positions(3, SIZE_MAX, "a ring of at least 3 positions"));
    }

    Geometry body(GeometryType type, std::size_t depth) {
        using enum GeometryType;
        const auto members = [&](const auto& readPart) {
            return makeComposite(resources_, type, list(readPart));
        };
        switch (type) {
        case Point: return makeSimple(resources_, type, positions(1, 1, "a point of one position"));
        case LineString:
            return makeSimple(resources_, type,
                              positions(2, SIZE_MAX, "a line of at least 2 positions"));
        case Polygon: return members([&] { return ring(); });
        case MultiPoint:
            return members([&] {
                return startsNumber() ? makePoint(resources_, position()) : body(Point, depth);
            });
        case MultiLineString: return members([&] { return body(LineString, depth); });
        case MultiPolygon: return members([&] { return body(Polygon, depth); });
        default: return members([&] { return tagged(depth + 1); });
        }
    }

    std::span<const Position> positions(std::size_t fewest, std::size_t most,
                                        std::string_view what) {
        const auto read = list([&] { return position(); });
        if (!read.empty() && (read.size() < fewest || read.size() > most)) expected(what);
        return read;
    }

    Position position() {
        Position read{number(), number()};
        if (startsNumber()) (thirdIsMeasure_ ? read.m : read.z) = number();
        if (!thirdIsMeasure_ && startsNumber()) read.m = number();
        return read;
    }

    bool startsNumber() {
        skipSpace();
        return decimalLength(rest_) > 0;
    }

    double number() {
        if (!startsNumber()) expected("coordinates");
        const std::size_t length = decimalLength(rest_);
        const double value = parseDouble(rest_.substr(0, length));
        if (std::isinf(value)) expected("finite coordinates");
        rest_.remove_prefix(length);
        if (!rest_.empty() && !isAsciiSpace(rest_[0]) && rest_[0] != ',' && rest_[0] != ')') {
            expected("a space between coordinates");
        }
        return value;
    }

    Resources& resources_;
    std::string_view text_;
    std::string_view rest_;
    bool thirdIsMeasure_ = false;
};

} // namespace

Geometry readWkt(Resources& resources, std::string_view text) {
    return WktReader(resources, text).whole();
}

} // namespace simfil
