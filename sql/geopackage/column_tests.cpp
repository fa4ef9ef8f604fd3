#include "sql/geopackage/column_tests.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

namespace simfil::sql {
namespace {

/// This is well within SQLite's limits on parameters and on the depth of an expression.
constexpr std::size_t mostColumnTests = 200;

bool isMember(const PathStep& step, std::string_view name) {
    return step.kind == PathStep::Kind::Member && step.name == name;
}

/// Gives an empty name unless the path leads to a column whose values a Feature has as they are
/// stored.
std::string columnAt(const Layer& layer, const PathPattern& path) {
    if (path.size() == 1 && isMember(path[0], "id")) return layer.idColumn;
    if (path.size() != 2 || !isMember(path[0], "properties")) return "";
    for (const Layer::Property& property : layer.properties) {
        if (property.meaning == Layer::Property::Meaning::AsStored &&
            isMember(path[1], property.name))
            return property.name;
    }
    return "";
}

} // namespace

ColumnTests::ColumnTests(const Layer& layer, const Condition& condition) {
    // A view's values need not have their column's affinity, and without a key, ids count the rows
    // read.
    if (layer.hasKey() && condition.size() <= mostColumnTests) sql_ = sqlFor(layer, condition);
}

std::string ColumnTests::sqlFor(const Layer& layer, const Condition& condition) {
    using enum Condition::Kind;
    if (condition.kind == Node) {
        const std::string name = columnAt(layer, condition.path);
        return name.empty() ? "" : sqlForColumn(layer, name, condition.test);
    }
    const std::size_t parametersBefore = parameters_.size();
    std::vector<std::string> parts;
    for (const Condition& part : condition.parts) {
        if (std::string own = sqlFor(layer, part); !own.empty()) {
            parts.push_back(std::move(own));
        } else if (condition.kind == Any) {
            parameters_.resize(parametersBefore);
            return "";
        }
    }
    return parts.empty()
               ? ""
               : fmt::format("({})", fmt::join(parts, condition.kind == Any ? " OR " : " AND "));
}

std::string ColumnTests::sqlForColumn(const Layer& layer, const std::string& name,
                                      const ValueTest& test) {
    const std::string column = "t." + quoteIdentifier(name);
    const auto compared = [&](std::string_view relation, auto bound) {
        parameters_.emplace_back(std::move(bound));
        return fmt::format("{} {} ?{} COLLATE BINARY", column, relation, parameters_.size());
    };
    const auto comparedToNumber = [&](std::string_view relation, const Value& bound) {
        return bound.is(Kind::Int) ? compared(relation, bound.integer())
                                   : compared(relation, bound.real());
    };
    std::vector<std::string> cases;
    if ((test.kinds & ValueTest::Null) != 0) cases.push_back(column + " IS NULL");
    for (const NumberInterval& numbers : test.numbers) {
        std::string own = numbers.low ? comparedToNumber(">=", *numbers.low) : column + " NOTNULL";
        if (numbers.high) own += " AND " + comparedToNumber("<=", *numbers.high);
        cases.push_back(std::move(own));
    }
    for (const TextInterval& texts : test.strings) {
        // A column may turn a bound into a number, which sorts below all text, so an upper one is
        // unsafe. UTF-16 sorts in another order.
        const bool isOne = texts.low && texts.low == texts.high;
        cases.push_back(texts.low && layer.isUtf8 ? compared(isOne ? "=" : ">=", *texts.low)
                                                  : column + " >= ''");
    }
    // A Feature has a BLOB as a string of hex digits.
    if (!test.strings.empty()) cases.push_back(column + " >= x''");
    return cases.empty() ? "0" : fmt::format("({})", fmt::join(cases, " OR "));
}

int ColumnTests::bindTo(Statement& statement) const {
    int index = 0;
    for (const auto& parameter : parameters_) {
        if (const auto* text = std::get_if<std::string>(&parameter)) {
            statement.bindText(++index, *text);
        } else if (const auto* real = std::get_if<double>(&parameter)) {
            statement.bind(++index, *real);
        } else {
            statement.bind(++index, std::get<std::int64_t>(parameter));
        }
    }
    return index;
}

} // namespace simfil::sql
