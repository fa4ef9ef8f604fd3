#include "sql/host/affinity.hpp"

namespace simfil::sql {
namespace {

Value numberAsText(Context& context, const Value& number) {
    if (number.isLongInteger()) return Value::ofString(number.text());
    std::array<char, 40> text{};
    if (number.is(Kind::Float)) {
        sqlite3_snprintf(text.size(), text.data(), "%!.15g", number.real());
        // Fewer digits than the number has would lose some of it.
        if (std::isfinite(number.real()) && parseDouble(text.data()) != number.real())
            return Value::ofString(context.arena.copy(fmt::format("{}", number.real())));
    } else {
        sqlite3_snprintf(text.size(), text.data(), "%lld", sqlite3_int64{number.integer()});
    }
    return Value::ofString(context.arena.copy(text.data()));
}

/// The value itself unless it is a string that spells a number.
Value textAsNumber(const Value& value) {
    const std::string_view text = value.is(Kind::String) ? trimAsciiSpace(value.text()) : "";
    if (text.empty() || decimalLength(text) != text.size()) return value;
    return Value::ofNumber(parseNumber(text));
}

} // namespace

Affinity affinityOfType(std::string_view declaredType) {
    const std::string type = asciiLower(declaredType);
    const auto has = [&](std::string_view part) { return type.find(part) != std::string::npos; };
    if (has("int")) return Affinity::Integer;
    if (has("char") || has("clob") || has("text")) return Affinity::Text;
    if (has("blob") || type.empty()) return Affinity::Blob;
    return has("real") || has("floa") || has("doub") ? Affinity::Real : Affinity::Numeric;
}

std::string_view typeNameOf(Affinity affinity) {
    constexpr auto names =
        std::to_array<std::string_view>({"", "TEXT", "NUMERIC", "INTEGER", "REAL"});
    return names[static_cast<std::size_t>(affinity)];
}

Value withAffinity(Context& context, const Value& value, Affinity affinity) {
    if (affinity == Affinity::Blob) return value;
    const Value stored = value.is(Kind::Bool) ? Value::ofInt(value.integer()) : value;
    if (affinity == Affinity::Text)
        return stored.isNumber() ? numberAsText(context, stored) : stored;
    const Value number = textAsNumber(stored);
    if (!number.isNumber()) return number;
    if (affinity == Affinity::Real) return Value::ofFloat(number.real());
    const std::optional<std::int64_t> whole = number.whole();
    return whole && *whole != INT64_MIN ? Value::ofInt(*whole) : number;
}

} // namespace simfil::sql
