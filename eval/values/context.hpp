#pragma once

#include "eval/base/arena.hpp"
#include "eval/base/budget.hpp"
#include "eval/values/value.hpp"

namespace simfil {

class Observer;

/// What every operation on values may use.
struct Context {
    Context(Session& owner, Budget& steps) : session(owner), budget(steps), arena(owner.limits()) {}

    /// For one lasting value, within the limits of `owner`.
    explicit Context(Context* owner)
        : session(owner->session), budget(owner->budget), arena(&owner->arena), isLasting(true) {}

    Session& session;
    Budget& budget;
    Arena arena;
    /// The document that located values lie in.
    Document* document = nullptr;
    /// Where the document came as a geometry blob, that geometry, which GeoJSON cannot fully hold.
    const Geometry* documentGeometry = nullptr;
    Observer* observer = nullptr;
    /// Values made here are used many times, so it pays to prepare them.
    bool isLasting = false;
    /// They do not depend on the document either.
    bool isFixed = false;
};

/// A context for work on values outside a query.
struct Workspace {
    explicit Workspace(Session& session) : budget(session), context(session, budget) {}

    Context& restart(std::size_t documentBytes) {
        budget.restart(documentBytes);
        context.arena.reset();
        return context;
    }

    Budget budget;
    Context context;
};

} // namespace simfil
