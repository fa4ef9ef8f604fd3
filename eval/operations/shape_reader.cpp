#include "eval/operations/shape_reader.hpp"
#include "eval/documents/input.hpp"
#include "eval/documents/location.hpp"
#include "eval/geometry/blob.hpp"
#include "eval/geometry/wkt.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/text.hpp"
#include "parser/literals.hpp"

namespace simfil {
namespace {

constexpr Key typeKey("type");
constexpr Key coordinatesKey("coordinates");
constexpr Key geometryKey("geometry");
constexpr Key geometriesKey("geometries");
constexpr Key featuresKey("features");

/// Empty unless it is WKB as PostGIS prints it: pairs of hex digits, from the byte order on.
std::string wkbFromHex(std::string_view text) {
    std::string bytes;
    if (!text.starts_with("00") && !text.starts_with("01")) return bytes;
    for (; !text.empty(); text.remove_prefix(2)) {
        const std::optional<char32_t> byte = parseHexDigits(text, 2);
        if (!byte) return "";
        bytes += static_cast<char>(*byte);
    }
    return bytes;
}

class ShapeReader {
public:
    explicit ShapeReader(Context& context) : context_(context) {}

    Geometry any(const Value& value, std::size_t depth) {
        checkGeometryNesting(depth);
        switch (value.kind()) {
        case Kind::Null: return {};
        case Kind::Geometry: return value.geometry();
        case Kind::Object: return object(value, depth);
        case Kind::Array:
            fail("expected a geometry{}, but found an array; write x.* for its elements, or #x for "
                 "its length",
                 where(value));
        case Kind::String:
        case Kind::Bytes: return encoded(value, depth);
        default: fail("expected a geometry{}, but found {}", where(value), describeValue(value));
        }
    }

private:
    std::string where(const Value& value) {
        return value.isLocated() ? " at " + excerpt(pathOf(context_, value).text(), 200) : "";
    }

    [[noreturn]] void malformed(const Value& value, std::string_view cause) {
        fail("malformed coordinates{}: {}", where(value), cause);
    }

    Geometry object(const Value& value, std::size_t depth) {
        context_.budget.spend(4);
        const std::string_view typeName = geoJsonTypeOf(context_, value);
        if (typeName == "Feature") return any(memberOf(context_, value, geometryKey), depth + 1);
        Value inner;
        if (const auto type = typeWithGeoJsonName(typeName)) {
            if (*type == GeometryType::Collection) {
                if (findMember(context_, value, geometriesKey, inner)) {
                    return collection(inner, depth);
                }
            } else if (findMember(context_, value, coordinatesKey, inner)) {
                return coordinates(*type, inner);
            }
        }
        if (findMember(context_, value, geometryKey, inner)) return any(inner, depth + 1);
        if (typeName == "FeatureCollection" && findMember(context_, value, featuresKey, inner)) {
            return collection(inner, depth);
        }
        if (findMember(context_, value, coordinatesKey, inner) && inner.is(Kind::Array)) {
            fail("the object{} has coordinates, but its type is {}; GeoJSON has \"Point\", "
                 "\"LineString\", \"Polygon\" and their \"Multi\" forms, in that letter case",
                 where(value), describeValue(memberOf(context_, value, typeKey)));
        }
        return {};
    }

    Geometry collection(const Value& members, std::size_t depth) {
        if (!members.is(Kind::Array)) return any(members, depth + 1);
        return composite(GeometryType::Collection, members,
                         [&](const Value& item) { return any(item, depth + 1); });
    }

    [[gnu::noinline]] Geometry encoded(const Value& value, std::size_t depth) {
        context_.budget.spend(16 + (value.text().size() / 4));
        const bool isBytes = value.is(Kind::Bytes);
        if (isBytes && isGeometryBlob(value.text())) {
            return readGeometryBlob(context_, value.text(), Fault::Evaluation);
        }
        const std::string_view text = trimAsciiSpace(value.text());
        if (text.empty()) return {};
        if (!isBytes && isAsciiLetter(text[0]) && text != "null") return readWkt(context_, text);
        if (const std::string wkb = wkbFromHex(text); isGeometryBlob(wkb))
            return readGeometryBlob(context_, wkb, Fault::Evaluation);
        const auto input = std::make_unique<Input>(context_.session, false);
        try {
            if (!input->load(value.text(), isBytes ? Input::Storage::Blob : Input::Storage::Text,
                             Input::Lifetime::Shared)) {
                return {};
            }
        } catch (const Error& error) {
            if (error.fault() != Fault::Document) throw;

            fail("expected a geometry{} as WKT, GeoJSON or WKB, but found {}: {}", where(value),
                 describeValue(value), error.what());
        }
        return any(input->root(context_), depth + 1);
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

    /// In place: copying what was just written in pieces stalls the processor.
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

std::string_view geoJsonTypeOf(Context& context, const Value& value) {
    const Value type = value.is(Kind::Object) ? memberOf(context, value, typeKey) : Value();
    return type.is(Kind::String) ? type.text() : "";
}

const Geometry* readShape(Context& context, const Value& value) {
    const Geometry* geometry = nullptr;
    if (value.is(Kind::Geometry)) {
        geometry = &value.geometry();
    } else if (value.isLocated() && value.node() == 0 && context.documentGeometry != nullptr) {
        geometry = context.documentGeometry;
    } else {
        geometry = new (context.arena.allocate(sizeof(Geometry)))
            Geometry(ShapeReader(context).any(value, 0));
    }
    return geometry->isEmpty() ? nullptr : geometry;
}

} // namespace simfil
