#pragma once

#include "eval/runtime/error.hpp"

#include <cmath>
#include <cstdint>
#include <limits>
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
    Geometry
};

/// A handle that owns nothing: what it points to lies in a document, an arena or a program.
/// Strings are always valid UTF-8, and floats are never NaN.
class Value {
public:
    Value() = default;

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
    static Value ofString(std::string_view text) {
        return {Kind::String, {.pointer = text.data()}, text.size()};
    }
    static Value ofBytes(std::string_view bytes) {
        return {Kind::Bytes, {.pointer = bytes.data()}, bytes.size()};
    }
    static Value ofRange(const Range& range) { return {Kind::Range, {.pointer = &range}}; }
    static Value ofRegex(const Regex& regex) { return {Kind::Regex, {.pointer = &regex}}; }
    static Value ofGeometry(const Geometry& geometry) {
        return {Kind::Geometry, {.pointer = &geometry}};
    }
    static Value ofArray(std::span<const Value> items) {
        return {Kind::Array, {.pointer = items.data()}, items.size()};
    }
    /// Only for the layout that `makeObject` builds.
    static Value ofObject(std::span<const Value> entries) {
        return {Kind::Object, {.pointer = entries.data()}, entries.size()};
    }
    static Value ofStored(Kind kind, Document& document, NodeId node) {
        Value value(kind, {.document = &document});
        value.isStored_ = true;
        value.node_ = node;
        return value;
    }

    [[nodiscard]] Kind kind() const { return kind_; }
    [[nodiscard]] bool is(Kind kind) const { return kind_ == kind; }
    [[nodiscard]] bool isNull() const { return kind_ == Kind::Null; }
    [[nodiscard]] bool isNumber() const { return kind_ == Kind::Int || kind_ == Kind::Float; }
    [[nodiscard]] bool isContainer() const { return kind_ == Kind::Array || kind_ == Kind::Object; }
    [[nodiscard]] bool isTrue() const { return kind_ > Kind::Bool || payload_.integer != 0; }
    /// Whether it refers to no memory at all.
    [[nodiscard]] bool isSelfContained() const { return kind_ <= Kind::Float; }

    [[nodiscard]] std::int64_t integer() const { return payload_.integer; }
    /// Of an int or a float.
    [[nodiscard]] double real() const {
        return kind_ == Kind::Int ? static_cast<double>(payload_.integer) : payload_.real;
    }
    /// Of a string or bytes.
    [[nodiscard]] std::string_view text() const {
        return {static_cast<const char*>(payload_.pointer), size_};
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
    /// Of a computed container. In an object, keys and values alternate.
    [[nodiscard]] std::span<const Value> items() const {
        return {static_cast<const Value*>(payload_.pointer), size_};
    }
    [[nodiscard]] const void* address() const { return payload_.pointer; }

    /// Whether it is a container that lies in `document()`.
    [[nodiscard]] bool isStored() const { return isStored_; }
    [[nodiscard]] Document& document() const { return *payload_.document; }
    /// Whether it is a node of the queried document, and so has a parent, a key and a path.
    [[nodiscard]] bool isLocated() const { return isLocated_; }
    [[nodiscard]] NodeId node() const { return node_; }
    void setOrigin(NodeId node, bool isLocated) {
        node_ = node;
        isLocated_ = isLocated;
    }

private:
    union Payload {
        std::int64_t integer;
        double real;
        const void* pointer;
        Document* document;
    };

    Value(Kind kind, Payload payload, std::size_t size = 0)
        : payload_(payload), size_(static_cast<std::uint32_t>(size)), kind_(kind) {
        if (size > std::numeric_limits<std::uint32_t>::max())
            fail<Fault::Limit>("one value needs more than 4 GiB of memory");
    }

    Payload payload_{.integer = 0};
    std::uint32_t size_ = 0;
    NodeId node_ = 0;
    Kind kind_ = Kind::Null;
    bool isStored_ = false;
    bool isLocated_ = false;
};

} // namespace simfil
