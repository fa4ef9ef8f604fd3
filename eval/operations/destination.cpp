#include "eval/operations/destination.hpp"

#include "eval/geometry/system_label.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/shape_context.hpp"
#include "eval/operations/shape_reader.hpp"

namespace simfil {
namespace {

/// Writing a value is no occasion to refuse its geometry, so a malformed one gives the default.
template <typename Read>
auto unlessMalformed(const Read& read) -> decltype(read()) {
    try {
        return read();
    } catch (const Error& error) {
        if (error.fault() != Fault::Evaluation) throw;
        return {};
    }
}

bool namesOwnSystem(Context& context, const Value& object) {
    Value found;
    return findMember(context, object, crsKey, found) ||
           !memberOf(context, object, spatialReferenceKey).isNull();
}

bool isEsriGeometryOrFeature(Context& context, const Value& object) {
    const Value inner = memberOf(context, object, Key("geometry"));
    return geoJsonTypeOf(context, object).empty() && geoJsonTypeOf(context, inner).empty();
}

} // namespace

bool looksGeometric(Context& context, const Value& value) {
    static constexpr std::array keys{Key("geometry"), Key("coordinates"), Key("geometries"),
                                     Key("x"),        Key("points"),      Key("paths"),
                                     Key("rings")};
    if (!value.is(Kind::Object)) return false;
    if (std::array<NodeId, keys.size()> found{};
        value.isStored() && value.document().findMembers(context, value.node(), keys, found))
        return std::ranges::any_of(found, [](NodeId node) { return node != noNode; });
    Value member;
    return std::ranges::any_of(
        keys, [&](const Key& key) { return findMember(context, value, key, member); });
}

Destination Destination::inPlaceOf(Context& context, const Value& node) {
    Destination place(unlessMalformed([&] { return systemAround(context, node); }));
    place.former_ = node;
    return place;
}

Destination Destination::inObject(Context& context, const Value& object, std::string_view key) {
    if (!leadsToGeometry(key)) return {};
    return Destination(systemNamedIn(context, object).orElse(inPlaceOf(context, object).label_));
}

Destination Destination::under(const Value& object, std::string_view key) const {
    Destination place;
    if (!leadsToGeometry(key)) return place;
    place.holder_ = &object;
    place.outer_ = this;
    place.former_ = former_;
    return place;
}

System Destination::label(Context& context) const {
    return holder_ == nullptr ? label_
                              : systemNamedIn(context, *holder_).orElse(outer_->label(context));
}

Envelope Destination::formerEnvelope(Context& context) const {
    const Geometry* former = unlessMalformed([&] { return readShape(context, former_); });
    return former != nullptr ? former->envelope : Envelope();
}

System Destination::systemFor(Context& context, const Geometry& geometry) const {
    // An object that a query has labelled itself says what the query means.
    const bool isLabelledByQuery = holder_ != nullptr &&
                                   !memberOf(context, *holder_, crsKey).isLocated() &&
                                   namesOwnSystem(context, *holder_);
    if (geometry.system != System::impliedByGeoJson() || isLabelledByQuery) return geometry.system;
    const System around = label(context);
    return around.isNone() ? geometry.system
                           : geometry.whereabouts().systemBeside({around, formerEnvelope(context)});
}

std::string Destination::membersFor(Context& context, const Value& object) const {
    const bool standsAlone = holder_ == nullptr && label_.isNone();
    if ((standsAlone && (!object.isStored() || object.node() == 0)) ||
        !looksGeometric(context, object))
        return "";
    return unlessMalformed([&] {
        std::string members;
        const bool staysPut = object.isLocated() && former_.isLocated() && holder_ == nullptr &&
                              object.node() == former_.node();
        if (staysPut) return members;
        if (isEsriGeometryOrFeature(context, object))
            members = membersKeeping(context, esriEncodingOf(context, object), object);
        if (namesOwnSystem(context, object)) return members;
        System system = systemAround(context, object);
        const System around = label(context);
        if (system.isNone() && around.differsFromWgs84()) {
            // A computed feature's geometry is asked when its own turn comes.
            const bool isSettledInside =
                !object.isStored() && !memberOf(context, object, Key("geometry")).isNull();
            const Geometry* geometry = isSettledInside ? nullptr : readShape(context, object);
            if (geometry != nullptr && geometry->system.isNone())
                system = systemFor(context, *geometry);
        }
        return holder_ == nullptr && system == around ? members
                                                      : members + crsMemberFor(system, around);
    });
}

} // namespace simfil
