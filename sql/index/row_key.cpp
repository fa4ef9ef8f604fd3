#include "sql/index/row_key.hpp"

#include "eval/operations/compare.hpp"

namespace simfil::sql {

namespace {

int rankOfClass(const HostValue& value) {
    return value.type == HostValue::Type::Number ? 0 : value.type == HostValue::Type::Text ? 1 : 2;
}

std::string_view withoutTrailingSpaces(std::string_view text) {
    return text.substr(0, text.find_last_not_of(' ') + 1);
}

} // namespace

RowKey::RowKey(sqlite3_value* value) {
    if (sqlite3_value_type(value) == SQLITE_INTEGER) {
        integer_ = sqlite3_value_int64(value);
    } else {
        other_ = copyOf(value);
    }
}

std::optional<RowKey::Collation> RowKey::collationNamed(std::string_view name) {
    if (equalsIgnoringCase(name, "BINARY")) return Collation::Binary;
    if (equalsIgnoringCase(name, "NOCASE")) return Collation::NoCase;
    return equalsIgnoringCase(name, "RTRIM") ? std::optional(Collation::RightTrim) : std::nullopt;
}

HostValue RowKey::value() const {
    return other_ ? hostValueOf(other_.get())
                  : HostValue{HostValue::Type::Number, Value::ofInt(integer_), {}};
}

RowKey RowKey::copy() const { return other_ ? RowKey(other_.get()) : RowKey(integer_); }

double RowKey::asNumber() const {
    return other_ ? sqlite3_value_double(other_.get()) : static_cast<double>(integer_);
}

void RowKey::bindTo(Statement& statement, int index) const {
    if (other_) return statement.bind(index, other_.get());
    statement.bind(index, integer_);
}

void RowKey::giveTo(const Result& result) const {
    if (other_) return result.copy(other_.get());
    result.integer(integer_);
}

int RowKey::compare(const RowKey& other, Collation collation) const {
    const auto sign = [](auto a, auto b) { return a < b ? -1 : a > b ? 1 : 0; };
    if (!other_ && !other.other_) return sign(integer_, other.integer_);
    const HostValue a = value();
    const HostValue b = other.value();
    if (a.type != b.type) return rankOfClass(a) - rankOfClass(b);
    if (a.type == HostValue::Type::Number) return compareNumbers(a.number, b.number);
    if (a.type == HostValue::Type::Blob || collation == Collation::Binary)
        return a.bytes.compare(b.bytes);
    if (collation == Collation::RightTrim)
        return withoutTrailingSpaces(a.bytes).compare(withoutTrailingSpaces(b.bytes));
    const int start = sqlite3_strnicmp(a.bytes.data(), b.bytes.data(),
                                       static_cast<int>(std::min(a.bytes.size(), b.bytes.size())));
    return start != 0 ? start : sign(a.bytes.size(), b.bytes.size());
}

std::string RowKey::identity() const {
    const HostValue own = value();
    if (own.type != HostValue::Type::Number)
        return (own.type == HostValue::Type::Text ? "t" : "b") + std::string(own.bytes);
    const std::optional<std::int64_t> whole = own.number.whole();
    return whole ? std::to_string(*whole) : fmt::format("r{}", own.number.real());
}

std::int64_t RowKey::asRowid() const {
    if (!other_) return integer_;
    return static_cast<std::int64_t>(std::hash<std::string>()(identity()));
}

std::string describeKey(sqlite3_value* key) {
    std::string hex;
    switch (sqlite3_value_type(key)) {
    case SQLITE_NULL: return "NULL";
    case SQLITE_TEXT: return fmt::format("'{}'", excerpt(bytesOf(key), 200));
    case SQLITE_BLOB: appendHex(hex, bytesOf(key).substr(0, 100)); return fmt::format("x'{}'", hex);
    default: return std::string(bytesOf(key));
    }
}

} // namespace simfil::sql
