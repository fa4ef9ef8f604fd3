#include "sql/index/key_range.hpp"

namespace simfil::sql {

namespace {

/// A number that comes from a numeric column is equal to the text '07' too, and SQLite does not say
/// where it comes from. So it bounds only keys that are no text.
bool canBound(OpenIndex& open, sqlite3_value* value) {
    const IndexedTable& table = open.table();
    const int type = sqlite3_value_type(value);
    if (type != SQLITE_INTEGER && type != SQLITE_FLOAT) return true;
    if (table.keyAffinity != "BLOB") return table.keyAffinity != "TEXT";
    return !open.statements()
                .lend(fmt::format("SELECT 1 FROM {0} t WHERE {1} >= '' AND {1} < x''",
                                  table.name.quoted(), table.keyColumn()))
                ->step();
}

} // namespace

KeyRange::KeyRange(OpenIndex& open, const DeclaredKey& declared, const KeyRequest& request)
    : collation_(RowKey::collationNamed(declared.collation).value_or(RowKey::Collation::Binary)),
      falls_(request.order == KeyRequest::Order::Falling) {
    const IndexedTable& table = open.table();
    const bool isAsDeclared =
        declared.affinity == table.keyAffinity && declared.collation == table.keyColumnCollation;
    for (const auto& [comparison, value] : request.bounds) {
        if (!isAsDeclared || !canBound(open, value)) continue;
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
