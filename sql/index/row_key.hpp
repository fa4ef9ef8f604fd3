#pragma once

#include "sql/host/statement.hpp"

namespace simfil::sql {

/// A row's key, which is not NULL, and outlasts the statement that gave it.
class RowKey {
public:
    /// These are the collations that we can sort by, in a database whose text is UTF-8.
    enum class Collation : std::uint8_t { Binary, NoCase, RightTrim };

    explicit RowKey(sqlite3_value* value);

    static std::optional<Collation> collationNamed(std::string_view name);

    [[nodiscard]] RowKey copy() const;
    [[nodiscard]] bool isNumber() const { return value().type == HostValue::Type::Number; }
    /// Text gives the number that it starts with, or zero.
    [[nodiscard]] double asNumber() const;
    void bindTo(Statement& statement, int index) const;
    void giveTo(const Result& result) const;
    /// It is negative if this one comes first in SQL's order.
    [[nodiscard]] int compare(const RowKey& other, Collation collation) const;
    /// An integer is its own; any other key has a hash of 64 bits.
    [[nodiscard]] std::int64_t asRowid() const;
    /// Two keys of one table give the same bytes only if they are the same.
    [[nodiscard]] std::string identity() const;

private:
    explicit RowKey(std::int64_t integer) : integer_(integer) {}
    [[nodiscard]] HostValue value() const;

    /// The key is the integer unless there is another.
    std::int64_t integer_ = 0;
    OwnedValue other_;
};

/// Spells the key as an SQL literal, for a message.
std::string describeKey(sqlite3_value* key);

} // namespace simfil::sql
