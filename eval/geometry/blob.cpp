#include "eval/geometry/blob.hpp"

#include "eval/geometry/arcs.hpp"
#include "eval/geometry/byte_reader.hpp"

namespace simfil {
namespace {

enum class WkbType : std::uint8_t {
    Point = 1,
    LineString,
    Polygon,
    MultiPoint,
    MultiLineString,
    MultiPolygon,
    Collection,
    CircularString,
    CompoundCurve,
    CurvePolygon,
    MultiCurve,
    MultiSurface,
    // These two are abstract, and so never stored.
    Curve,
    Surface,
    PolyhedralSurface,
    Tin,
    Triangle,
};

/// What the type code of a geometry in a blob says of its bytes.
struct Layout {
    WkbType type = WkbType::Point;
    bool hasZ = false;
    bool hasM = false;
    /// This tells whether SpatiaLite's float differences stand in place of the inner vertices.
    bool isCompressed = false;
};

enum class Framing : std::uint8_t { Wkb, SpatiaLite, TinyPoint };

/// Big-endian WKB can have the marks of either of SpatiaLite's by chance.
Framing likelyFraming(std::string_view bytes) {
    if (bytes.size() < 7 || bytes[0] != 0 || bytes.back() != '\xFE') return Framing::Wkb;
    if (bytes.size() > 43 && (bytes[1] & 0xFE) == 0 && bytes[38] == 0x7C)
        return Framing::SpatiaLite;
    const bool isTinyPoint = (bytes[1] & 0xFE) == 0x80 && bytes[6] != 0 && bytes.size() % 8 == 0;
    return isTinyPoint ? Framing::TinyPoint : Framing::Wkb;
}

/// What a GeoPackage blob says before its WKB.
struct GeoPackageHeader {
    bool isExtended = false;
    bool isEmpty = false;
    std::int32_t srsId = 0;
    std::optional<Envelope> envelope;
};

GeoPackageHeader readGeoPackageHeader(ByteReader& in) {
    in.skip(2);
    if (in.read<std::uint8_t>() != 0) in.refuse("its GeoPackage version is unknown");
    const auto flags = in.read<std::uint8_t>();
    constexpr std::array<std::size_t, 5> envelopeSizes{0, 32, 48, 48, 64};
    const std::size_t envelopeCode = (flags >> 1) & 7U;
    if (envelopeCode >= envelopeSizes.size()) in.refuse("its envelope code is invalid");
    in.setLittleEndian((flags & 1) != 0);
    GeoPackageHeader header{(flags & 0x20) != 0, (flags & 0x10) != 0, in.read<std::int32_t>(), {}};
    if (envelopeCode == 0) return header;
    Envelope box;
    for (double* edge : {&box.minX, &box.maxX, &box.minY, &box.maxY}) *edge = in.read<double>();
    in.skip(envelopeSizes[envelopeCode] - 32);
    if (box.minX <= box.maxX && box.minY <= box.maxY) header.envelope = box;
    return header;
}

/// Reads the geometry in one blob, in any of the framings.
class BlobReader {
public:
    BlobReader(Resources& resources, std::string_view bytes, Fault fault)
        : resources_(resources), bytes_(bytes), in_(bytes, fault) {}

    Geometry whole(Framing framing) {
        isSpatiaLite_ = framing == Framing::SpatiaLite;
        const Geometry geometry = isSpatiaLite_                   ? spatiaLite()
                                  : framing == Framing::TinyPoint ? tinyPoint()
                                                                  : wkbAfterAnyHeader();
        if (in_.remaining() > 0) {
            in_.refuse("bytes follow the end of the geometry, so a count is false");
        }
        return geometry.declaredIn(System::ofStoredId(srsId_));
    }

private:
    Geometry wkbAfterAnyHeader() {
        if (bytes_.starts_with("GP")) {
            const GeoPackageHeader header = readGeoPackageHeader(in_);
            if (header.isExtended) in_.refuse("it is in a vendor's extended GeoPackage format");
            srsId_ = header.srsId;
        }
        return member(0);
    }

    Geometry spatiaLite() {
        in_.setLittleEndian(bytes_[1] == 1);
        in_.skip(2);
        srsId_ = in_.read<std::int32_t>();
        in_.skip(33);
        const Geometry geometry = body(layout(), 0);
        in_.skip(1);
        return geometry;
    }

