#pragma once

#include "eval/operations/containers.hpp"

namespace simfil {

/// A member that an edit is to make. It travels through the VM as an array that no query can
/// compute, since its first item is of Kind::Prepared.
struct MissingMember {
    /// An object of the document, or another missing member.
    Value holder;
    Value name;

    [[nodiscard]] Value asValue(Context& context) const {
        return makeArray(context, std::array{Value::ofPrepared(nullptr), holder, name});
    }

    static std::optional<MissingMember> in(const Value& value) {
        if (!value.is(Kind::Array) || value.isStored() || value.items().empty() ||
            !value.items()[0].is(Kind::Prepared))
            return std::nullopt;
        return MissingMember{value.items()[1], value.items()[2]};
    }
};

} // namespace simfil
