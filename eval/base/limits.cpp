#include "eval/base/limits.hpp"

#include "system/process.hpp"
#include "text/utf8.hpp"

#include <algorithm>
#include <array>
#include <cmath>

namespace simfil {
namespace {

constexpr auto limitSettings = std::to_array<LimitSetting>({
    {"steps", &Limits::steps},
    {"memory", &Limits::memory},
    {"regex_steps", &Limits::regexSteps},
    {"threads", &Limits::threads},
    {"milliseconds", &Limits::milliseconds, 0},
    {"statement_milliseconds", &Limits::statementMilliseconds, 0},
    {"files", &Limits::files, 0, true},
    {"locked", &Limits::locked, 0, true},
});

} // namespace

const LimitSetting& LimitSetting::named(std::string_view name) {
    std::string known;
    for (const LimitSetting& setting : limitSettings) {
        if (equalsIgnoringCase(name, setting.name)) return setting;
        known.append(known.empty()                       ? ""
                     : &setting == &limitSettings.back() ? " and "
                                                         : ", ")
            .append(setting.name);
    }
    fail<Fault::Usage>("there is no limit '{}' to read or set; there are {}", excerpt(name), known);
}

// A float such as 1e9 is the natural way to write a limit.
void LimitSetting::check(std::optional<double> wanted, std::string_view spelling) const {
    if (wanted && *wanted == std::trunc(*wanted) && *wanted >= static_cast<double>(least) &&
        (!isSwitch || *wanted <= 1))
        return;
    fail<Fault::Usage>("the limit '{}' must be {}, but got '{}'", name,
                       isSwitch ? "0 or 1" : fmt::format("a whole number from {} up", least),
                       excerpt(spelling));
}

std::int64_t usableCores() {
    constexpr int mostByDefault = 8;
    return std::min(os::coreCount(), mostByDefault);
}

} // namespace simfil
