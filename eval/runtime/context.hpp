#pragma once

#include "eval/runtime/arena.hpp"
#include "eval/runtime/budget.hpp"
#include "eval/values/value.hpp"

namespace simfil {

class Observer;

/// What every operation on values may use.
struct Context {
    Context(Session& owner, Budget& steps) : session(owner), budget(steps), arena(owner.limits()) {}

    Session& session;
    Budget& budget;
    Arena arena;
    /// The document that located values lie in.
    Document* document = nullptr;
    /// Where the document came as a geometry blob, that geometry, which GeoJSON cannot fully hold.
    const Geometry* documentGeometry = nullptr;
    Observer* observer = nullptr;
    /// Values made here serve many rows, so it pays to prepare them.
    bool isLasting = false;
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
