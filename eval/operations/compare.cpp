#include "eval/operations/compare.hpp"

#include "eval/geometry/geometry.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/range.hpp"
#include "eval/regex/regex.hpp"

#include <bit>

namespace simfil {
namespace {

/// Gives the first result other than zero for the elements side by side; then the shorter comes
/// first.
template <typename Compare>
int compareElements(Context& context, const Value& a, const Value& b, const Compare& compare) {
    Cursor left = childrenOf(a);
    Cursor right = childrenOf(b);
    while (!left.atEnd() && !right.atEnd()) {
        context.budget.spend(2);
        if (const int order = compare(takeChild(context, a, left), takeChild(context, b, right))) {
            return order;
        }
    }
    return compareScalars(right.atEnd(), left.atEnd());
}

bool haveEqualMembers(Context& context, const Value& a, const Value& b, std::size_t depth) {
    Value key;
    Value other;
    for (Cursor cursor = childrenOf(a); !cursor.atEnd();) {
        context.budget.spend(4);
        const Cursor at = cursor;
        const Value member = takeChild(context, a, cursor, &key);
        if (isShadowed(context, a, at)) continue;
        if (!findMember(context, b, Key(key.text()), other) ||
            !areEqual(context, member, other, depth)) {
            return false;
        }
    }
    for (Cursor cursor = childrenOf(b); !cursor.atEnd();) {
        context.budget.spend(2);
        takeChild(context, b, cursor, &key);
        if (!findMember(context, a, Key(key.text()), other)) return false;
    }
    return true;
}

std::size_t mixHash(std::size_t seed, std::size_t value) {
    std::size_t mixed = (std::rotl(seed, 23) ^ value) * 0x9E3779B97F4A7C15U;
    mixed = (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93U;
    return mixed ^ (mixed >> 29);
}

/// Tells whether the number is finite and past int64. All such floats are whole.
bool isPastInts(const Value& number) {
    return number.isLongInteger() || (number.is(Kind::Float) && std::isfinite(number.real()) &&
                                      (number.real() >= 0x1p63 || number.real() < -0x1p63));
}

/// Gives the exact digits of a number past int64. They may lie in `room`.
std::string_view digitsOf(const Value& number, std::string& room) {
    return number.isLongInteger() ? number.text() : room = fmt::format("{:.0f}", number.real());
}

std::size_t hashOfNumber(const Value& number) {
    if (std::string room; isPastInts(number)) [[unlikely]]
        return std::hash<std::string_view>()(digitsOf(number, room));
    const auto whole = number.whole();
    return whole ? mixHash(1, static_cast<std::size_t>(*whole))
                 : mixHash(2, std::bit_cast<std::uint64_t>(number.real()));
}

Kind sortingRank(const Value& value) { return value.isNumber() ? Kind::Int : value.kind(); }

} // namespace

int compareWithLongInteger(const Value& a, const Value& b) {
    if (!a.isLongInteger()) return -compareWithLongInteger(b, a);
    const int sign = a.text().starts_with('-') ? -1 : 1;
    if (!isPastInts(b)) return std::isinf(b.real()) ? compareScalars(0.0, b.real()) : sign;
    std::string room;
    const std::string_view other = digitsOf(b, room);
    if (other.starts_with('-') != (sign < 0)) return sign;
    return sign * (a.text().size() != other.size() ? compareScalars(a.text().size(), other.size())
                                                   : compareScalars(a.text().compare(other), 0));
}

bool areEqual(Context& context, const Value& a, const Value& b, std::size_t depth) {
    if (a.isNumber() && b.isNumber()) return compareNumbers(a, b) == 0;
    if (a.kind() != b.kind()) return false;
    switch (a.kind()) {
    case Kind::String:
    case Kind::Bytes:
        if (a.text().size() != b.text().size()) return false;
        context.budget.spendOnBytes(a.text().size());
        return a.text() == b.text();
    case Kind::Array:
        checkNesting(depth);
        return compareElements(context, a, b, [&](const Value& x, const Value& y) {
                   return areEqual(context, x, y, depth + 1) ? 0 : 1;
               }) == 0;
    case Kind::Object: checkNesting(depth); return haveEqualMembers(context, a, b, depth + 1);
    case Kind::Range:
        return compareNumbers(a.range().first, b.range().first) == 0 &&
               compareNumbers(a.range().last, b.range().last) == 0 &&
               compareNumbers(a.range().step(), b.range().step()) == 0;
    case Kind::Regex: return a.regex().source() == b.regex().source();
    case Kind::Geometry:
        context.budget.spend(a.geometry().pointCount);
        return haveSameCoordinates(a.geometry(), b.geometry());
    default: return a.isTrue() == b.isTrue();
    }
}

std::size_t hashOf(Context& context, const Value& value, std::size_t depth) {
    auto hash = static_cast<std::size_t>(value.kind());
    switch (value.kind()) {
    case Kind::Int:
    case Kind::Float: return hashOfNumber(value);
    case Kind::String:
    case Kind::Bytes:
        context.budget.spendOnBytes(value.text().size());
        return std::hash<std::string_view>()(value.text());
    case Kind::Array:
        checkNesting(depth);
        forEachChild(context, value, [&](const Value& item) {
            hash = mixHash(hash, hashOf(context, item, depth + 1));
        });
        return hash;
    case Kind::Object:
        checkNesting(depth);
        for (Cursor cursor = childrenOf(value); !cursor.atEnd();) {
            context.budget.spend(4);
            const bool counts = !isShadowed(context, value, cursor);
            Value key;
            const Value member = takeChild(context, value, cursor, &key);
            if (counts) hash += mixHash(hashOf(context, key), hashOf(context, member, depth + 1));
        }
        return hash;
    case Kind::Range:
        return mixHash(hashOfNumber(value.range().first), hashOfNumber(value.range().last));
    case Kind::Regex: return hashOf(context, Value::ofString(value.regex().source()));
    case Kind::Geometry:
        context.budget.spend(value.geometry().pointCount);
        forEachPath(value.geometry(), [&](std::span<const Position> path) {
            for (const Position& at : path) {
                hash = mixHash(mixHash(hash, hashOfNumber(Value::ofFloat(at.x))),
                               hashOfNumber(Value::ofFloat(at.y)));
            }
            hash = mixHash(hash, path.size());
        });
        return hash;
    default: return mixHash(hash, value.isTrue() ? 1 : 0);
    }
}

int compareForSorting(Context& context, const Value& a, const Value& b, std::size_t depth) {
    if (sortingRank(a) != sortingRank(b)) return compareScalars(sortingRank(a), sortingRank(b));
    switch (sortingRank(a)) {
    case Kind::Bool: return compareScalars(a.isTrue(), b.isTrue());
    case Kind::Int: return compareNumbers(a, b);
    case Kind::String:
    case Kind::Bytes:
        context.budget.spendOnBytes(std::min(a.text().size(), b.text().size()));
        return compareScalars(a.text().compare(b.text()), 0);
    case Kind::Array:
        checkNesting(depth);
        return compareElements(context, a, b, [&](const Value& x, const Value& y) {
            return compareForSorting(context, x, y, depth + 1);
        });
    default: return 0;
    }
}

} // namespace simfil
