#pragma once

#include "eval/base/error.hpp"
#include "eval/base/one_of.hpp"
#include "text/literals.hpp"

#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string_view>

namespace simfil {

class Document;
class Regex;
struct Geometry;
struct Range;

/// The place of a node in its document. Numbers rise in document order, from 0 for the root.
using NodeId = std::uint32_t;

enum class Kind : std::uint8_t {
    Null,
    Bool,
    Int,
    Float,
    String,
    Bytes,
    Array,
    Object,
    Range,
    Regex,
    Geometry,
    /// An index over another value, which only the call that it was made for sees.
    Prepared,
    /// A value that is no scalar, as bytes on its way between threads. No query sees one.
    Packed
};

/// A handle that owns nothing: what it points to lies in a document, an arena or a program.
/// Strings are always valid UTF-8, and floats are never NaN. Its two words travel in registers.
class Value {
public:
    /// Sizes and node numbers have 30 bits each, which is more than SQLite's default length limit.
    static constexpr std::size_t largestSize = (std::size_t{1} << 30) - 3;

    Value() = default;
    Value(const Value&) = default;
    ~Value() = default;
    /// Copies word by word, since one wide load of two words that were just stored stalls the
    /// processor.
    Value& operator=(Value other) {
        payload_.integer = other.payload_.integer;
        tag_ = other.tag_;
        return *this;
    }

    static Value ofBool(bool value) { return {Kind::Bool, {.integer = value ? 1 : 0}}; }
    static Value ofInt(std::int64_t value) { return {Kind::Int, {.integer = value}}; }
    static Value ofCount(std::size_t value) { return ofInt(static_cast<std::int64_t>(value)); }
    static Value ofFloat(double value) {
        return std::isnan(value) ? Value() : Value(Kind::Float, {.real = value});
    }
    static Value ofNumber(const Number& number) {
        const auto* integer = std::get_if<std::int64_t>(&number);
        return integer != nullptr ? ofInt(*integer) : ofFloat(std::get<double>(number));
    }
    /// A well-formed number, in any spelling. An integer past int64 is a float that points at its
    /// digits, so that two such ids never count as one.
    static Value ofNumeral(std::string_view text) {
        const Number number = parseNumber(text);
        if (text.starts_with('+')) text.remove_prefix(1);
        const auto* real = std::get_if<double>(&number);
        const bool isLong = real != nullptr && std::abs(*real) >= 0x1p63 &&
                            text.find_first_not_of("-0123456789") == std::string_view::npos;
        return isLong ? ofLongInteger(text.substr(text.find_first_not_of('0'))) : ofNumber(number);
    }
    /// The digits have no leading zero, and perhaps a minus.
    static Value ofLongInteger(std::string_view digits) {
        return sized(Kind::Float, digits.data(), digits.size());
    }
    static Value ofPacked(std::string_view bytes) {
        return sized(Kind::Packed, bytes.data(), bytes.size());
    }
    static Value ofString(std::string_view text) {
        return sized(Kind::String, text.data(), text.size());
    }
    static Value ofBytes(std::string_view bytes) {
        return sized(Kind::Bytes, bytes.data(), bytes.size());
    }
    static Value ofRange(const Range& range) { return {Kind::Range, {.pointer = &range}}; }
    static Value ofRegex(const Regex& regex) { return {Kind::Regex, {.pointer = &regex}}; }
    static Value ofGeometry(const Geometry& geometry) {
        return {Kind::Geometry, {.pointer = &geometry}};
    }
    static Value ofPrepared(const void* index) { return {Kind::Prepared, {.pointer = index}}; }
    static Value ofArray(std::span<const Value> items) {
        return sized(Kind::Array, items.data(), items.size());
    }
    /// The entries must have the layout that `makeObject` builds.
    static Value ofObject(std::span<const Value> entries) {
        return sized(Kind::Object, entries.data(), entries.size());
    }
    static Value ofStored(Kind kind, Document& document, NodeId node, bool isLocated) {
        return Value(kind, {.document = &document}, isLocated ? storedLocated : storedElsewhere)
            .locatedAt(node);
    }

    [[nodiscard]] Kind kind() const { return static_cast<Kind>(tag_ & kindMask); }
    [[nodiscard]] bool is(Kind other) const { return kind() == other; }
    [[nodiscard]] bool isNull() const { return is(Kind::Null); }
    [[nodiscard]] bool isNumber() const { return is(Kind::Int) || is(Kind::Float); }
    [[nodiscard]] bool isContainer() const { return is(Kind::Array) || is(Kind::Object); }
    [[nodiscard]] bool isNullOrBool() const { return isOneOf(kind(), Kind::Null, Kind::Bool); }
    [[nodiscard]] bool isTrue() const { return !isNullOrBool() || payload_.integer != 0; }
    /// Whether it refers to no memory at all.
    [[nodiscard]] bool isSelfContained() const {
        return isOneOf(kind(), Kind::Null, Kind::Bool, Kind::Int, Kind::Float) && size() == 0;
    }
    [[nodiscard]] bool isScalar() const {
        return isOneOf(kind(), Kind::Null, Kind::Bool, Kind::Int, Kind::Float, Kind::String,
                       Kind::Bytes);
    }
    /// Only a query makes such a value, as it does a range or a geometry.
    [[nodiscard]] bool isBeyondJson() const { return !isScalar() && !isContainer(); }
    [[nodiscard]] bool isLongInteger() const { return size() != 0 && is(Kind::Float); }

