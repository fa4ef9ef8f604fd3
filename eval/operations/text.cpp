#include "eval/operations/text.hpp"

#include "eval/geometry/wkt.hpp"
#include "eval/operations/json_writer.hpp"
#include "eval/operations/range.hpp"
#include "eval/regex/regex.hpp"
#include "text/utf8.hpp"

#include <array>
#include <charconv>

namespace simfil {
namespace {

void appendNumber(std::string& out, const Value& number) {
    if (number.is(Kind::Int)) {
        appendInt(out, number.integer());
    } else if (number.isLongInteger()) {
        out += number.text();
    } else {
        appendFloat(out, number.real());
    }
}

void appendRange(std::string& out, const Range& range) {
    appendNumber(out, range.first);
    appendNumber(out += "..", range.last);
    if (!range.givenStep.isNull()) appendNumber(out += " step ", range.givenStep);
}

} // namespace

std::string_view typeName(const Value& value) {
    return value.isContainer() ? "model" : kindName(value);
}

std::string_view plainKindName(Kind kind) {
    constexpr auto names = std::to_array<std::string_view>(
        {"null", "bool", "int", "float", "string", "bytes", "array", "object"});
    return names[static_cast<std::size_t>(kind)];
}

std::string_view kindName(const Value& value) {
    switch (value.kind()) {
    case Kind::Range: return value.range().isFloat ? "frange" : "irange";
    case Kind::Regex: return "re";
    case Kind::Geometry: return namesOf(value.geometry().type).language;
    default: return plainKindName(value.kind());
    }
}

std::string describeValue(const Value& value) {
    const std::string_view kind = kindName(value);
    if (value.isNull() || value.is(Kind::Bytes)) return std::string(kind);
    if (value.is(Kind::Bool)) return value.isTrue() ? "the bool true" : "the bool false";
    if (value.is(Kind::String)) return "the string " + inQuotes(excerpt(value.text()));
    if (!value.isNumber()) {
        return fmt::format("{} {}", value.isContainer() || kind == "irange" ? "an" : "a", kind);
    }
    std::string digits;
    appendNumber(digits, value);
    return fmt::format("the {} {}", kind, excerpt(digits));
}

void appendText(Context& context, std::string& out, const Value& value) {
    const std::size_t before = out.size();
    switch (value.kind()) {
    case Kind::Prepared:
    case Kind::Packed:
    case Kind::Null: out += "null"; break;
    case Kind::Bool: out += value.isTrue() ? "true" : "false"; break;
    case Kind::Int:
    case Kind::Float: appendNumber(out, value); break;
    case Kind::String: out += value.text(); break;
    case Kind::Bytes: appendHex(out, value.text()); break;
    case Kind::Array:
    case Kind::Object: appendJson(context, out, value, NumberStyle::Canonical); break;
    case Kind::Range: appendRange(out, value.range()); break;
    case Kind::Regex: out += value.regex().source(); break;
    case Kind::Geometry: appendWkt(context, out, value.geometry()); break;
    }
    context.budget.spend(2 + ((out.size() - before) / 16));
    context.arena.checkRoomFor(out.size());
}

std::string_view textOf(Context& context, const Value& value) {
    if (value.is(Kind::String)) return value.text();
    std::string text;
    appendText(context, text, value);
    return context.arena.copy(text);
}

} // namespace simfil
