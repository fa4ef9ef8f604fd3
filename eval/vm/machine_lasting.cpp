// A value that would be computed again and again from the same inputs, such as `shape($1)` for
// each row or `avg($.a)` in a filter, is computed once, in an arena that backtracking leaves alone.

#include "eval/vm/machine.hpp"

namespace simfil {

namespace {

constexpr std::size_t mostKeptBytes = std::size_t{1} << 20;

using ScopeSpan = Program::LastingScope::Span;

} // namespace

void Machine::beginLasting(std::uint32_t lasting) {
    Lasting& site = lasting_[lasting];
    if (!site.store) site.store = std::make_shared<Context>(&context_);
    Context& store = *site.store;
    // An attempt that failed may have left something behind.
    store.arena.reset();
    store.isFixed = program_.scopes[program_.scopeOfLasting[lasting]].span == ScopeSpan::Parameters;
    store.document = context_.document;
    store.documentGeometry = context_.documentGeometry;
    store.observer = context_.observer;
    site.outer = std::exchange(active_, &store);
}

void Machine::keepLasting(std::uint32_t lasting, const Value& value) {
    Lasting& site = lasting_[lasting];
    const std::uint32_t scope = program_.scopeOfLasting[lasting];
    known_[scope].push_back(lasting);
    if (value.isSelfContained()) site.store->arena.reset();
    site.value = value;
    site.needsRetaining =
        program_.scopes[scope].span == ScopeSpan::Binding && site.store->arena.mark() > 0;
    active_ = site.outer;
    if (site.needsRetaining) active_->arena.own(site.store, sizeof(Value));
}

void Machine::forgetScope(std::uint32_t scope) {
    for (const std::uint32_t lasting : known_[scope]) {
        Lasting& site = lasting_[lasting];
        site.value.reset();
        if (site.store.use_count() > 1) {
            site.store.reset();
        } else {
            site.store->arena.reset();
        }
    }
    known_[scope].clear();
}

void Machine::forgetLasting(unsigned parameterBits) {
    for (std::uint32_t scope = 0; scope < known_.size(); ++scope) {
        if ((program_.scopes[scope].parameters & parameterBits) != 0) forgetScope(scope);
    }
}

void Machine::shrinkLasting() {
    const bool isLarge = context_.arena.held() > mostKeptBytes;
    for (std::uint32_t scope = 0; scope < known_.size(); ++scope) {
        if (isLarge || program_.scopes[scope].span != ScopeSpan::Parameters) forgetScope(scope);
    }
    if (isLarge) std::ranges::fill(lasting_, Lasting{});
}

} // namespace simfil