    Geometry tinyPoint() {
        in_.setLittleEndian(bytes_[1] == '\x81');
        in_.skip(2);
        srsId_ = in_.read<std::int32_t>();
        const auto dimensions = in_.read<std::uint8_t>();
        if (dimensions > 4) in_.refuse("its TinyPoint type is unknown");
        const Geometry geometry = point({WkbType::Point, dimensions % 2 == 0, dimensions > 2});
        in_.skip(1);
        return geometry;
    }

    Geometry member(std::size_t depth) {
        checkGeometryNesting(depth);
        const auto marker = in_.read<std::uint8_t>();
        if (isSpatiaLite_ ? marker != 0x69 : marker > 1) {
            in_.refuse("a byte order or member mark is invalid");
        }
        if (!isSpatiaLite_) in_.setLittleEndian(marker == 1);
        return body(layout(), depth);
    }

    Layout layout() {
        const auto code = in_.read<std::uint32_t>();
        // PostGIS marks Z, M and a reference system in the high bits.
        if ((code & 0x20000000U) != 0) srsId_ = in_.read<std::int32_t>();
        std::uint32_t iso = code & 0x1FFFFFFFU;
        const bool isCompressed = isSpatiaLite_ && iso > 1'000'000;
        if (isCompressed) iso -= 1'000'000;
        const std::uint32_t type = iso % 1000;
        const std::uint32_t dimensions = iso / 1000;
        if (type == 0 || type > 17 || type == 13 || type == 14 || dimensions > 3) {
            in_.refuse(fmt::format("the geometry type {} is unknown", code));
        }
        return {static_cast<WkbType>(type), (dimensions & 1) != 0 || (code & 0x80000000U) != 0,
                (dimensions & 2) != 0 || (code & 0x40000000U) != 0, isCompressed};
    }

    Geometry body(const Layout& layout, std::size_t depth) {
        using enum WkbType;
        using Type = GeometryType;
        const auto membersOf = [&](Type whole, Type part) {
            return composite(whole, [&] { return memberOfType(part, depth); });
        };
        switch (layout.type) {
        case Point: return point(layout);
        case LineString:
            return makeSimple(resources_, Type::LineString, padded(positions(layout), 2));
        case Polygon:
        case Triangle: return composite(Type::Polygon, [&] { return ring(positions(layout)); });
        case CircularString: return circularString(layout);
        case CompoundCurve: return joined(membersOf(Type::MultiLineString, Type::LineString));
        case CurvePolygon:
            return composite(Type::Polygon,
                             [&] { return ring(memberOfType(Type::LineString, depth).positions); });
        case MultiPoint: return membersOf(Type::MultiPoint, Type::Point);
        case MultiLineString:
        case MultiCurve: return membersOf(Type::MultiLineString, Type::LineString);
        case Collection: return composite(Type::Collection, [&] { return member(depth + 1); });
        default: return membersOf(Type::MultiPolygon, Type::Polygon);
        }
    }

    /// GeoJSON and WKT have no shorter lines, so the first position is repeated.
    std::span<const Position> padded(std::span<const Position> line, std::size_t fewest) {
        if (line.empty() || line.size() >= fewest) return line;
        const std::span<Position> longer = resources_.arena.allocateArray<Position>(fewest);
        std::fill(std::ranges::copy(line, longer.begin()).out, longer.end(), line.front());
        return longer;
    }

    Geometry ring(std::span<const Position> line) { return makeRing(resources_, padded(line, 3)); }

    Geometry memberOfType(GeometryType type, std::size_t depth) {
        const Geometry part = member(depth + 1);
        if (part.type != type) {
            in_.refuse(fmt::format("a {} stands where a {} must", namesOf(part.type).language,
                                   namesOf(type).language));
        }
        return part;
    }

    template <typename ReadPart>
    Geometry composite(GeometryType type, const ReadPart& readPart) {
        // These are not allocated ahead: nested false counts could each claim the whole rest of the
        // blob.
        std::vector<Geometry> parts;
        for (std::size_t count = in_.readCount(4); count > 0; --count) {
            resources_.budget.spend(4);
            if (const Geometry part = readPart(); !part.isEmpty() || parts.empty()) {
                parts.push_back(part);
            }
        }
        return makeComposite(resources_, type, resources_.arena.copyArray<Geometry>(parts));
    }

    Position rawPosition(const Layout& layout) {
        Position at{in_.read<double>(), in_.read<double>()};
        if (layout.hasZ) at.z = in_.read<double>();
        if (layout.hasM) at.m = in_.read<double>();
        return at;
    }

