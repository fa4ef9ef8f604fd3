#include "sql/geopackage/layer_cursor.hpp"
#include "sql/geopackage/rtree.hpp"

#include <boost/sort/spreadsort/integer_sort.hpp>
#include <cassert>
#include <fmt/format.h>
#include <fmt/ranges.h>

namespace simfil::sql {
namespace {

constexpr std::size_t mostSearchBoxes = 64;
/// Passing so many rows takes no longer than seeking one.
constexpr std::uint64_t widestGapInRun = 6;

/// The R-tree holds 32-bit floats, and not every writer rounds them outwards.
double outwards(double edge, double direction) {
    return edge + (direction * ((std::abs(edge) * 1e-6) + 1e-30));
}

std::string columnOfLayer(const std::string& name) {
    return name.empty() ? "NULL" : "t." + quoteIdentifier(name);
}

void sortUniquely(LayerCursor::Ids& ids) {
    boost::sort::spreadsort::integer_sort(ids.begin(), ids.end());
    ids.erase(std::ranges::unique(ids).begin(), ids.end());
}

} // namespace

LayerCursor::LayerCursor(sqlite3* db, const Layer& layer)
    : db_(db), layer_(layer), idColumn_(columnOfLayer(layer.idColumn)) {
    for (const Layer::Property& property : layer.properties)
        columns_.push_back("t." + quoteIdentifier(property.name));
    columns_.push_back(columnOfLayer(layer.geometryColumn));
    expect(std::vector<bool>(columns_.size(), true));
}

/// Columns are selected from the last to the first. SQLite parses a row's header only as far as it
/// must, and copies a header that overflows its page each time that it goes on.
void LayerCursor::expect(const std::vector<bool>& columns) {
    expected_ = idColumn_;
    places_.assign(columns_.size(), 0);
    int place = 0;
    for (std::size_t i = columns_.size(); i-- > 0;) {
        if (!columns[i] && layer_.hasKey()) continue;
        expected_.append(", ").append(columns_[i]);
        places_[i] = ++place;
    }
}

std::string LayerCursor::selecting(const std::string& columns, std::string_view condition) const {
    return fmt::format("SELECT {} FROM {} t WHERE {}", columns, layer_.name.quoted(), condition);
}

void LayerCursor::prepare(std::string_view condition) {
    position_ = 0;
    rows_.prepare(db_,
                  selecting(expected_, condition) + (layer_.isOrderedById ? " ORDER BY 1" : ""));
}

LayerCursor::Ids LayerCursor::idsMeeting(std::vector<Envelope> boxes) {
    if (boxes.size() > mostSearchBoxes) {
        for (const Envelope& box : boxes) boxes[0].include(box);
        boxes.resize(1);
    }
    Ids ids;
    for (const Envelope& box : boxes) {
        searchRtree(idSearch_.prepare(db_, layer_.rtreeNodes),
                    {outwards(box.minX, -1), outwards(box.minY, -1), outwards(box.maxX, 1),
                     outwards(box.maxY, 1)},
                    ids);
    }
    sortUniquely(ids);
    return ids;
}

void LayerCursor::scan(const ColumnTests& tests) {
    ids_.reset();
    if (tests.sql().empty()) {
        // The bound keeps a statement that inserts into the layer from reading its own rows for
        // ever.
        return prepare(layer_.hasKey()
                           ? fmt::format("coalesce({0} <= (SELECT max({0}) FROM {1} t), 1)",
                                         idColumn_, layer_.name.quoted())
                           : "1");
    }
    // Asked for in any order, so that SQLite is free to use an index.
    Statement& search = idSearch_.prepare(db_, selecting(idColumn_, tests.sql()));
    const StatementUse use(search);
    tests.bindTo(search);
    Ids ids;
    while (search.step()) ids.push_back(idIn(search));
    sortUniquely(ids);
    scan(std::move(ids), {});
}

void LayerCursor::scan(Ids ids, const ColumnTests& tests) {
    // The plus keeps SQLite from preferring a column's index to the ids.
    const std::string columns = tests.sql().empty() ? "" : fmt::format("+{} AND ", tests.sql());
    ids_ = std::move(ids);
    nextId_ = runEnd_ = 0;
    prepare(fmt::format("{}{} BETWEEN ? AND ?", columns, idColumn_));
    firstIdParameter_ = tests.bindTo(*rows_) + 1;
}

std::int64_t LayerCursor::idIn(const Statement& rows) const {
    sqlite3_value* id = rows.value(0);
    if (sqlite3_value_type(id) != SQLITE_INTEGER) {
        fail<Fault::Usage>("the key '{}' of layer '{}' is not an integer in row {} of the scan",
                           excerpt(layer_.idColumn), excerpt(layer_.name.table), position_);
    }
    return sqlite3_value_int64(id);
}

bool LayerCursor::next() {
    if (hasWholeRow_) wholeRow_->reset();
    hasWholeRow_.reset();
    ++position_;
    if (ids_) return nextListed(*ids_);
    if (!rows_->step()) return false;
    id_ = layer_.idColumn.empty() ? position_ : idIn(*rows_);
    return true;
}

/// Ids that lie close together are read as one run. A view could be scanned for each, so it has
/// one.
bool LayerCursor::nextListed(const Ids& ids) {
    for (;;) {
        assert(nextId_ <= runEnd_ && runEnd_ <= ids.size());
        while (nextId_ < runEnd_ && rows_->step()) {
            id_ = idIn(*rows_);
            while (nextId_ < runEnd_ && ids[nextId_] < id_) ++nextId_;
            if (nextId_ == runEnd_ || ids[nextId_] != id_) continue;
            // In a view, an id may repeat.
            nextId_ += layer_.isView ? 0 : 1;
            return true;
        }
        rows_->reset();
        if (runEnd_ == ids.size()) return false;
        nextId_ = runEnd_++;
        const auto gapBefore = [&](std::size_t i) {
            return static_cast<std::uint64_t>(ids[i]) - static_cast<std::uint64_t>(ids[i - 1]);
        };
        while (runEnd_ < ids.size() && (layer_.isView || gapBefore(runEnd_) <= widestGapInRun))
            ++runEnd_;
        rows_->bind(firstIdParameter_, ids[nextId_]);
        rows_->bind(firstIdParameter_ + 1, ids[runEnd_ - 1]);
    }
}

HostValue LayerCursor::value(std::size_t column) {
    if (places_[column] != 0) return hostValueOf(rows_->value(places_[column]));
    if (!hasWholeRow_) {
        if (!wholeRow_)
            wholeRow_.prepare(db_, selecting(fmt::format("{}", fmt::join(columns_.rbegin(),
                                                                         columns_.rend(), ", ")),
                                             idColumn_ + " = ?"));
        wholeRow_->reset();
        wholeRow_->bind(1, id_);
        hasWholeRow_ = wholeRow_->step();
    }
    const auto place = static_cast<int>(columns_.size() - 1 - column);
    return *hasWholeRow_ ? hostValueOf(wholeRow_->value(place)) : HostValue();
}

} // namespace simfil::sql
