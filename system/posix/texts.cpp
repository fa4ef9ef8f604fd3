#include "system/text_search.hpp"
#include "system/times.hpp"

#include <clocale>
#include <cstring>
#include <ctime>

#ifdef __APPLE__
#include <xlocale.h>
#endif

namespace simfil::os {

std::size_t findBytes(std::string_view text, std::string_view sought) {
    if (sought.empty()) return 0;
    const void* found = memmem(text.data(), text.size(), sought.data(), sought.size());
    return found == nullptr
               ? std::string_view::npos
               : static_cast<std::size_t>(static_cast<const char*>(found) - text.data());
}

std::optional<ScannedTime> scanTime(const std::string& text, const std::string& format) {
    // For the C locale, nothing is allocated.
    static const locale_t english = newlocale(LC_ALL_MASK, "C", locale_t{});
    std::tm fields{};
    fields.tm_mday = 1;
    const locale_t previous = uselocale(english);
    const char* end = strptime(text.c_str(), format.c_str(), &fields);
    uselocale(previous);
    if (end == nullptr) return std::nullopt;
    return ScannedTime{fields.tm_year + 1900, fields.tm_mon + 1,
                       fields.tm_mday,        fields.tm_hour,
                       fields.tm_min,         fields.tm_sec,
                       fields.tm_gmtoff,      static_cast<std::size_t>(end - text.data())};
}

} // namespace simfil::os
