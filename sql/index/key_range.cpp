#include "sql/index/key_range.hpp"
#include "sql/host/errors.hpp"

#include <cmath>

namespace simfil::sql {

namespace {

/// A number that comes from a numeric column is equal to the text '07' too, and SQLite does not say
/// where it comes from. So it bounds only keys that are no text.
bool canNumbersBound(OpenIndex& open) {
    const IndexedTable& table = open.table();
    if (table.keyAffinity != "BLOB") return table.keyAffinity != "TEXT";
    return !open.statements()
                .lend(fmt::format("SELECT 1 FROM {0} t WHERE {1} >= '' AND {1} < x''",
                                  table.name.quoted(), table.keyColumn()))
                ->step();
}

/// SQLite may compare the number as text, for which it keeps 15 digits of a float.
bool isSpelledExactly(sqlite3_value* number) {
    const double real = sqlite3_value_double(number);
    return std::abs(real) < 1e15 && real == std::trunc(real);
}

/// It gives nothing unless the value stands for the list of an IN.
std::optional<std::vector<RowKey>> itemsOf(sqlite3_value* list) {
    if (!isNull(list) || !hostGivesWholeLists()) return std::nullopt;
    std::vector<RowKey> items;
    sqlite3_value* item = nullptr;
    int code = sqlite3_vtab_in_first(list, &item);
    if (code == SQLITE_ERROR || code == SQLITE_MISUSE) return std::nullopt;
    for (; code == SQLITE_OK; code = sqlite3_vtab_in_next(list, &item)) {
        if (!isNull(item)) items.emplace_back(item);
    }
    if (code != SQLITE_DONE) throw HostError(code & 0xFF, sqlite3_errstr(code));
    return items;
}

} // namespace

KeyRange::KeyRange(OpenIndex& open, const DeclaredKey& declared, const KeyRequest& request)
    : collation_(RowKey::collationNamed(declared.collation).value_or(RowKey::Collation::Binary)),
      falls_(request.order == KeyRequest::Order::Falling) {
    const IndexedTable& table = open.table();
    const bool isAsDeclared =
        declared.affinity == table.keyAffinity && declared.collation == table.keyColumnCollation;
    for (const auto& [comparison, value] : request.bounds) {
        if (!isAsDeclared) continue;
        if (auto items = itemsOf(value)) {
            if (std::ranges::none_of(*items, &RowKey::isNumber) || canNumbersBound(open))
                list_ = std::move(items);
            continue;
        }
        const int type = sqlite3_value_type(value);
        if ((type == SQLITE_INTEGER || type == SQLITE_FLOAT) && !canNumbersBound(open)) {
            if (comparison == "=" && RowKey::collationNamed(declared.collation) &&
                isSpelledExactly(value))
                number_ = sqlite3_value_double(value);
            continue;
        }
        values_.push_back(copyOf(value));
        conditions_ +=
            fmt::format(" AND {} {} ?{}", table.keyColumn(), comparison, values_.size() + 1);
        isOneKey_ = comparison == "=";
    }
    if (request.order == KeyRequest::Order::Any && (!hasBounds() || isOneKey_)) return;
    orderBy_ = fmt::format(" ORDER BY {}{}{}", table.keyColumn(),
                           isAsDeclared ? "" : " COLLATE " + quoteIdentifier(declared.collation),
                           falls_ ? " DESC" : "");
}

void KeyRange::bindTo(Statement& statement) const {
    int index = 1;
    for (const OwnedValue& value : values_) statement.bind(++index, value.get());
}

} // namespace simfil::sql
