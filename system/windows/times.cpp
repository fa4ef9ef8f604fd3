#include "system/times.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <span>

namespace simfil::os {

namespace {

constexpr auto weekdays = std::to_array<std::string_view>(
    {"sunday", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday"});
constexpr auto months =
    std::to_array<std::string_view>({"january", "february", "march", "april", "may", "june", "july",
                                     "august", "september", "october", "november", "december"});
constexpr auto halvesOfDay = std::to_array<std::string_view>({"am", "pm"});
constexpr std::string_view blanks = " \t\n\v\f\r";

/// Windows has no strptime. Each step takes from the text, and is false if that does not fit.
class TimeScanner {
public:
    explicit TimeScanner(std::string_view text) : size_(text.size()), rest_(text) {}

    bool follow(std::string_view format) {
        for (std::size_t at = 0; at < format.size(); ++at) {
            if (blanks.find(format[at]) != std::string_view::npos) {
                skipBlanks();
            } else if (format[at] == '%' ? ++at == format.size() || !directive(format[at])
                                         : !take(format[at])) {
                return false;
            }
        }
        return true;
    }

    ScannedTime result() {
        using namespace std::chrono;
        if (hasTwelveHours_) time_.hour = (time_.hour % 12) + (12 * halfOfDay_);
        if (yearInCentury_ >= 0 || century_ >= 0)
            time_.year = (100 * (century_ >= 0          ? century_
                                 : yearInCentury_ >= 69 ? 19
                                                        : 20)) +
                         std::max(yearInCentury_, 0);
        if (dayOfYear_ > 0) {
            const year_month_day date(sys_days(year(time_.year) / January / 1) +
                                      days(dayOfYear_ - 1));
            // A day past the year's last gives a date that does not exist.
            if (!hasMonth_)
                time_.month =
                    date.year() == year(time_.year) ? static_cast<int>(unsigned{date.month()}) : 13;
            if (!hasDay_) time_.day = static_cast<int>(unsigned{date.day()});
        }
        time_.length = size_ - rest_.size();
        return time_;
    }

private:
    void skipBlanks() {
        rest_.remove_prefix(std::min(rest_.find_first_not_of(blanks), rest_.size()));
    }
    [[nodiscard]] bool isAtDigit() const {
        return !rest_.empty() && rest_[0] >= '0' && rest_[0] <= '9';
    }

    bool take(char byte) {
        const bool isNext = rest_.starts_with(byte);
        if (isNext) rest_.remove_prefix(1);
        return isNext;
    }

    /// It stops before a digit that could only make the number too large.
    bool number(int least, int most, int digits, int& field) {
        skipBlanks();
        if (!isAtDigit()) return false;
        field = 0;
        for (; digits > 0 && isAtDigit() && field * 10 <= most; --digits, rest_.remove_prefix(1))
            field = (field * 10) + (rest_[0] - '0');
        return field >= least && field <= most;
    }

    /// It takes a whole name or its first three letters, in any case.
    bool name(std::span<const std::string_view> names, int& position) {
        position = 0;
        for (const std::string_view whole : names) {
            const auto isAlike = [](char own, char given) { return own == (given | ' '); };
            const auto same = static_cast<std::size_t>(
                std::ranges::mismatch(whole, rest_, isAlike).in1 - whole.begin());
            if (same == whole.size() || same >= 3) {
                rest_.remove_prefix(same == whole.size() ? same : 3);
                return true;
            }
            ++position;
        }
        return false;
    }

    bool twoDigits(int& field) {
        const std::size_t before = rest_.size();
        return isAtDigit() && number(0, 99, 2, field) && before - rest_.size() == 2;
    }

    bool offset() {
        skipBlanks();
        time_.secondsEastOfUtc = 0;
        if (take('Z')) return true;
        const long sign = take('-') ? -1 : take('+') ? 1 : 0;
        int hours = 0;
        int minutes = 0;
        if (sign == 0 || !twoDigits(hours)) return false;
        take(':');
        if (isAtDigit() && (!twoDigits(minutes) || minutes > 59)) return false;
        time_.secondsEastOfUtc = sign * 60 * ((60L * hours) + minutes);
        return true;
    }

    bool directive(char letter) {
        int ignored = 0;
        switch (letter) {
        case 'a':
        case 'A': return name(weekdays, ignored);
        case 'b':
        case 'B':
        case 'h': return hasMonth_ = name(months, time_.month) && ++time_.month > 0;
        case 'c': return follow("%a %b %e %T %Y");
        case 'C': return number(0, 99, 2, century_);
        case 'd':
        case 'e': return hasDay_ = number(1, 31, 2, time_.day);
        case 'D':
        case 'x': return follow("%m/%d/%y");
        case 'F': return follow("%Y-%m-%d");
        case 'H':
        case 'k': hasTwelveHours_ = false; return number(0, 23, 2, time_.hour);
        case 'I':
        case 'l': return hasTwelveHours_ = number(1, 12, 2, time_.hour);
        case 'j': return number(1, 366, 3, dayOfYear_);
        case 'm': return hasMonth_ = number(1, 12, 2, time_.month);
        case 'M': return number(0, 59, 2, time_.minute);
        case 'n':
        case 't': return follow(" ");
        case 'p': return name(halvesOfDay, halfOfDay_);
        case 'r': return follow("%I:%M:%S %p");
        case 'R': return follow("%H:%M");
        case 'S': return number(0, 61, 2, time_.second);
        case 'T':
        case 'X': return follow("%H:%M:%S");
        case 'u': return number(1, 7, 1, ignored);
        case 'w': return number(0, 6, 1, ignored);
        case 'y': return number(0, 99, 2, yearInCentury_);
        case 'Y': yearInCentury_ = -1; return number(0, 9999, 4, time_.year);
        case 'z': return offset();
        default: return letter == '%' && take('%');
        }
    }

    std::size_t size_;
    std::string_view rest_;
    ScannedTime time_;
    /// These are joined with the other fields only at the end. The first two are -1 until read.
    int century_ = -1;
    int yearInCentury_ = -1;
    int dayOfYear_ = 0;
    int halfOfDay_ = 0;
    bool hasTwelveHours_ = false;
    bool hasMonth_ = false;
    bool hasDay_ = false;
};

} // namespace

std::optional<ScannedTime> scanTime(const std::string& text, const std::string& format) {
    TimeScanner scanner(text);
    return scanner.follow(format) ? std::optional(scanner.result()) : std::nullopt;
}

} // namespace simfil::os
