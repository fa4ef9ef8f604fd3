#include "eval/geometry/system_definition.hpp"

#include "parser/utf8.hpp"

#include <fmt/core.h>

namespace simfil {
namespace {

System horizontalPartOf(std::string_view definition) {
    constexpr std::string_view authority = R"(authority["epsg",")";
    const std::size_t end = definition.find(R"("]],vert_cs)");
    const std::size_t start = definition.rfind(authority, end);
    if (end != std::string_view::npos && start != std::string_view::npos) {
        const std::string_view code = definition.substr(0, end).substr(start + authority.size());
        if (const System system = System::named(fmt::format("EPSG:{}", code)); system.hasCode())
            return system;
    }
    return definition.find("projcs") != std::string_view::npos ? System::customProjection()
                                                               : System::customDegrees();
}

} // namespace

System systemOfEntry(std::string_view authority, std::int64_t code, std::string_view text) {
    const System coded =
        equalsIgnoringCase(authority, "EPSG") || equalsIgnoringCase(authority, "ESRI")
            ? System::ofCode(code)
            : System();
    const std::string definition = asciiLower(text);
    if (definition.starts_with("compd_cs")) return coded.orElse(horizontalPartOf(definition));
    // The definition also settles a code that is newer than our list.
    if (definition.starts_with("geog") && definition.find("\"grad") == std::string::npos)
        return coded.isInDegrees() ? coded : System::customDegrees();
    return coded.orElse(definition.starts_with("proj") ? System::customProjection()
                                                       : System::undefined());
}

} // namespace simfil
