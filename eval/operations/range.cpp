#include "eval/operations/range.hpp"

#include "eval/operations/compare.hpp"

namespace simfil {
namespace {

/// This share of a step keeps the last member of range(0, 0.3, 0.1).
constexpr double stepTolerance = 1e-9;

std::uint64_t distanceBetween(std::int64_t a, std::int64_t b) {
    return static_cast<std::uint64_t>(std::max(a, b)) - static_cast<std::uint64_t>(std::min(a, b));
}

} // namespace

Range Range::between(const Value& first, const Value& last, const Value& step) {
    Range range{first, last, step,
                first.is(Kind::Float) || last.is(Kind::Float) || step.is(Kind::Float)};
    const Value stride = range.step();
    if (stride.real() == 0) fail("the step of a range must not be zero");
    if (range.isFloat) {
        const double strides =
            std::floor(((last.real() - first.real()) / stride.real()) + stepTolerance);
        if (std::isnan(strides) || std::isinf(stride.real())) {
            fail("a range needs a finite start and step");
        }
        range.isEmpty = strides < 0;
        range.lastIndex = static_cast<std::uint64_t>(std::clamp(strides, 0.0, 0x1p63));
        return range;
    }
    const bool rises = stride.integer() > 0;
    range.isEmpty = rises ? last.integer() < first.integer() : last.integer() > first.integer();
    range.lastIndex =
        distanceBetween(first.integer(), last.integer()) / distanceBetween(stride.integer(), 0);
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
    if (!value.isNumber()) return false;
    const bool isWithin = compareNumbers(value, first) * compareNumbers(value, last) <= 0;
    if (givenStep.isNull()) return isWithin;
    if (isEmpty) return false;
    if (isFloat) {
        const double nearest = std::round((value.real() - first.real()) / givenStep.real());
        return nearest >= 0 && nearest <= static_cast<double>(lastIndex) &&
               std::abs(value.real() - at(static_cast<std::uint64_t>(nearest)).real()) <=
                   tolerance();
    }
    const std::optional<std::int64_t> whole = value.whole();
    if (!isWithin || !whole) return false;
    return distanceBetween(*whole, first.integer()) % distanceBetween(givenStep.integer(), 0) == 0;
}

double Range::tolerance() const {
    return isFloat && !givenStep.isNull() ? std::abs(givenStep.real()) * stepTolerance : 0;
}

} // namespace simfil
