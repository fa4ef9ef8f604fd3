#include "sql/index/matching_rows.hpp"

namespace simfil::sql {

bool MatchingRows::start(SqlArguments arguments) {
    putStatementBack();
    if (isNull(arguments[0])) return false;
    const std::string_view text = bytesOf(arguments[0]);
    Query& query = lease_ && lease_->query().program().source == text
                       ? lease_->query()
                       : lease_.emplace(open_.connection(), text).query();
    query.bind(arguments.subspan(1));
    query_ = &query;
    keys_.clear();
    nextKey_ = 0;
    open_.explainingDamage([&] { choose(query); });
    return true;
}

void MatchingRows::choose(Query& query) {
    if (wantedKey_) open_.load();
    Proposal proposal = wantedKey_ ? Proposal() : propose(open_, conditionFor(open_, query));
    if (wantedKey_) proposal.keys.emplace_back(*wantedKey_);
    keys_ = std::move(proposal.keys);
    const IndexedTable& table = open_.table();
    if (proposal.kind != Proposal::Kind::Keys) {
        if (!isWriting(open_.connection().db())) return enter(Stage::Scan);
        // SQLite does not know that we read the table, so a scan could meet what the statement
        // adds.
        for (Statement all(open_.connection().db(),
                           fmt::format("SELECT {0} FROM {1} t WHERE {0} IS NOT NULL",
                                       table.keyColumn(), table.name.quoted()));
             all.step();) {
            keys_.emplace_back(all.value(0));
        }
    }
    enter(table.isKeyNullable ? Stage::NullKeys : Stage::Keys);
}

void MatchingRows::enter(Stage stage) {
    putStatementBack();
    stage_ = stage;
    const IndexedTable& table = open_.table();
    std::string sql = table.selectAll();
    if (stage == Stage::Keys) sql += " WHERE " + table.keyIs("?1");
    if (stage == Stage::NullKeys)
        sql +=
            fmt::format(" WHERE {0} IS NULL LIMIT (SELECT count(*) FROM {1} t WHERE {0} IS NULL)",
                        table.keyColumn(), table.name.quoted());
    if (!idle_.contains(sql))
        idle_.emplace(sql, std::make_unique<Statement>(open_.connection().db(), sql));
    rows_ = idle_.extract(sql);
}

void MatchingRows::putStatementBack() noexcept {
    if (rows_.empty()) return;
    rows_.mapped()->reset();
    idle_.insert(std::exchange(rows_, {}));
}

bool MatchingRows::fetchNext() {
    if (stage_ != Stage::Keys && rows_.mapped()->step()) return true;
    if (stage_ == Stage::Scan) return false;
    if (stage_ == Stage::NullKeys) enter(Stage::Keys);
    Statement& row = *rows_.mapped();
    while (nextKey_ < keys_.size()) {
        row.reset();
        keys_[nextKey_++].bindTo(row, 1);
        if (row.step()) return true;
    }
    return false;
}

bool MatchingRows::isMatch() {
    const Statement& row = *rows_.mapped();
    try {
        return query_->start(query_->ownInput(), hostValueOf(row.value(1)),
                             Input::Lifetime::Borrowed) &&
               query_->hasTrueValue();
    } catch (const Error& error) {
        throw error.within(fmt::format("the row with key {} of '{}'", describeKey(row.value(0)),
                                       excerpt(open_.table().name.table, 200)));
    }
}

bool MatchingRows::next() {
    while (fetchNext()) {
        if (isMatch()) return true;
    }
    putStatementBack();
    return false;
}

std::int64_t MatchingRows::rowid(std::int64_t position) const {
    return open_.table().isKeyRowid ? rows_.mapped()->integer(0) : position;
}

} // namespace simfil::sql
