#include "eval/builtins/arguments.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/documents/input.hpp"
#include "eval/expression/call_site.hpp"
#include "eval/geometry/geometry.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/range.hpp"

namespace simfil {
namespace {

Value typeOf(Context&, Arguments operands) { return Value::ofString(typeName(operands[0])); }
Value asBool(Context&, Arguments operands) { return Value::ofBool(operands[0].isTrue()); }
Value asString(Context& context, Arguments operands) {
    return Value::ofString(textOf(context, operands[0]));
}

Value asBytes(Context& context, Arguments operands) {
    return Value::ofBytes(operands[0].is(Kind::Bytes) ? operands[0].text()
                                                      : textOf(context, operands[0]));
}

Value leadingNumber(Context& context, const Value& value) {
    if (value.isNumber()) return value;
    if (!value.is(Kind::String)) {
        return Value::ofInt(value.is(Kind::Bool) && value.isTrue() ? 1 : 0);
    }
    const std::string_view text = trimAsciiSpace(value.text());
    const std::size_t length = decimalLength(text);
    context.budget.spend(2 + ((length + value.text().size() - text.size()) / 4));
    return length == 0 ? Value::ofInt(0) : Value::ofNumber(parseNumber(text.substr(0, length)));
}

Value asFloat(Context& context, Arguments operands) {
    return Value::ofFloat(leadingNumber(context, operands[0]).real());
}

Value asInt(Context& context, Arguments operands) {
    const Value number = leadingNumber(context, operands[0]);
    if (number.is(Kind::Int)) return Value::ofInt(number.integer());
    const double real = number.real();
    return Value::ofInt(real >= 0x1p63    ? INT64_MAX
                        : real <= -0x1p63 ? INT64_MIN
                                          : static_cast<std::int64_t>(real));
}

Value sizeOf(Context& context, Arguments operands) {
    const Value& value = operands[0];
    switch (value.kind()) {
    case Kind::String:
        context.budget.spendOnBytes(value.text().size());
        return Value::ofCount(countCharacters(value.text()));
    case Kind::Bytes: return Value::ofCount(value.text().size());
    case Kind::Array:
    case Kind::Object: return Value::ofCount(childCount(context, value));
    case Kind::Range: return value.range().count();
    case Kind::Geometry: return Value::ofCount(value.geometry().pointCount);
    default: failArgument("'#'", "a string, an array, an object, a range or a geometry", value);
    }
}

Value makeRange(Context& context, Arguments arguments) {
    for (const Value& argument : arguments) numberFor("range()", argument);
    return Value::ofRange(*context.arena.make(
        Range::between(arguments[0], arguments[1], arguments.size() > 2 ? arguments[2] : Value())));
}

Value parseJson(Context& context, Arguments arguments) {
    if (!arguments[0].is(Kind::String)) return {};
    const std::string_view text = arguments[0].text();
    context.budget.spend(256 + (text.size() / 4));
    // The weight covers the copy, its tokens, and what an empty reader takes.
    Input& input = context.arena.own(std::make_shared<Input>(context.session, false),
                                     (text.size() * 4) + 6000);
    return input.check(text) ? Value() : input.root(context);
}

} // namespace

std::span<const Builtin> typeBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"typeof", Prefix, takes(1), scalar<typeOf>, "typeof a",
         "The name of the type; arrays and objects are both model.",
         "typeof arr(1, 1.5, array(1))"},
        {"?",
         Postfix,
         takes(1),
         scalar<asBool>,
         "a?",
         "False for null and false, true for everything else.",
         "arr(0, '', null)?",
         {.meaning = Meaning::Truth}},
        {"bool",
         Cast,
         takes(1),
         scalar<asBool>,
         "a as bool",
         "The same as a?.",
         "0 as bool",
         {.meaning = Meaning::Truth}},
        {"int", Cast, takes(1), scalar<asInt>, "a as int",
         "A number truncated, or a string's leading number; else 0.",
         "arr('50 mph', 2.9, 'x') as int"},
        {"float", Cast, takes(1), scalar<asFloat>, "a as float",
         "A number, or a string's leading number; else 0.0.", "'3.5 m' as float"},
        {"string", Cast, takes(1), scalar<asString>, "a as string",
         "The value as text: JSON for a container, WKT for a geometry, hex for bytes.",
         "array(1, 2.0) as string"},
        {"bytes", Cast, takes(1), strict<asBytes>, "a as bytes", "The UTF-8 of the value's text.",
         "#('ü' as bytes)"},
        {"#",
         Prefix,
         takes(1),
         strict<sizeOf>,
         "#a",
         "How many characters, bytes, children, members of a range or points there are.",
         "#'Zürich'",
         {.meaning = Meaning::Size}},
        {"range", Function, takes(2, 3), strict<makeRange>, "range(a, b[, step])",
         "The numbers from a to b inclusive, as one value for == and for unpacking.",
         "range(10, 0, -5)..."},
        {"json",
         Function,
         takes(1),
         scalar<parseJson, Cost::Costly>,
         "json(s)",
         "The document inside a string; null if it is none.",
         "json('[1, 2]')[1]",
         {.meaning = Meaning::FromText}},
    });
    return table;
}

} // namespace simfil
