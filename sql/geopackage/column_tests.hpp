#pragma once

#include "eval/plan/condition.hpp"
#include "sql/geopackage/layer.hpp"

#include <variant>

namespace simfil::sql {

/// SQL on a layer's columns, as table t, that holds for the row of every Feature that meets a
/// condition.
class ColumnTests {
public:
    ColumnTests() = default;
    ColumnTests(const Layer& layer, const Condition& condition);

    /// The text is empty if the condition says nothing about columns.
    [[nodiscard]] const std::string& sql() const { return sql_; }
    /// Gives the number of the last parameter.
    int bindTo(Statement& statement) const;

private:
    std::string sqlFor(const Layer& layer, const Condition& condition);
    std::string sqlForColumn(const Layer& layer, const std::string& name, const ValueTest& test);

    std::string sql_;
    std::vector<std::variant<std::int64_t, double, std::string>> parameters_;
};

} // namespace simfil::sql
