// Values that do not depend on the document, such as `bbox(..)` or `shape($1)`, are computed in
// arenas of their own and serve row after row.
#include "eval/vm/machine.hpp"

namespace simfil {

Machine::LastingStore& Machine::storeOf(std::uint32_t lasting) {
    return stores_.try_emplace(program_.lastingDependencies[lasting], context_.session, budget_)
        .first->second;
}

void Machine::beginLasting(std::uint32_t lasting) {
    LastingStore& store = storeOf(lasting);
    // An attempt that failed may have left something behind.
    store.context.arena.unpinTo(store.kept);
    store.context.arena.rewind(store.kept);
    active_ = &store.context;
}

void Machine::keepLasting(std::uint32_t lasting, const Value& value) {
    LastingStore& store = storeOf(lasting);
    store.members.push_back(lasting);
    if (!value.isSelfContained()) store.kept = store.context.arena.mark();
    lasting_[lasting] = value;
    active_ = &context_;
}

void Machine::forgetLasting(unsigned parameterBits) {
    for (auto& [dependencies, store] : stores_) {
        if ((dependencies & parameterBits) == 0) continue;
        for (const std::uint32_t member : store.members) lasting_[member].reset();
        store.members.clear();
        store.kept = 0;
        store.context.arena.reset();
    }
}

} // namespace simfil
