#include "eval/operations/times.hpp"
#include "system/times.hpp"
#include "text/utf8.hpp"

#include <chrono>

namespace simfil {
namespace {

/// strptime lacks %f, ignores the zone of %Z, and takes %s through the local time.
constexpr std::string_view ownDirectives = "fsZ";

/// Our own directives are cut out of both text and format. All the rest goes to strptime in one
/// call, which only so can join %I with %p, or %j with %Y.
class FormattedTimeReader {
public:
    FormattedTimeReader(Context& context, std::string_view text)
        : context_(context), text_(fmt::format("1970 {}", text)) {}

    Value read(std::string_view format) {
        bool fits = true;
        for (std::size_t at = 0; at < format.size(); ++at) {
            if (format[at] != '%') {
                format_ += format[at];
                continue;
            }
            // The flags for padding mean nothing in reading.
            at = std::min(format.find_first_not_of("-_0:", at + 1), format.size());
            const std::string_view letter = format.substr(at, 1);
            if (!letter.empty() && ownDirectives.find(letter) != std::string_view::npos) {
                fits = fits && cutOut(letter[0]);
            } else if (!letter.empty() &&
                       os::timeDirectives.find(letter) != std::string_view::npos) {
                format_.append("%").append(letter);
            } else {
                fail("the format of time() has no directive %{}; there are %Y %m %d %H %M %S %f %z "
                     "%b and most others of strptime",
                     excerpt(format.substr(at), 1));
            }
        }
        return fits && scan() == text_.size() ? seconds() : Value();
    }

private:
    /// Tells how much of the text the format so far reads.
    std::optional<std::size_t> scan() {
        context_.budget.spend(16 + format_.size() + (text_.size() / 4));
        const std::optional<os::ScannedTime> scanned = os::scanTime(text_, format_);
        if (!scanned) return std::nullopt;
        return (fields_ = *scanned).length;
    }

    bool cutOut(char directive) {
        const std::optional<std::size_t> start = scan();
        if (!start) return false;
        const std::string_view rest = std::string_view(text_).substr(*start);
        const std::size_t sign = directive == 's' && rest.starts_with('-') ? 1 : 0;
        const std::string_view field(rest.begin(),
                                     std::find_if_not(rest.begin() + sign, rest.end(),
                                                      directive == 'Z' ? isAsciiLetter : isDigit));
        if (field.size() == sign) return false;
        if (directive == 'f') fraction_ = parseDouble(fmt::format("0.{}", field));
        isBeforeEpoch_ = isBeforeEpoch_ || sign > 0;
        if (directive == 's') epoch_ = Value::ofNumber(parseNumber(field));
        if (directive == 'Z' && field != "UTC" && field != "GMT" && field != "Z")
            hasNamedZone_ = true;
        // A mark stays in its place, so that the fields around it do not run together.
        text_.replace(*start, field.size(), "|");
        format_ += '|';
        return true;
    }

    [[nodiscard]] Value seconds() const {
        using namespace std::chrono;
        const year_month_day date(year(fields_.year), month(static_cast<unsigned>(fields_.month)),
                                  day(static_cast<unsigned>(fields_.day)));
        // A name such as CST stands for several zones.
        if (!date.ok() || (hasNamedZone_ && format_.find("%z") == std::string::npos)) return {};
        const sys_seconds instant = sys_days(date) + hours(fields_.hour) + minutes(fields_.minute) +
                                    std::chrono::seconds(fields_.second - fields_.secondsEastOfUtc);
        const Value whole =
            epoch_.isNull() ? Value::ofInt(instant.time_since_epoch().count()) : epoch_;
        return fraction_ == 0
                   ? whole
                   : Value::ofFloat(whole.real() + (isBeforeEpoch_ ? -fraction_ : fraction_));
    }

    Context& context_;
    /// Both start with the year that counts where the format has none.
    std::string text_;
    std::string format_ = "%Y ";
    os::ScannedTime fields_;
    double fraction_ = 0;
    Value epoch_;
    bool isBeforeEpoch_ = false;
    bool hasNamedZone_ = false;
};

} // namespace

Value readFormattedTime(Context& context, std::string_view text, std::string_view format) {
    if (format.find('\0') != std::string_view::npos) return {};
    return FormattedTimeReader(context, trimAsciiSpace(text)).read(trimAsciiSpace(format));
}

} // namespace simfil
