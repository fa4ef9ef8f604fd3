#include "eval/builtins/arithmetic.hpp"

#include "eval/builtins/arguments.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"

namespace simfil {
namespace {

[[noreturn]] void failOperands(std::string_view op, std::string_view wanted, Arguments operands) {
    const auto isEither = [&](Kind kind) { return operands[0].is(kind) || operands[1].is(kind); };
    const std::string_view advice =
        op == "|"                ? "; there is no pipe: write a.b for a | b, and 'or' for a choice"
        : op == "&"              ? "; write 'and' to join tests"
        : isEither(Kind::Array)  ? "; write a.* for the elements of an array"
        : isEither(Kind::String) ? "; write x as float, or x as int, for the number in a string"
                                 : "";
    fail("'{}' needs {}, but got {} and {}{}", op, wanted, describeValue(operands[0]),
         describeValue(operands[1]), advice);
}

/// `onInts` returns true on overflow, and then `onFloats` answers.
template <typename OnInts, typename OnFloats>
Value calculate(std::string_view op, Arguments operands, const OnInts& onInts,
                const OnFloats& onFloats) {
    const Value& a = operands[0];
    const Value& b = operands[1];
    if (a.isNull() || b.isNull()) return {};
    if (!a.isNumber() || !b.isNumber()) {
        failOperands(op, op == "+" ? "two numbers, or a string and a scalar" : "two numbers",
                     operands);
    }
    if (std::int64_t exact = 0;
        a.is(Kind::Int) && b.is(Kind::Int) && !onInts(a.integer(), b.integer(), &exact)) {
        return Value::ofInt(exact);
    }
    return Value::ofFloat(onFloats(a.real(), b.real()));
}

Value joinText(Context& context, const Value& a, const Value& b) {
    const std::string_view left = textOf(context, a);
    const std::string_view right = textOf(context, b);
    const std::string_view joined = context.arena.concatenate(left, right);
    context.budget.spendOnBytes(joined.data() == left.data() ? right.size() : joined.size());
    return Value::ofString(joined);
}

Value subtract(Context&, Arguments operands) {
    return calculate(
        "-", operands, [](auto a, auto b, auto* out) { return __builtin_sub_overflow(a, b, out); },
        std::minus());
}

Value multiply(Context&, Arguments operands) {
    return calculate(
        "*", operands, [](auto a, auto b, auto* out) { return __builtin_mul_overflow(a, b, out); },
        std::multiplies());
}

Value divide(Context&, Arguments operands) {
    if (operands[0].isNumber() && operands[1].isNumber() && operands[1].real() == 0) {
        fail("division by zero; try(a / b) gives null instead");
    }
    const auto onInts = [](std::int64_t a, std::int64_t b, std::int64_t* out) {
        if (b == -1) return __builtin_sub_overflow(0, a, out);
        *out = a / b;
        return false;
    };
    return calculate("/", operands, onInts, std::divides());
}

template <typename Operation>
Value onTwoInts(std::string_view op, Arguments operands, const Operation& operation) {
    const auto a = operands[0].whole();
    const auto b = operands[1].whole();
    if (!a || !b) failOperands(op, "two ints", operands);
    return Value::ofInt(operation(*a, *b));
}

Value modulo(Context&, Arguments operands) {
    return onTwoInts("%", operands, [](std::int64_t a, std::int64_t b) {
        if (b == 0) fail("division by zero; try(a % b) gives null instead");
        return b == -1 ? 0 : a % b;
    });
}

template <bool Left>
Value shift(Context&, Arguments operands) {
    return onTwoInts(Left ? "<<" : ">>", operands, [](std::int64_t a, std::int64_t count) {
        if (count < 0) fail("a shift needs a count that is not negative, but got {}", count);
        const auto bits = static_cast<std::uint64_t>(a);
        return static_cast<std::int64_t>(count >= 64 ? 0 : Left ? bits << count : bits >> count);
    });
}

Value bitAnd(Context&, Arguments operands) { return onTwoInts("&", operands, std::bit_and()); }
Value bitOr(Context&, Arguments operands) { return onTwoInts("|", operands, std::bit_or()); }
Value bitXor(Context&, Arguments operands) { return onTwoInts("^", operands, std::bit_xor()); }
Value bitNot(Context&, Arguments operands) { return Value::ofInt(~intFor("'~'", operands[0])); }

Value negate(Context& context, Arguments operands) {
    // A negative literal is a negated one, and must keep its digits as a document's number does.
    if (operands[0].isLongInteger() && operands[0].text() != "9223372036854775808") {
        const std::string_view digits = operands[0].text();
        context.budget.spendOnBytes(digits.size());
        return Value::ofLongInteger(
            digits.starts_with('-') ? digits.substr(1) : context.arena.concatenate("-", digits));
    }
    if (operands[0].is(Kind::Int) && operands[0].integer() != INT64_MIN) {
        return Value::ofInt(-operands[0].integer());
    }
    return Value::ofFloat(-numberFor("'-'", operands[0]));
}

} // namespace

Value addValues(Context& context, Arguments operands) {
    const Value& a = operands[0];
    const Value& b = operands[1];
    if (!a.isNumber() || !b.isNumber()) {
        const auto isTextOrContainer = [](const Value& value) {
            return value.is(Kind::String) || value.isContainer();
        };
        if (isTextOrContainer(a) && isTextOrContainer(b) && (a.isContainer() || b.isContainer())) {
            return {};
        }
        if ((a.is(Kind::String) || b.is(Kind::String)) && a.isScalar() && b.isScalar()) {
            return joinText(context, a, b);
        }
    }
    return calculate(
        "+", operands, [](auto x, auto y, auto* out) { return __builtin_add_overflow(x, y, out); },
        std::plus());
}

std::span<const Builtin> arithmeticBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"+", Infix, takes(2), scalar<addValues>, "a + b",
         "The sum; with a string on either side, the two joined.", "'lane ' + (1 + 1)"},
        {"-", Infix, takes(2), scalar<subtract>, "a - b", "The difference.", "50 - 0.5"},
        {"*", Infix, takes(2), scalar<multiply>, "a * b",
         "The product. Ints become floats on overflow.", "6 * 7"},
        {"/", Infix, takes(2), scalar<divide>, "a / b", "The quotient, truncated for two ints.",
         "arr(7 / 2, 7 / 2.0)"},
        {"%", Infix, takes(2), strict<modulo>, "a % b",
         "The remainder of two ints, with the sign of the left.", "-7 % 3"},
        {"-", Prefix, takes(1), strict<negate>, "-a", "The negative.", "-(2 + 3)"},
        {"&", Infix, takes(2), strict<bitAnd>, "a & b", "The bits set in both ints.",
         "0b110 & 0b011"},
        {"|",
         Infix,
         takes(2),
         strict<bitOr>,
         "a | b",
         "The bits set in either int.",
         "0b110 | 0b011",
         {.meaning = Meaning::BitOr}},
        {"^", Infix, takes(2), strict<bitXor>, "a ^ b", "The bits set in just one of two ints.",
         "0b110 ^ 0b011"},
        {"~", Prefix, takes(1), strict<bitNot>, "~a", "The int with every bit flipped.", "~0"},
        {"<<", Infix, takes(2), strict<shift<true>>, "a << b",
         "The bits shifted left; 0 from a count of 64.", "1 << 4"},
        {">>", Infix, takes(2), strict<shift<false>>, "a >> b",
         "The bits shifted right, with zeros coming in.", "-1 >> 60"},
    });
    return table;
}

} // namespace simfil
