#pragma once

#include "eval/base/resources.hpp"
#include "eval/values/value.hpp"

namespace simfil {

class FoldFeed;
class FoldResults;
class Observer;

/// What every operation on values may use.
struct Context : Resources {
    using Resources::Resources;
    /// The document that located values lie in.
    Document* document = nullptr;
    /// Where the document came as a geometry blob, that geometry, which GeoJSON cannot fully hold.
    const Geometry* documentGeometry = nullptr;
    Observer* observer = nullptr;
    /// The current node of a program that runs on one subject after another.
    Value subject;
    /// The two parts of a slurped query meet their folds through these.
    FoldFeed* feed = nullptr;
    FoldResults* folds = nullptr;
    /// The error that the latest `try` caught, if there is a feed.
    std::optional<Error> caught;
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