    Position positionAfter(Position at, const Layout& layout) {
        at.x += in_.read<float>();
        at.y += in_.read<float>();
        if (layout.hasZ) at.z += in_.read<float>();
        if (layout.hasM) at.m = in_.read<double>();
        return at;
    }

    [[nodiscard]] Position checked(const Position& at) const {
        if (!std::isfinite(at.x) || !std::isfinite(at.y) || std::isinf(at.z) || std::isinf(at.m)) {
            in_.refuse("its coordinates are not finite");
        }
        return at;
    }

    Geometry point(const Layout& layout) {
        const Position at = rawPosition(layout);
        return std::isnan(at.x) && std::isnan(at.y) ? Geometry()
                                                    : makePoint(resources_, checked(at));
    }

    std::span<const Position> positions(const Layout& layout) {
        const std::span<Position> line =
            resources_.arena.allocateArray<Position>(in_.readCount(layout.isCompressed ? 8 : 16));
        resources_.budget.spend(line.size());
        for (std::size_t i = 0; i < line.size(); ++i) {
            const bool isDifference = layout.isCompressed && i > 0 && i + 1 < line.size();
            line[i] =
                checked(isDifference ? positionAfter(line[i - 1], layout) : rawPosition(layout));
        }
        return line;
    }

    Geometry circularString(const Layout& layout) {
        const std::span<const Position> controls = positions(layout);
        if (controls.size() == 1 || (!controls.empty() && controls.size() % 2 == 0)) {
            in_.refuse("a circular string needs an odd number of positions, 3 or more");
        }
        std::vector<Position> line(controls.begin(), controls.begin() + (controls.empty() ? 0 : 1));
        for (std::size_t i = 1; i < controls.size(); i += 2) {
            appendArc(line, controls[i], controls[i + 1]);
            resources_.budget.spend(256);
            resources_.arena.checkRoomFor(line.size() * sizeof(Position));
        }
        for (const Position& at : line) static_cast<void>(checked(at));
        return makeSimple(resources_, GeometryType::LineString,
                          resources_.arena.copyArray<Position>(line));
    }

    Geometry joined(const Geometry& pieces) {
        std::vector<Position> line;
        for (const Geometry& piece : pieces.parts()) {
            const bool continues = !line.empty() && line.back().isAt(piece.positions.front());
            line.insert(line.end(), piece.positions.begin() + (continues ? 1 : 0),
                        piece.positions.end());
        }
        return makeSimple(resources_, GeometryType::LineString,
                          resources_.arena.copyArray<Position>(line));
    }

    Resources& resources_;
    std::string_view bytes_;
    ByteReader in_;
    std::int32_t srsId_ = 0;
    bool isSpatiaLite_ = false;
};

} // namespace

bool isGeometryBlob(std::string_view bytes) {
    if (bytes.size() < 2) return false;
    if (bytes[0] != 0) return bytes[0] == 1 || bytes.starts_with("GP");
    if (bytes.starts_with(std::string_view("\0\0\xFE\xFF", 4))) return false;
    // Big-endian UTF-16 starts with a zero too, but goes on with a character of JSON.
    const auto second = static_cast<unsigned char>(bytes[1]);
    return second <= 1 || second >= 0x80 ||
           (second % 0x20 == 0 && bytes.substr(2, 2) == std::string_view("\0\0", 2));
}

std::optional<std::int32_t> srsIdOfBlob(std::string_view bytes) {
    if (!bytes.starts_with("GP")) return std::nullopt;
    ByteReader in(bytes, Fault::Document);
    return readGeoPackageHeader(in).srsId;
}

std::optional<Envelope> envelopeOfExtendedBlob(std::string_view bytes) {
    if (!bytes.starts_with("GP")) return std::nullopt;
    ByteReader in(bytes, Fault::Document);
    const GeoPackageHeader header = readGeoPackageHeader(in);
    if (!header.isExtended) return std::nullopt;
    return header.isEmpty ? Envelope() : header.envelope;
}

Geometry& readGeometryBlob(Resources& resources, std::string_view bytes, Fault fault) {
    const auto readAs = [&](Framing framing) {
        return resources.arena.make(BlobReader(resources, bytes, fault).whole(framing));
    };
    const Framing framing = likelyFraming(bytes);
    try {
        return *readAs(framing);
    } catch (const Error& first) {
        if (framing == Framing::Wkb || first.fault() != fault) throw;
        try {
            return *readAs(Framing::Wkb);
        } catch (const Error& second) {
            if (second.fault() != fault) throw;
        }
        throw;
    }
}

} // namespace simfil
