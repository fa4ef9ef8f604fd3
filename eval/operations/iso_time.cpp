#include "eval/operations/times.hpp"

#include "text/utf8.hpp"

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

} // namespace

Value readIsoTime(std::string_view text) {
    constexpr std::string_view zone = " UTC";
    text = trimAsciiSpace(text);
    if (text.ends_with(zone)) text.remove_suffix(zone.size());
    return IsoTimeReader(text).read();
}

} // namespace simfil
