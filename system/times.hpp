#pragma once

#include <optional>
#include <string>

namespace simfil::os {

/// The fields of a time as a text gave them; they need not make a date that exists.
struct ScannedTime {
    int year = 1900;
    int month = 1;
    int day = 1;
    int hour = 0;
    int minute = 0;
    int second = 0;
    long secondsEastOfUtc = 0;
    /// The format has read so many bytes of the text.
    std::size_t length = 0;
};

/// strptime can pass over a week without a word, so %G, %g, %U, %V and %W are not among these.
inline constexpr std::string_view timeDirectives = "aAbBcCdDeFhHIjklmMnprRStTuwxXyYz%";

/// It reads as strptime does in the C locale, and gives nothing unless the text starts to fit.
std::optional<ScannedTime> scanTime(const std::string& text, const std::string& format);

} // namespace simfil::os
