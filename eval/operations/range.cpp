#include "eval/operations/range.hpp"

#include "eval/operations/compare.hpp"

namespace simfil {

Range Range::between(const Value& first, const Value& last, const Value& step) {
    Range range{first, last, step,
                first.is(Kind::Float) || last.is(Kind::Float) || step.is(Kind::Float)};
    const Value stride = range.step();
    if (stride.real() == 0) fail("the step of a range must not be zero");
    if (range.isFloat) {
        // The tolerance keeps the last member of range(0, 0.3, 0.1).
        const double strides = std::floor(((last.real() - first.real()) / stride.real()) + 1e-9);
        if (std::isnan(strides) || std::isinf(stride.real())) {
            fail("a range needs a finite start and step");
        }
        range.isEmpty = strides < 0;
        range.lastIndex = static_cast<std::uint64_t>(std::clamp(strides, 0.0, 0x1p63));
        return range;
    }
    const auto bits = [](const Value& value) {
        return static_cast<std::uint64_t>(value.integer());
    };
    const bool rises = stride.integer() > 0;
    range.isEmpty = rises ? last.integer() < first.integer() : last.integer() > first.integer();
    range.lastIndex = rises ? (bits(last) - bits(first)) / bits(stride)
                            : (bits(first) - bits(last)) / (0 - bits(stride));
    return range;
}

Value Range::step() const {
    return givenStep.isNull() ? Value::ofInt(compareNumbers(first, last) > 0 ? -1 : 1) : givenStep;
}

Value Range::at(std::uint64_t index) const {
    if (isFloat) return Value::ofFloat(first.real() + (static_cast<double>(index) * step().real()));
    const auto offset = index * static_cast<std::uint64_t>(step().integer());
    return Value::ofInt(
        static_cast<std::int64_t>(static_cast<std::uint64_t>(first.integer()) + offset));
}

Value Range::count() const {
    if (isEmpty) return Value::ofInt(0);
    if (lastIndex < std::numeric_limits<std::int64_t>::max()) return Value::ofCount(lastIndex + 1);
    return Value::ofFloat(static_cast<double>(lastIndex) + 1);
}

bool Range::holds(const Value& value) const {
    return value.isNumber() && compareNumbers(value, first) * compareNumbers(value, last) <= 0;
}

} // namespace simfil
