#include "eval/builtins/arguments.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"

namespace simfil {
namespace {

/// A whole number beyond the ints stays a float.
Value wholeNumber(const Value& original, double whole) {
    if (original.is(Kind::Int)) return Value::ofInt(original.integer());
    return whole >= -0x1p63 && whole < 0x1p63 ? Value::ofInt(static_cast<std::int64_t>(whole))
                                              : Value::ofFloat(whole);
}

Value absolute(Context&, Arguments arguments) {
    if (arguments[0].is(Kind::Int) && arguments[0].integer() != INT64_MIN) {
        return Value::ofInt(std::abs(arguments[0].integer()));
    }
    return Value::ofFloat(std::abs(numberFor("abs()", arguments[0])));
}

Value roundDown(Context&, Arguments arguments) {
    return wholeNumber(arguments[0], std::floor(numberFor("floor()", arguments[0])));
}
Value roundUp(Context&, Arguments arguments) {
    return wholeNumber(arguments[0], std::ceil(numberFor("ceil()", arguments[0])));
}

/// Moves the decimal point in the digits as they print, so that 2.675 is seen as the half that it
/// looks like.
double shiftDecimal(double number, std::int64_t places) {
    std::string digits;
    appendShortest(digits, number);
    const std::size_t mark = std::min(digits.find('e'), digits.size());
    const std::int64_t exponent = mark < digits.size() ? std::stoi(digits.substr(mark + 1)) : 0;
    return parseDouble(fmt::format("{}e{}", digits.substr(0, mark), exponent + places));
}

Value roundToNearest(Context& context, Arguments arguments) {
    const double number = numberFor("round()", arguments[0]);
    if (arguments.size() == 1) return wholeNumber(arguments[0], std::round(number));
    const std::int64_t digits =
        std::clamp<std::int64_t>(intFor("the digits of round()", arguments[1]), -400, 400);
    context.budget.spend(32);
    const double shifted = std::isinf(number) ? number : shiftDecimal(number, digits);
    return Value::ofFloat(std::abs(shifted) >= 0x1p53 ? number
                                                      : shiftDecimal(std::round(shifted), -digits));
}

Value squareRoot(Context&, Arguments arguments) {
    return Value::ofFloat(std::sqrt(numberFor("sqrt()", arguments[0])));
}

Value power(Context&, Arguments arguments) {
    const double base = numberFor("pow()", arguments[0]);
    const double exponent = numberFor("pow()", arguments[1]);
    if (base == 0 && exponent < 0) {
        fail("division by zero: pow() of zero needs an exponent that is not negative");
    }
    const Value approximate = Value::ofFloat(std::pow(base, exponent));
    if (!arguments[0].is(Kind::Int) || !arguments[1].is(Kind::Int) || exponent < 0) {
        return approximate;
    }
    std::int64_t exact = 1;
    std::int64_t square = arguments[0].integer();
    for (std::int64_t bits = arguments[1].integer(); bits > 0; bits /= 2) {
        if (bits % 2 == 1 && __builtin_mul_overflow(exact, square, &exact)) return approximate;
        if (bits > 1 && __builtin_mul_overflow(square, square, &square)) return approximate;
    }
    return Value::ofInt(exact);
}

} // namespace

std::span<const Builtin> mathBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"abs", Function, takes(1), strict<absolute>, "abs(x)", "Without the sign.", "abs(-2)"},
        {"floor", Function, takes(1), strict<roundDown>, "floor(x)", "The int at or below.",
         "floor(-1.5)"},
        {"ceil", Function, takes(1), strict<roundUp>, "ceil(x)", "The int at or above.",
         "ceil(1.2)"},
        {"round", Function, takes(1, 2), strict<roundToNearest>, "round(x[, digits])",
         "The nearest int, or float with that many decimals; halves go away from zero.",
         "arr(round(2.5), round(2.675, 2))"},
        {"sqrt", Function, takes(1), strict<squareRoot>, "sqrt(x)",
         "The square root; null for a negative number.", "sqrt(9)"},
        {"pow", Function, takes(2), strict<power>, "pow(x, y)",
         "x to the power of y; an int where both are ints and it fits.",
         "arr(pow(2, 10), pow(2, -1))"},
    });
    return table;
}

} // namespace simfil
