#pragma once

#include "eval/geometry/geometry.hpp"
#include "eval/values/context.hpp"

#include <string>

namespace simfil {

/// Where a value is written to. It decides which members a geometry there needs to keep its
/// meaning.
class Destination {
public:
    /// The value stands alone.
    Destination() = default;
    /// It goes among the features of a collection that has that label.
    explicit Destination(System label) : label_(label) {}
    /// It takes the place of a node of the queried document.
    static Destination inPlaceOf(Context& context, const Value& node);
    /// It becomes the member of that name in an object of the queried document.
    static Destination inObject(Context& context, const Value& object, std::string_view key);

    /// Gives the place under that key of a computed object that is written here. The object must
    /// outlast the result, and so must this.
    [[nodiscard]] Destination under(const Value& object, std::string_view key) const;

    /// Gives the system that a geometry without a label would be read in here.
    [[nodiscard]] System label(Context& context) const;
    /// Gives the system in which a geometry is written here.
    [[nodiscard]] System systemFor(Context& context, const Geometry& geometry) const;

    /// What an object that is not changed must gain here: members with a comma before each.
    [[nodiscard]] std::string membersFor(Context& context, const Value& object) const;

private:
    [[nodiscard]] Envelope formerEnvelope(Context& context) const;

    System label_;
    /// The node that is replaced, or null.
    Value former_;
    /// Both are set under a computed object.
    const Value* holder_ = nullptr;
    const Destination* outer_ = nullptr;
};

/// Tells whether it is an object that is, or holds, one geometry in GeoJSON or Esri JSON.
bool looksGeometric(Context& context, const Value& value);

} // namespace simfil
