#include "sql/binding/virtual_table.hpp"

#include <bit>

namespace simfil::sql {

namespace {

/// SQLite honours `omit` only for the first sixteen constraints, and a call's arguments come last.
/// It would compare the others with their hidden columns, which a NULL argument can never pass.
/// Each constraint carries the link to its term, so they can trade places.
void moveArgumentsForward(sqlite3_index_info* plan, int firstHiddenColumn) {
    constexpr int mostOmitted = 16;
    if (plan->nConstraint <= mostOmitted) return;
    const std::span all(plan->aConstraint, static_cast<std::size_t>(plan->nConstraint));
    const auto isArgument = [&](const auto& constraint) {
        return constraint.op == SQLITE_INDEX_CONSTRAINT_EQ &&
               constraint.iColumn >= firstHiddenColumn;
    };
    auto free = all.begin();
    for (auto& late : all.subspan(mostOmitted)) {
        free = std::find_if_not(free, all.begin() + mostOmitted, isArgument);
        if (isArgument(late) && free != all.begin() + mostOmitted) std::swap(late, *free);
    }
}

/// SQLite still tests each of them. They do not lower the plan's cost, or it might run the
/// branches of an OR one by one, and merge their rows by a rowid that is only a position.
void askForUpperBounds(sqlite3_index_info* plan, int column, int position) {
    for (int i = 0; i < plan->nConstraint; ++i) {
        const auto& constraint = plan->aConstraint[i];
        const bool isUpperBound = constraint.op == SQLITE_INDEX_CONSTRAINT_LT ||
                                  constraint.op == SQLITE_INDEX_CONSTRAINT_LE ||
                                  constraint.op == SQLITE_INDEX_CONSTRAINT_EQ;
        if (isUpperBound && constraint.iColumn == column && constraint.usable != 0)
            plan->aConstraintUsage[i] = {++position, 0};
    }
}

/// Tools read every table of a file as `SELECT * FROM t`, or, as Datasette does, by listing all its
/// columns with the hidden ones and then probing each for values. All columns from the 64th share
/// one bit.
bool namesNoArgument(const VirtualTable& table, const sqlite3_index_info& plan) {
    if (!table.created) return false;
    if (table.visibleColumns > 63) return true;
    const sqlite3_uint64 hidden = plan.colUsed >> table.visibleColumns;
    const int all = std::min(static_cast<int>(1 + maxParameters), 64 - table.visibleColumns);
    const auto isProbe = [&](const auto& constraint) {
        return constraint.iColumn >= table.visibleColumns &&
               (constraint.op == SQLITE_INDEX_CONSTRAINT_ISNOTNULL ||
                constraint.op == SQLITE_INDEX_CONSTRAINT_GLOB);
    };
    return hidden == 0 || std::countr_one(hidden) >= all ||
           std::any_of(plan.aConstraint, plan.aConstraint + plan.nConstraint, isProbe);
}

/// Asks for one key, or else for the bounds and the order, and gives the plan its cost.
int askForKeys(sqlite3_index_info* plan, const CreatedTable::Key& key, int position) {
    std::array<char, 2 + KeyRequest::mostBounds> text{'0'};
    std::size_t bounds = 0;
    const bool takesWholeLists = hostGivesWholeLists();
    const auto ask = [&](bool wantsEquality, std::size_t most) {
        for (int i = 0; i < plan->nConstraint && bounds < most; ++i) {
            const auto& constraint = plan->aConstraint[i];
            const auto known = std::ranges::find(keyComparisons, constraint.op,
                                                 [](const auto& it) { return it.first; });
            if (known == keyComparisons.end() ||
                (known == keyComparisons.begin()) != wantsEquality || constraint.iColumn != 0 ||
                constraint.usable == 0 ||
                (!key.isRowid &&
                 !equalsIgnoringCase(sqlite3_vtab_collation(plan, i), key.collation)))
                continue;
            plan->aConstraintUsage[i] = {++position, 0};
            // Value by value, SQLite would test an IN without the affinity of its right side.
            if (!key.isRowid && takesWholeLists) sqlite3_vtab_in(plan, i, 1);
            text[++bounds] = static_cast<char>('0' + (known - keyComparisons.begin()));
        }
    };
    if (key.isRowid || takesWholeLists) ask(true, 1);
    const bool isOneKey = bounds > 0;
    if (!isOneKey && key.isOrdered) {
        ask(false, KeyRequest::mostBounds);
        plan->orderByConsumed = plan->nOrderBy == 1 && plan->aOrderBy[0].iColumn == 0 ? 1 : 0;
        if (plan->orderByConsumed != 0) text[0] = plan->aOrderBy[0].desc != 0 ? '2' : '1';
    }
    // Two ranges cost more than none, so that an OR is not taken branch by branch.
    plan->estimatedCost = isOneKey ? 10 : plan->estimatedCost * (bounds > 0 ? 0.6 : 1);
    if (isOneKey) plan->estimatedRows = 1;
    plan->idxStr = sqlite3_mprintf("%s", text.data());
    plan->needToFreeIdxStr = 1;
    return plan->idxStr != nullptr ? SQLITE_OK : SQLITE_NOMEM;
}

int planCreatedTable(const VirtualTable& table, sqlite3_index_info* plan, int position) {
    // An index is dearer than a row by its key, but cheaper than doing that for each row of a
    // table.
    const bool isIndex = table.definition.storesData();
    plan->estimatedCost = !isIndex ? 10 : position > 0 ? 1e4 : 1e6;
    plan->estimatedRows = !isIndex ? 10 : position > 0 ? 100 : 100'000;
    return table.key ? askForKeys(plan, *table.key, position) : SQLITE_OK;
}

} // namespace

int choosePlan(sqlite3_vtab* table, sqlite3_index_info* plan) noexcept {
    std::array<int, mostTableArguments> constraintFor{};
    unsigned given = 0;
    unsigned usable = 0;
    int keyConstraint = -1;
    const TableDefinition& definition = tableOf(table).definition;
    moveArgumentsForward(plan, tableOf(table).visibleColumns);
    for (int i = 0; i < plan->nConstraint; ++i) {
        const auto& constraint = plan->aConstraint[i];
        const int argument = constraint.iColumn - tableOf(table).visibleColumns;
        if (constraint.op != SQLITE_INDEX_CONSTRAINT_EQ || argument >= std::ssize(constraintFor))
            continue;
        if (definition.hasKey && constraint.iColumn == 0 && constraint.usable != 0) {
            keyConstraint = i;
        }
        if (argument < 0) continue;
        given |= 1U << argument;
        if (constraint.usable == 0) continue;
        // Where one column has two constraints, the call's own comes last; SQLite checks the other.
        int& chosen = constraintFor[static_cast<std::size_t>(argument)];
        if ((usable >> argument & 1U) == 0 ||
            constraint.iTermOffset > plan->aConstraint[chosen].iTermOffset)
            chosen = i;
        usable |= 1U << argument;
    }
    // An argument comes from a table that this plan puts later in the join.
    if (given != usable) return SQLITE_CONSTRAINT;
    plan->idxNum = static_cast<int>(usable | ((plan->colUsed & toldColumns) << firstColumnBit));
    if (given == 0 && namesNoArgument(tableOf(table), *plan)) {
        plan->idxNum |= static_cast<int>(withoutArguments);
        return planCreatedTable(tableOf(table), plan, 0);
    }
    // Such a plan ends in an error, and is the cheapest so that SQLite does not take arguments from
    // the branches of an OR instead: it would merge their rows by rowid. Only where that is a key
    // may a branch add to the arguments of the call, which older hosts do not show here.
    const bool isComplete =
        static_cast<std::size_t>(std::countr_one(usable)) >= definition.requiredArguments;
    if (!isComplete) {
        plan->estimatedCost = 1;
        plan->estimatedRows = 1;
        if (!definition.hasKey || usable == 0) return SQLITE_OK;
    }
    int position = 0;
    for (std::size_t argument = 0; argument < mostTableArguments; ++argument) {
        if ((usable >> argument & 1U) != 0) {
            plan->aConstraintUsage[constraintFor[argument]] = {++position, 1};
        }
    }
    if (!isComplete) return SQLITE_OK;
    if (tableOf(table).created) return planCreatedTable(tableOf(table), plan, position);
    if (keyConstraint >= 0) plan->aConstraintUsage[keyConstraint] = {++position, 0};
    if (definition.risingColumn) askForUpperBounds(plan, *definition.risingColumn, position);

    const std::span order(plan->aOrderBy, static_cast<std::size_t>(plan->nOrderBy));
    if (order.size() == 1 && order[0].iColumn == definition.risingColumn && order[0].desc == 0)
        plan->orderByConsumed = 1;

    // A file or a layer is too costly to read again for each row of another table.
    const bool readsStorage = definition.safety == SQLITE_VTAB_DIRECTONLY && keyConstraint < 0;
    plan->estimatedCost = !readsStorage ? 10 : definition.hasKey && usable > 1 ? 1e7 : 1e8;
    plan->estimatedRows = readsStorage ? 10'000 : 10;
    return SQLITE_OK;
}

} // namespace simfil::sql
