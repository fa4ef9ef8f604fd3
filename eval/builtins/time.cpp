#include "eval/builtins/arguments.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"
#include "parser/utf8.hpp"

#include <chrono>

namespace simfil {
namespace {

namespace chrono = std::chrono;

/// Reads ISO 8601 in its extended and its basic form. Once it has failed it stays so.
class IsoTimeReader {
public:
    explicit IsoTimeReader(std::string_view text) : rest_(text) {}

    Value read() {
        const chrono::year year(digits(4, 9999));
        const bool isExtended = accept("-");
        const chrono::month month(static_cast<unsigned>(digits(2, 12)));
        isValid_ = isValid_ && accept("-") == isExtended;
        const chrono::year_month_day date(year, month,
                                          chrono::day(static_cast<unsigned>(digits(2, 31))));
        if (!isValid_ || !date.ok()) return {};
        std::int64_t seconds =
            chrono::sys_seconds(chrono::sys_days(date)).time_since_epoch().count();
        if (accept("Tt ")) {
            seconds += timeOfDay();
            seconds -= zoneOffset();
        }
        if (!isValid_ || !rest_.empty()) return {};
        return fraction_ == 0 ? Value::ofInt(seconds)
                              : Value::ofFloat(static_cast<double>(seconds) + fraction_);
    }

private:
    bool accept(std::string_view anyOf) {
        if (rest_.empty() || anyOf.find(rest_[0]) == std::string_view::npos) return false;
        rest_.remove_prefix(1);
        return true;
    }

    bool hasField() { return accept(":") || (!rest_.empty() && isDigit(rest_[0])); }

    int digits(std::size_t count, int greatest) {
        int value = 0;
        for (; count > 0 && !rest_.empty() && isDigit(rest_[0]); --count, rest_.remove_prefix(1)) {
            value = (value * 10) + (rest_[0] - '0');
        }
        isValid_ = isValid_ && count == 0 && value <= greatest;
        return value;
    }

    int timeOfDay() {
        int seconds = digits(2, 24) * 3600;
        if (hasField()) seconds += digits(2, 59) * 60;
        if (hasField()) {
            seconds += digits(2, 60);
            if (accept(".,")) readFraction();
        }
        isValid_ = isValid_ && seconds <= 86'400;
        return seconds;
    }

    void readFraction() {
        const std::string_view decimals = rest_.substr(0, rest_.find_first_not_of("0123456789"));
        isValid_ = isValid_ && !decimals.empty();
        fraction_ = parseDouble(fmt::format("0.{}", decimals));
        rest_.remove_prefix(decimals.size());
    }

    int zoneOffset() {
        accept(" ");
        const int sign = rest_.starts_with('-') ? -1 : 1;
        if (accept("Zz") || !accept("+-")) return 0;
        const int hours = digits(2, 23);
        return sign * ((hours * 3600) + (hasField() ? digits(2, 59) * 60 : 0));
    }

    std::string_view rest_;
    bool isValid_ = true;
    double fraction_ = 0;
};

Value parseTime(Context& context, Arguments arguments) {
    return arguments[0].is(Kind::String)
               ? IsoTimeReader(trimAsciiSpace(stringFor(context, "time()", arguments[0]))).read()
               : Value();
}

Value formatTime(Context& context, Arguments arguments) {
    constexpr double yearZero = -62'167'219'200;
    constexpr double yearTenThousand = 253'402'300'800;
    const double seconds = numberFor("isotime()", arguments[0]);
    if (seconds < yearZero || seconds >= yearTenThousand) {
        fail("isotime() needs seconds within the years 0 to 9999, but got {}; divide milliseconds "
             "by 1000.0",
             describeValue(arguments[0]));
    }
    const double whole = std::floor(seconds);
    const auto instant = chrono::sys_seconds(chrono::seconds(static_cast<std::int64_t>(whole))) +
                         chrono::microseconds(std::llround((seconds - whole) * 1e6));
    const auto day = chrono::floor<chrono::days>(instant);
    const chrono::year_month_day date(day);
    const chrono::hh_mm_ss time(instant - day);
    std::string text =
        fmt::format("{:04}-{:02}-{:02}T{:02}:{:02}:{:02}.{:06}", int{date.year()},
                    unsigned{date.month()}, unsigned{date.day()}, time.hours().count(),
                    time.minutes().count(), time.seconds().count(), time.subseconds().count());
    text.erase(text.find_last_not_of('0') + 1);
    if (text.ends_with('.')) text.pop_back();
    context.budget.spend(32);
    return Value::ofString(context.arena.copy(text + 'Z'));
}

} // namespace

std::span<const Builtin> timeBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"time", Function, takes(1), scalar<parseTime>, "time(s)",
         "An ISO 8601 date or time as Unix seconds, in UTC unless it names a zone; null if it is "
         "none.",
         "time('1970-01-02T01:00+01:00')"},
        {"isotime", Function, takes(1), strict<formatTime>, "isotime(seconds)",
         "Unix seconds as an ISO 8601 time in UTC.", "isotime(86400.5)"},
    });
    return table;
}

} // namespace simfil
