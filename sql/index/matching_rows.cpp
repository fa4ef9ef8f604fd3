#include "sql/index/matching_rows.hpp"

#include <cassert>

namespace simfil::sql {

bool MatchingRows::start(SqlArguments arguments) {
    const bool isLoaded = pass_ && !hasConnectionWritten();
    pass_.reset();
    query_ = nullptr;
    if (!arguments.empty()) {
        if (isNull(arguments[0])) return false;
        const std::string_view text = bytesOf(arguments[0]);
        query_ = lease_ && lease_->query().program().source == text
                     ? &lease_->query()
                     : &lease_.emplace(open_.connection(), text).query();
        query_->bind(arguments.subspan(1));
    }
    open_.explainingDamage([&] {
        // One key needs only the table's description, which lasts as long as the statement.
        const bool mayBeOneKey =
            request_.bounds.size() == 1 && request_.bounds[0].comparison == "=";
        if (!isLoaded || !mayBeOneKey) open_.load();
        pass_ = std::make_unique<Pass>();
        pass_->changes = sqlite3_total_changes(open_.db());
        pass_->range = KeyRange(open_, declared_, request_);
        if (isLoaded && mayBeOneKey && !pass_->range.isOneKey()) open_.load();
        const std::optional<double> number = pass_->range.number();
        number ? chooseFor(*number) : choose();
    });
    return true;
}

bool MatchingRows::hasConnectionWritten() const {
    return sqlite3_total_changes(open_.db()) != pass_->changes;
}

/// SQLite does not know that we read the table, so a scan could meet what the statement adds.
bool MatchingRows::mayScan() const { return !hasConnectionWritten() && !isWriting(open_.db()); }

bool MatchingRows::propose() {
    if (query_ == nullptr || !open_.isWatching()) return false;
    std::shared_ptr<const OpenIndex::Plan> plan = open_.planFor(*query_);
    if (!plan->lookup) return false;
    // Sorting needs the keys of all candidates, which take as long as their documents.
    pass_->proposal = std::make_unique<Proposal>(open_, std::move(plan),
                                                 needsDocuments_ || pass_->range.isOrdered());
    if (!pass_->proposal->isWorthwhile()) pass_->proposal.reset();
    return pass_->proposal != nullptr;
}

void MatchingRows::choose() {
    Pass& pass = *pass_;
    if (const auto& list = pass.range.list()) return listKeysEqualTo(*list);
    if (pass.range.isOneKey() || !propose()) return beginWalk({});
    if (!pass.range.isOrdered()) return addNulls(pass.trailingNulls);
    if (const std::uint64_t rows = pass.proposal->rowsWorthWalking(pass.range.hasBounds());
        rows > 0)
        return beginWalk(rows);
    if (!gather({})) beginWalk({});
}

void MatchingRows::chooseFor(double number) {
    const std::uint64_t query = query_ != nullptr ? query_->identity() : 0;
    const int changes = pass_->changes;
    if (!numbered_ || numbered_->query != query || numbered_->changes != changes) {
        numbered_ = NumberedKeys{query, changes, {}};
        return choose();
    }
    if (!numbered_->keys) {
        std::multimap<double, RowKey> keys;
        for (choose(); advance();) {
            const Pass& pass = *pass_;
            if (pass.row != nullptr && isNull(pass.row->value(0))) continue;
            RowKey key = pass.row != nullptr ? RowKey(pass.row->value(0))
                         : pass.key          ? pass.key->copy()
                                             : keyOf(pass.number);
            const double own = key.asNumber();
            keys.emplace(own, std::move(key));
        }
        numbered_->keys = std::move(keys);
    }
    for (auto [it, end] = numbered_->keys->equal_range(number); it != end; ++it)
        pass_->keys.push_back({it->second.copy()});
}

void MatchingRows::addNulls(Loan& where) {
    const IndexedTable& table = open_.table();
    if (!table.isKeyNullable || pass_->range.hasBounds()) return;
    where = open_.statements().lend(
        fmt::format("{0} WHERE {1} IS NULL LIMIT (SELECT count(*) FROM {2} t WHERE {1} IS NULL)",
                    table.selectAll(), table.keyColumn(), table.name.quoted()));
}

void MatchingRows::beginWalk(std::optional<std::uint64_t> rowsToWalk) {
    Pass& pass = *pass_;
    const IndexedTable& table = open_.table();
    const KeyRange& range = pass.range;
    pass.trailingNulls = {};
    if (!range.isOneKey() && isWriting(open_.db())) {
        // The keys are listed first, so that the statement does not read the rows that it adds.
        const Loan all = open_.statements().lend(
            fmt::format("SELECT {0} FROM {1} t WHERE {0} IS NOT NULL{2}{3}", table.keyColumn(),
                        table.name.quoted(), range.conditions(), range.orderBy()));
        range.bindTo(*all);
        while (all->step()) {
            if (pass.keys.size() == rowsToWalk && gather({})) return;
            pass.keys.push_back({RowKey(all->value(0))});
        }
        pass.proposal.reset();
        return addNulls(range.falls() ? pass.trailingNulls : pass.leadingNulls);
    }
    // A program that adds a row for each that it reads must come to an end.
    const std::string end =
        range.isOrdered() && !range.falls()
            ? fmt::format(" AND coalesce({0} <= (SELECT max({0}) FROM {1} t), 1)",
                          table.keyColumn(), table.name.quoted())
            : "";
    pass.walk = open_.statements().lend(fmt::format("{} WHERE 1{}{}{}", table.selectAll(),
                                                    range.conditions(), end, range.orderBy()));
    range.bindTo(*pass.walk);
    pass.rowsToWalk = rowsToWalk;
    pass.proposal.reset();
}

/// Lists the keys of all candidates that come after that one, in order. Gives false if they are too
/// many.
bool MatchingRows::gather(const std::optional<RowKey>& after) {
    Pass& pass = *pass_;
    if (!pass.proposal) {
        open_.load();
        pass.changes = sqlite3_total_changes(open_.db());
        if (!propose()) return false;
    }
    const auto candidates = pass.proposal->findRest(true);
    if (candidates) {
        pass.trust = pass.proposal->trustFor(candidates->size());
        pass.keys.clear();
        listKeysOf(*candidates);
        listNotedKeys();
        const KeyRange& range = pass.range;
        if (after)
            std::erase_if(pass.keys,
                          [&](const ListedKey& it) { return !range.comesBefore(*after, it.key); });
        const auto comesBefore = [&](const ListedKey& a, const ListedKey& b) {
            return range.comesBefore(a.key, b.key);
        };
        if (range.falls()) std::ranges::reverse(pass.keys);
        if (!std::ranges::is_sorted(pass.keys, comesBefore))
            std::ranges::stable_sort(pass.keys, comesBefore);
        if (range.falls() || !after)
            addNulls(range.falls() ? pass.trailingNulls : pass.leadingNulls);
    }
    pass.proposal.reset();
    return candidates.has_value();
}

void MatchingRows::listKeysOf(std::span<const index::Candidate> candidates) {
    for (const index::Candidate& it : candidates) {
        if (std::optional<RowKey> key = open_.shadows().keyOfRow(it.row()))
            pass_->keys.push_back({std::move(*key), it.isSure()});
    }
}

void MatchingRows::listKeysEqualTo(std::span<const RowKey> values) {
    const IndexedTable& table = open_.table();
    const Loan equal = open_.statements().lend(
        fmt::format("SELECT {0} FROM {1} t WHERE {0} = ?", table.keyColumn(), table.name.quoted()));
    for (const RowKey& value : values) {
        equal->reset();
        value.bindTo(*equal, 1);
        if (equal->step()) pass_->keys.push_back({RowKey(equal->value(0))});
    }
}

void MatchingRows::listNotedKeys() {
    for (RowKey& key : pass_->proposal->noted().keys) pass_->keys.push_back({std::move(key)});
}

void MatchingRows::readToEnd() {
    if (!pass_) return;
    Pass& pass = *pass_;
    // A reader whose index was rolled back learns of it by itself.
    if (!pass.proposal || !pass.proposal->isOfPresentIndex()) return;
    if (pass.number != 0) pass.key = keyOf(pass.number);
    pass.trust = Proposal::Trust::None;
    pass.keys.clear();
    listKeysOf(std::span(pass.candidates).subspan(pass.nextCandidate));
    if (!pass.proposal->isComplete()) listKeysOf(pass.proposal->findRestUntimed());
    listNotedKeys();
    pass.proposal.reset();
}

void MatchingRows::requireUnchangedIndex() const {
    if (pass_->proposal && !pass_->proposal->isOfPresentIndex())
        fail<Fault::Usage>("a rollback changed the index '{}' while this statement was reading it",
                           excerpt(open_.name().table, 200));
}

template <typename Work>
auto MatchingRows::reading(const Work& work) const {
    return open_.explainingDamage([&] {
        try {
            return work();
        } catch (const Error& error) {
            if (error.fault() == Fault::Damage) requireUnchangedIndex();
            throw;
        }
    });
}

bool MatchingRows::next() {
    return reading([&] { return advance(); });
}

bool MatchingRows::advance() {
    Pass& pass = *pass_;
    assert(pass.nextCandidate <= pass.candidates.size() && pass.nextKey <= pass.keys.size());
    assert(!pass.proposal || (!pass.walk && pass.keys.empty()));
    pass.row = nullptr;
    pass.key.reset();
    pass.number = 0;
    if (pass.proposal && nextCandidate()) return true;
    if (nextOf(pass.leadingNulls) || (pass.walk && nextOfWalk())) return true;
    while (pass.nextKey < pass.keys.size()) {
        ListedKey& listed = pass.keys[pass.nextKey++];
        if (moveTo(std::move(listed.key), listed.isSure)) return true;
    }
    if (nextOf(pass.trailingNulls)) return true;
    pass.fetches = {};
    return false;
}

bool MatchingRows::nextOf(Loan& rows) {
    if (!rows) return false;
    while (rows->step()) {
        if (isMatch(*rows)) return true;
    }
    rows = {};
    return false;
}

bool MatchingRows::nextOfWalk() {
    Pass& pass = *pass_;
    const Statement& row = *pass.walk;
    for (;;) {
        // Rows whose key is NULL have no order among them, so the index cannot take over there.
        if (pass.rowsToWalk == 0 && !isNull(row.value(0))) {
            pass.rowsToWalk.reset();
            if (gather(RowKey(row.value(0)))) break;
        }
        if (!pass.walk->step()) break;
        if (pass.rowsToWalk && *pass.rowsToWalk > 0) --*pass.rowsToWalk;
        if (isMatch(row) && (pass.givenKeys.empty() || isNull(row.value(0)) ||
                             pass.givenKeys.erase(RowKey(row.value(0)).identity()) == 0))
            return true;
    }
    pass.row = nullptr;
    pass.walk = {};
    return false;
}

bool MatchingRows::findCandidates() {
    Pass& pass = *pass_;
    Proposal& proposal = *pass.proposal;
    if (proposal.isComplete()) {
        listNotedKeys();
        pass.proposal.reset();
        return false;
    }
    if (!pass.candidates.empty()) requireUnchangedIndex();
    auto found = proposal.findMore(mayScan());
    if (!found) {
        beginWalk({});
        return false;
    }
    pass.candidates = std::move(*found);
    pass.nextCandidate = 0;
    if (!hasConnectionWritten()) pass.trust = proposal.trustFor(pass.candidates.size());
    return true;
}

bool MatchingRows::nextCandidate() {
    Pass& pass = *pass_;
    const Proposal& proposal = *pass.proposal;
    for (;;) {
        while (pass.nextCandidate == pass.candidates.size()) {
            if (!findCandidates()) return false;
        }
        const index::Candidate candidate = pass.candidates[pass.nextCandidate++];
        const bool mustRemember = proposal.mayGiveWayToScan();
        if (candidate.isSure() && pass.trust == Proposal::Trust::Whole && !needsDocuments_ &&
            !mustRemember && !hasConnectionWritten()) {
            pass.row = nullptr;
            pass.number = candidate.row();
            return true;
        }
        std::optional<RowKey> key = open_.shadows().keyOfRow(candidate.row());
        if (!key || !moveTo(std::move(*key), candidate.isSure())) continue;
        if (mustRemember && pass.key) pass.givenKeys.insert(pass.key->identity());
        return true;
    }
}

bool MatchingRows::moveTo(RowKey key, bool isSure) {
    Pass& pass = *pass_;
    const bool isProven = isSure && pass.trust != Proposal::Trust::None && !hasConnectionWritten();
    const bool readsDocument = needsDocuments_ || !isProven;
    pass.row = nullptr;
    if (readsDocument || pass.trust != Proposal::Trust::Whole) {
        Loan& fetch = pass.fetches[readsDocument ? 1 : 0];
        if (!fetch) {
            const IndexedTable& table = open_.table();
            fetch = open_.statements().lend(
                fmt::format("SELECT {}, {} FROM {} t WHERE {}{}", table.keyColumn(),
                            readsDocument ? table.documentColumn() : "NULL", table.name.quoted(),
                            table.keyIs("?1"), pass.range.conditions()));
            pass.range.bindTo(*fetch);
        }
        fetch->reset();
        key.bindTo(*fetch, 1);
        if (!fetch->step() || (!isProven && !isMatch(*fetch))) return false;
        pass.row = &*fetch;
    }
    pass.key = std::move(key);
    return true;
}

bool MatchingRows::isMatch(const Statement& row) {
    pass_->row = &row;
    if (query_ == nullptr) return true;
    try {
        return query_->start(query_->ownInput(), hostValueOf(row.value(1)),
                             Input::Lifetime::Borrowed) &&
               query_->hasTrueValue();
    } catch (const Error& error) {
        throw error.within(fmt::format("the row with key {} of '{}'", describeKey(row.value(0)),
                                       excerpt(open_.table().name.table, 200)));
    }
}

RowKey MatchingRows::keyOf(index::RowNumber number) const {
    std::optional<RowKey> key = open_.shadows().keyOfRow(number);
    if (!key) index::failDamaged("a row's key is missing");
    return std::move(*key);
}

void MatchingRows::column(int index, const Result& result) {
    const Pass& pass = *pass_;
    if (pass.row != nullptr) return result.copy(pass.row->value(index));
    if (pass.key) return pass.key->giveTo(result);
    reading([&] { keyOf(pass.number).giveTo(result); });
}

std::int64_t MatchingRows::rowid(std::int64_t position) const {
    const Pass& pass = *pass_;
    if (pass.row != nullptr)
        return isNull(pass.row->value(0)) ? INT64_MIN + position
                                          : RowKey(pass.row->value(0)).asRowid();
    return pass.key ? pass.key->asRowid() : reading([&] { return keyOf(pass.number).asRowid(); });
}

} // namespace simfil::sql
