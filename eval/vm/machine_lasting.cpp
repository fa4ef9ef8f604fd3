// A value that would be computed again and again from the same inputs, such as `shape($1)` for
// each row or `avg($.a)` in a filter, is computed once, in an arena that backtracking leaves alone.

#include "eval/operations/containers.hpp"
#include "eval/vm/machine.hpp"

namespace simfil {

namespace {

constexpr std::size_t mostKeptBytes = std::size_t{1} << 20;

/// This counts steps. A failed attempt costs about half of this.
constexpr std::int64_t firstPatience = 2048;

using ScopeSpan = Program::LastingScope::Span;

} // namespace

void Machine::listInScope(std::uint32_t lasting) {
    if (!lasting_[lasting].isListed) known_[program_.scopeOfLasting[lasting]].push_back(lasting);
    lasting_[lasting].isListed = true;
}

// An attempt may take twice the steps that have passed since the value was first wanted, so all
// attempts together cost a few times the work that they could have saved, and one use costs
// nothing.
bool Machine::beginSpeculation(const Instruction* start, Value* stackTop) {
    Lasting& site = lasting_[start->b];
    if (!site.wantedSince) {
        listInScope(start->b);
        site.wantedSince = budget_.spent();
        site.patience = firstPatience;
    }
    const std::int64_t passed = budget_.spent() - *site.wantedSince;
    if (passed < site.patience) return false;
    site.patience = passed * 6;
    beginLasting(start, stackTop);
    computing_.back().stepsLeft = budget_.narrowTo(passed * 2);
    return true;
}

void Machine::endComputation() {
    const Computation& done = computing_.back();
    if (done.start->opcode == Opcode::Speculate) budget_.setLeft(done.stepsLeft);
    active_ = done.outer;
    computing_.pop_back();
}

bool Machine::abandonSpeculation() {
    const auto isSpeculation = [](const Computation& it) {
        return it.start->opcode == Opcode::Speculate;
    };
    if (std::ranges::none_of(computing_, isSpeculation)) return false;
    for (;;) {
        const Computation abandoned = computing_.back();
        lasting_[abandoned.start->b].store->arena.reset();
        endComputation();
        if (!isSpeculation(abandoned)) continue;
        forkCount_ = abandoned.forkCount;
        top_ = abandoned.stackTop;
        *top_++ = {};
        at_ = &program_.code[abandoned.start->a];
        return true;
    }
}

void Machine::failLasting(const Error& error, std::uint32_t handlerLasting) {
    for (; !computing_.empty() && computing_.back().start->b != handlerLasting; endComputation()) {
        lasting_[computing_.back().start->b].failure = error;
    }
}

// Queries mostly move in document order, so only the containers around this one will come again.
void Machine::chooseLasting(Lasting& site, const Value& container) {
    const Cursor nodes =
        container.isNull() ? Cursor() : Cursor{container.node(), childrenOf(container).end};
    if (site.container && !container.isNull() && site.container->position == nodes.position &&
        site.container->end == nodes.end)
        return;
    if (site.value && site.container)
        site.shelf.push_back(
            {*site.container, *site.value, std::move(site.store), site.needsRetaining});
    site.container = nodes;
    site.value.reset();
    site.failure.reset();
    for (; !site.shelf.empty(); site.shelf.pop_back()) {
        Shelved& last = site.shelf.back();
        const bool isAround = !container.isNull() && last.container.position <= nodes.position &&
                              nodes.position < last.container.end;
        if (isAround && last.container.position != nodes.position) break;
        site.store = std::move(last.store);
        if (!isAround) continue;
        site.value = last.value;
        site.needsRetaining = last.needsRetaining;
        return site.shelf.pop_back();
    }
    if (site.store.use_count() > 1) site.store.reset();
}

void Machine::beginLasting(const Instruction* start, Value* stackTop) {
    const std::uint32_t lasting = start->b;
    Lasting& site = lasting_[lasting];
    if (site.failure) throw Error(*site.failure);
    listInScope(lasting);
    if (!site.store) site.store = std::make_shared<Context>(&context_);
    Context& store = *site.store;
    // An attempt that failed may have left something behind.
    store.arena.reset();
    store.isFixed = program_.scopes[program_.scopeOfLasting[lasting]].span == ScopeSpan::Parameters;
    store.document = context_.document;
    store.documentGeometry = context_.documentGeometry;
    store.observer = context_.observer;
    store.folds = context_.folds;
    computing_.push_back({start, active_, stackTop, forkCount_, 0});
    active_ = &store;
}

void Machine::keepLasting(std::uint32_t lasting, const Value& value) {
    Lasting& site = lasting_[lasting];
    const std::uint32_t scope = program_.scopeOfLasting[lasting];
    // What is merely gathered ahead must leave the query its memory.
    if (computing_.back().start->opcode == Opcode::Speculate)
        context_.arena.checkRoomFor(context_.arena.limit() / 2);
    if (value.isSelfContained()) site.store->arena.reset();
    site.value = value;
    site.needsRetaining = (program_.scopes[scope].span == ScopeSpan::Binding || site.container) &&
                          site.store->arena.mark() > 0;
    endComputation();
    if (site.needsRetaining) active_->arena.own(site.store, sizeof(Value));
}

void Machine::forgetScope(std::uint32_t scope) {
    for (const std::uint32_t lasting : known_[scope]) {
        Lasting& site = lasting_[lasting];
        site.value.reset();
        site.failure.reset();
        site.wantedSince.reset();
        site.isListed = false;
        site.shelf.clear();
        if (site.store.use_count() != 1) {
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
