#pragma once

#include "eval/values/context.hpp"

namespace simfil {

template <typename T>
int compareScalars(const T& a, const T& b) {
    return static_cast<int>(b < a) - static_cast<int>(a < b);
}

/// The comparison is exact, although not every int is a float.
inline int compareIntToFloat(std::int64_t integer, double real) {
    if (real >= 0x1p63) return -1;
    if (real < -0x1p63) return 1;
    const auto whole = static_cast<std::int64_t>(real);
    return integer != whole ? compareScalars(integer, whole)
                            : compareScalars(static_cast<double>(whole), real);
}

/// One of the two numbers must be a long integer.
int compareWithLongInteger(const Value& a, const Value& b);

/// Gives -1, 0 or 1.
inline int compareNumbers(const Value& a, const Value& b) {
    if (a.isLongInteger() || b.isLongInteger()) [[unlikely]]
        return compareWithLongInteger(a, b);
    if (a.is(Kind::Int)) {
        return b.is(Kind::Int) ? compareScalars(a.integer(), b.integer())
                               : compareIntToFloat(a.integer(), b.real());
    }
    return b.is(Kind::Int) ? -compareIntToFloat(b.integer(), a.real())
                           : compareScalars(a.real(), b.real());
}

/// Compares deeply, and ignores the order of keys. Ranges and patterns equal only their like.
bool areEqual(Context& context, const Value& a, const Value& b, std::size_t depth = 0);
/// Values that are equal have the same hash.
std::size_t hashOf(Context& context, const Value& value, std::size_t depth = 0);
/// The order of `sort`: null, bool, number, string, bytes, array, object, the rest.
/// Arrays compare element by element; objects tie.
int compareForSorting(Context& context, const Value& a, const Value& b, std::size_t depth = 0);

} // namespace simfil
