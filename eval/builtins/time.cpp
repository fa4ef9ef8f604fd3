#include "eval/builtins/arguments.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/expression/call_site.hpp"
#include "eval/operations/times.hpp"

#include <chrono>

namespace simfil {
namespace {

namespace chrono = std::chrono;

Value parseTime(Context& context, Arguments arguments) {
    if (!arguments[0].is(Kind::String) || arguments.back().isNull()) return {};
    const std::string_view text = stringFor(context, "time()", arguments[0]);
    return arguments.size() == 1
               ? readIsoTime(text)
               : readFormattedTime(context, text,
                                   stringFor(context, "the format of time()", arguments[1]));
}

ExpressionId lowerTime(CallSite& site) {
    std::vector<ExpressionId> arguments = site.arguments();
    return site.reading(arguments[0], [&](ExpressionId text) {
        arguments[0] = text;
        return site.builder().call(site.primitive(parseTime), arguments);
    });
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
        {"time", Function, takes(1, 2), lowerTime, "time(s[, format])",
         "An ISO 8601 date or time, or one in that format, as Unix seconds; null if it is none.",
         "arr(time('1970-01-02T01:00+01:00'), time('2 Jan 1970', '%d %b %Y'))"},
        {"isotime", Function, takes(1), strict<formatTime>, "isotime(seconds)",
         "Unix seconds as an ISO 8601 time in UTC.", "isotime(86400.5)"},
    });
    return table;
}

} // namespace simfil
