#include "eval/operations/shape_reader.hpp"
#include "eval/documents/input.hpp"
#include "eval/geometry/blob.hpp"
#include "eval/geometry/wkt.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/coordinates.hpp"
#include "eval/operations/esri_json.hpp"
#include "eval/operations/shape_context.hpp"
#include "eval/operations/text.hpp"
#include "text/literals.hpp"

namespace simfil {
namespace {

constexpr Key typeKey("type");
constexpr Key coordinatesKey("coordinates");
constexpr Key geometryKey("geometry");
constexpr Key geometriesKey("geometries");
constexpr Key featuresKey("features");

/// Gives nothing unless the text is WKB as PostGIS prints it: pairs of hex digits, from the byte
/// order on.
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

/// The members that every feature is asked for, found in one pass where the object is short.
class UsualMembers {
public:
    enum Name : std::uint8_t { Type, Inner, Coordinates, Crs, SpatialReference };

    [[gnu::flatten]] UsualMembers(Context& context, const Value& object)
        : context_(context), object_(object) {
        areKnown_ = object.isStored() &&
                    object.document().findMembers(context, object.node(), keys, nodes_);
    }

    bool find(Name name, Value& found) const {
        if (!areKnown_) return findMember(context_, object_, keys[name], found);
        if (nodes_[name] == noNode) return false;
        found = object_.document().read(context_, nodes_[name]);
        return true;
    }
    [[nodiscard]] bool mayNameSystem() const {
        return !areKnown_ || nodes_[Crs] != noNode || nodes_[SpatialReference] != noNode;
    }

private:
    static constexpr std::array keys{typeKey, geometryKey, coordinatesKey, crsKey,
                                     spatialReferenceKey};

    Context& context_;
    const Value& object_;
    std::array<NodeId, keys.size()> nodes_{};
    bool areKnown_ = false;
};

/// Where the texts of one layout have the members of a Feature that names no system. The nodes are
/// noNode if they are no such Feature.
struct FeatureLayout {
    std::uint64_t layout = 0;
    NodeId featureType = noNode;
    NodeId geometryType = noNode;
    NodeId coordinates = noNode;
};

FeatureLayout featureLayoutOf(Context& context, Document& document) {
    FeatureLayout found{document.text().layout};
    const auto member = [&](NodeId object, const Key& key) {
        const bool isObject = object != noNode && document.containerKind(object) == Kind::Object;
        return isObject ? document.findMember(context, object, key) : noNode;
    };
    const NodeId geometry = member(0, geometryKey);
    for (const NodeId object : {NodeId{0}, geometry}) {
        if (member(object, typeKey) == noNode || member(object, crsKey) != noNode ||
            member(object, spatialReferenceKey) != noNode)
            return found;
    }
    const NodeId coordinates = member(geometry, coordinatesKey);
    if (coordinates == noNode || document.containerKind(coordinates) != Kind::Array) return found;
    return {found.layout, member(0, typeKey), member(geometry, typeKey), coordinates};
}

/// Most rows of most tables are a Feature with a point, in the layout of the row before. This gives
/// null for any other value.
const Geometry* pointByLayout(Context& context, const Value& value) {
    if (!value.isStored() || value.node() != 0 || !value.document().hasLayout()) return nullptr;
    Document& document = value.document();
    // No two layouts of the process share a number.
    static thread_local FeatureLayout latest;
    if (latest.layout != document.text().layout) latest = featureLayoutOf(context, document);
    const FeatureLayout nodes = latest;
    const auto isWritten = [&](NodeId node, std::string_view text) {
        const TextView& view = document.text();
        return view.containerKind(node) == Kind::Null &&
               document.bytes().substr(view.tokens[node]).starts_with(text);
    };
    Position at;
    if (nodes.coordinates == noNode || !isWritten(nodes.featureType, R"("Feature")") ||
        !isWritten(nodes.geometryType, R"("Point")") ||
        !document.readPlainPosition(nodes.coordinates, at.x, at.y))
        return nullptr;
    context.budget.spend(8);
    auto* point = new (context.arena.allocate(sizeof(Geometry))) Geometry(makePoint(context, at));
    if (couldBeDegrees(point->envelope)) point->system = System::impliedByGeoJson();
    return point;
}

/// Reads a geometry from a value, in whichever form that holds it.
class ShapeReader {
public:
    explicit ShapeReader(Context& context) : context_(context) {}