    [[nodiscard]] std::int64_t integer() const { return payload_.integer; }
    /// The value must be an int or a float.
    [[nodiscard]] double real() const {
        if (is(Kind::Int)) return static_cast<double>(payload_.integer);
        return size() == 0 ? payload_.real : roundDigits(text());
    }
    /// Gives the same number, but one that refers to no memory.
    [[nodiscard]] Value rounded() const { return isLongInteger() ? ofFloat(real()) : *this; }
    /// Gives an int, or a float that equals one, since some hosts bind every number as a float.
    [[nodiscard]] std::optional<std::int64_t> whole() const {
        if (is(Kind::Int)) return payload_.integer;
        const bool isWhole = is(Kind::Float) && size() == 0 &&
                             payload_.real == std::trunc(payload_.real) &&
                             payload_.real >= -0x1p63 && payload_.real < 0x1p63;
        return isWhole ? std::optional(static_cast<std::int64_t>(payload_.real)) : std::nullopt;
    }
    /// Gives the content of a string, bytes or a packed value, or the digits of a long integer.
    [[nodiscard]] std::string_view text() const {
        return {static_cast<const char*>(payload_.pointer), size()};
    }
    [[nodiscard]] const Range& range() const {
        return *static_cast<const Range*>(payload_.pointer);
    }
    [[nodiscard]] const Regex& regex() const {
        return *static_cast<const Regex*>(payload_.pointer);
    }
    [[nodiscard]] const Geometry& geometry() const {
        return *static_cast<const Geometry*>(payload_.pointer);
    }
    /// The value must be a computed container. In an object, keys and values alternate.
    [[nodiscard]] std::span<const Value> items() const {
        return {static_cast<const Value*>(payload_.pointer), size()};
    }
    [[nodiscard]] const void* address() const { return payload_.pointer; }

    /// Tells whether it is a container that lies in `document()`.
    [[nodiscard]] bool isStored() const { return size() > largestSize; }
    [[nodiscard]] Document& document() const { return *payload_.document; }
    /// Tells whether it is a node of the queried document, and so has a parent, a key and a path.
    [[nodiscard]] bool isLocated() const { return nodeField() != 0 && size() != storedElsewhere; }
    /// The value must be stored or located.
    [[nodiscard]] NodeId node() const { return nodeField() - 1; }
    /// The value must have no node yet.
    [[nodiscard]] Value locatedAt(NodeId node) const {
        Value located = *this;
        located.tag_ |= std::uint64_t{node + 1} << nodeShift;
        return located;
    }
    /// Gives the same scalar as a computed value.
    [[nodiscard]] Value withoutNode() const { return {kind(), payload_, size()}; }
    /// Gives the same value, reading a copy of its `text()`.
    [[nodiscard]] Value withTextAt(const char* copy) const {
        Value moved = *this;
        moved.payload_.pointer = copy;
        return moved;
    }

private:
    union Payload {
        std::int64_t integer;
        double real;
        const void* pointer;
        Document* document;
    };

    static constexpr std::uint64_t kindMask = 0xF;
    static constexpr int nodeShift = 4;
    static constexpr int sizeShift = 34;
    /// A stored container has one of these in place of a size.
    static constexpr std::size_t storedLocated = largestSize + 1;
    static constexpr std::size_t storedElsewhere = largestSize + 2;

    Value(Kind kind, Payload payload, std::size_t size = 0)
        : payload_(payload), tag_(static_cast<std::uint64_t>(kind) | (size << sizeShift)) {}

    static Value sized(Kind kind, const void* pointer, std::size_t size) {
        if (size > largestSize) {
            fail<Fault::Limit>("one value needs 1 GiB of memory or more, which is past the limit");
        }
        return {kind, {.pointer = pointer}, size};
    }

    /// Digits past the range of a double are not read, so no call takes long.
    [[gnu::cold, gnu::noinline]] static double roundDigits(std::string_view digits) {
        return parseDouble(digits.substr(0, std::numeric_limits<double>::max_exponent10 + 3));
    }

    [[nodiscard]] std::size_t size() const { return tag_ >> sizeShift; }
    [[nodiscard]] NodeId nodeField() const {
        return static_cast<NodeId>(tag_ >> nodeShift) & ((1U << 30) - 1);
    }

    Payload payload_{.integer = 0};
    /// From the lowest bit on, this holds the kind, the node plus one, and the size.
    std::uint64_t tag_ = 0;
};

} // namespace simfil
