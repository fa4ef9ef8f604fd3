#pragma once

#include "eval/base/arena.hpp"
#include "eval/base/budget.hpp"

namespace simfil {

/// What any work for a query may use: its connection's session, its steps and its memory.
struct Resources {
    Resources(Session& owner, Budget& steps)
        : session(owner), budget(steps), arena(owner.limits()) {}
    /// Makes the resources of one lasting value, within the limits of `owner`.
    explicit Resources(Resources* owner)
        : session(owner->session), budget(owner->budget), arena(&owner->arena), isLasting(true) {}

    Session& session;
    Budget& budget;
    Arena arena;
    /// What is made here is used many times, so it pays to prepare it.
    bool isLasting = false;
    /// It does not depend on the document either.
    bool isFixed = false;
};

} // namespace simfil