    Geometry whole(const Value& value) {
        Geometry geometry = inItsPlace(value, 0);
        if (geometry.system.isNone() && isAllGeoJson_ && couldBeDegrees(geometry.envelope))
            geometry.system = System::impliedByGeoJson();
        return geometry;
    }

private:
    Geometry inItsPlace(const Value& value, std::size_t depth) {
        Geometry geometry = any(value, depth);
        if (geometry.system.isNone() && !geometry.isEmpty())
            geometry.system = systemAround(context_, value);
        return geometry;
    }

    /// What a query has put into a container of its own keeps the system of where it came from.
    Geometry child(const Value& parent, const Value& value, std::size_t depth) {
        return parent.isStored() ? any(value, depth + 1) : inItsPlace(value, depth + 1);
    }

    Geometry any(const Value& value, std::size_t depth) {
        checkGeometryNesting(depth);
        switch (value.kind()) {
        case Kind::Null: return {};
        case Kind::Geometry:
            isAllGeoJson_ = isAllGeoJson_ && value.geometry().system == System::impliedByGeoJson();
            return value.geometry();
        case Kind::Object: return objectInItsSystem(value, depth);
        case Kind::Array:
            fail("expected a geometry{}, but found an array; write x.* for its elements, or #x for "
                 "its length",
                 whereIs(context_, value));
        case Kind::String:
        case Kind::Bytes: return encoded(value, depth);
        default:
            fail("expected a geometry{}, but found {}", whereIs(context_, value),
                 describeValue(value));
        }
    }

    Geometry objectInItsSystem(const Value& value, std::size_t depth) {
        const UsualMembers members(context_, value);
        Geometry geometry = object(value, members, depth);
        if (members.mayNameSystem() && geometry.system.isNone() && !geometry.isEmpty())
            geometry.system = systemNamedIn(context_, value);
        return geometry;
    }

    Geometry object(const Value& value, const UsualMembers& members, std::size_t depth) {
        context_.budget.spend(4);
        Value inner;
        const std::string_view typeName =
            members.find(UsualMembers::Type, inner) && inner.is(Kind::String) ? inner.text() : "";
        if (typeName == "Feature")
            return members.find(UsualMembers::Inner, inner) ? child(value, inner, depth)
                                                            : Geometry();
        if (const auto type = typeWithGeoJsonName(typeName)) {
            if (*type == GeometryType::Collection) {
                if (findMember(context_, value, geometriesKey, inner)) {
                    return collection(value, inner, depth);
                }
            } else if (members.find(UsualMembers::Coordinates, inner)) {
                return readCoordinates(context_, *type, inner);
            }
        }
        if (typeName == "Topology"
                ? findMember(context_, value, Key("objects"), inner)
                : typeWithGeoJsonName(typeName) && findMember(context_, value, Key("arcs"), inner))
            refuseTopoJson();
        if (members.find(UsualMembers::Inner, inner)) return child(value, inner, depth);
        if (findMember(context_, value, featuresKey, inner) &&
            (typeName == "FeatureCollection" || isEsriFeatureSet(context_, value))) {
            return collection(value, inner, depth);
        }
        if (findMember(context_, value, coordinatesKey, inner) && inner.is(Kind::Array)) {
            fail("the object{} has coordinates, but its type is {}; GeoJSON has \"Point\", "
                 "\"LineString\", \"Polygon\" and their \"Multi\" forms, in that letter case",
                 whereIs(context_, value), describeValue(memberOf(context_, value, typeKey)));
        }
        const Geometry esri = readEsriGeometry(context_, value);
        isAllGeoJson_ = isAllGeoJson_ && esri.isEmpty();
        return esri;
    }

