#pragma once

#include "sql/binding/table.hpp"
#include "sql/index/open_index.hpp"

namespace simfil::sql {

/// How the index's own column `key` was declared when SQLite connected to it. A migration may have
/// given the table another key since.
struct DeclaredKey {
    std::string affinity;
    std::string collation;
};

/// The keys that a statement wants and their order, as SQL on the indexed table. It may let more
/// through than the statement does.
class KeyRange {
public:
    KeyRange() = default;
    KeyRange(OpenIndex& open, const DeclaredKey& declared, const KeyRequest& request);

    [[nodiscard]] bool hasBounds() const { return !values_.empty(); }
    [[nodiscard]] bool isOneKey() const { return isOneKey_; }
    /// The keys must equal this number, but may be text that spells it in any way.
    [[nodiscard]] std::optional<double> number() const { return number_; }
    /// The keys must equal one of these.
    [[nodiscard]] const std::optional<std::vector<RowKey>>& list() const { return list_; }
    /// Whether the rows must come in order. Those of a range do, so that a walk can be taken up.
    [[nodiscard]] bool isOrdered() const { return !orderBy_.empty(); }
    [[nodiscard]] bool falls() const { return falls_; }
    [[nodiscard]] bool comesBefore(const RowKey& a, const RowKey& b) const {
        return (falls_ ? b.compare(a, collation_) : a.compare(b, collation_)) < 0;
    }

    /// Each term has ` AND ` before it. The parameters count from 2.
    [[nodiscard]] const std::string& conditions() const { return conditions_; }
    [[nodiscard]] const std::string& orderBy() const { return orderBy_; }
    void bindTo(Statement& statement) const;

private:
    std::string conditions_;
    std::vector<OwnedValue> values_;
    std::string orderBy_;
    std::optional<double> number_;
    std::optional<std::vector<RowKey>> list_;
    RowKey::Collation collation_ = RowKey::Collation::Binary;
    bool falls_ = false;
    bool isOneKey_ = false;
};

} // namespace simfil::sql