    Geometry collection(const Value& holder, const Value& members, std::size_t depth) {
        if (!members.is(Kind::Array)) return any(members, depth + 1);
        const std::span<Geometry> parts =
            context_.arena.allocateArray<Geometry>(childCount(context_, members));
        Geometry* next = parts.data();
        Whereabouts labelled;
        Whereabouts others;
        const auto requireOneSystem = [&](System own) {
            if (areDifferent(labelled.system, own))
                fail("the collection{} mixes the coordinate systems {} and {}",
                     whereIs(context_, members), labelled.system.name(), own.name());
        };
        forEachChild(context_, members, [&](const Value& item) {
            const Geometry& part = *next++ = child(members, item, depth);
            requireOneSystem(part.system);
            if (!part.system.isNone()) labelled.system = labelled.system.orElse(part.system);
            (part.system.isNone() ? others : labelled).envelope.include(part.envelope);
        });
        if (!labelled.system.isNone() && !others.envelope.isEmpty()) {
            others.system = systemNamedIn(context_, holder)
                                .orElse(systemAround(context_, holder))
                                .orElse(isAllGeoJson_ ? System::impliedByGeoJson() : System());
            requireOneSystem(others.systemBeside(labelled));
        }
        if (labelled.system.isNone() && !holder.isStored())
            labelled.system = systemAround(context_, members);
        return makeComposite(context_, GeometryType::Collection, parts).declaredIn(labelled.system);
    }

    [[gnu::noinline]] Geometry encoded(const Value& value, std::size_t depth) {
        context_.budget.spend(16 + (value.text().size() / 4));
        const bool isBytes = value.is(Kind::Bytes);
        const bool wasAllGeoJson = std::exchange(isAllGeoJson_, false);
        if (isBytes && isGeometryBlob(value.text())) {
            return readGeometryBlob(context_, value.text(), Fault::Evaluation);
        }
        const std::string_view text = trimAsciiSpace(value.text());
        if (text.empty()) return {};
        if (!isBytes && isAsciiLetter(text[0]) && text != "null") return readWkt(context_, text);
        if (const std::string wkb = wkbFromHex(text); isGeometryBlob(wkb))
            return readGeometryBlob(context_, wkb, Fault::Evaluation);
        isAllGeoJson_ = wasAllGeoJson;
        const auto input = std::make_unique<Input>(context_.session, false);
        try {
            if (!input->load(value.text(), isBytes ? Input::Storage::Blob : Input::Storage::Text,
                             Input::Lifetime::Shared)) {
                return {};
            }
        } catch (const Error& error) {
            if (error.fault() != Fault::Document) throw;

            fail("expected a geometry{} as WKT, GeoJSON or WKB, but found {}: {}",
                 whereIs(context_, value), describeValue(value), error.what());
        }
        return any(input->root(context_), depth + 1);
    }

    Context& context_;
    /// This tells whether every geometry that was read so far was written as GeoJSON.
    bool isAllGeoJson_ = true;
};

/// Gives null unless the value is a geometry, or stands for one that was read from a blob.
const Geometry* geometryAtHand(Context& context, const Value& value) {
    if (value.is(Kind::Geometry)) return &value.geometry();
    if (value.isStored() && value.document().row() != nullptr)
        return value.document().row()->geometryAt(value.node());
    return value.isLocated() && value.node() == 0 ? context.documentGeometry : nullptr;
}

} // namespace

std::string_view geoJsonTypeOf(Context& context, const Value& value) {
    const Value type = value.is(Kind::Object) ? memberOf(context, value, typeKey) : Value();
    return type.is(Kind::String) ? type.text() : "";
}

const Geometry* readShape(Context& context, const Value& value) {
    const Geometry* geometry = geometryAtHand(context, value);
    if (geometry == nullptr) geometry = pointByLayout(context, value);
    if (geometry == nullptr)
        geometry = new (context.arena.allocate(sizeof(Geometry)))
            Geometry(ShapeReader(context).whole(value));
    return geometry->isEmpty() ? nullptr : geometry;
}

} // namespace simfil
