#include "eval/geometry/system_label.hpp"

#include "text/literals.hpp"

#include <fmt/format.h>

namespace simfil {

System systemOfLabel(std::string_view label) {
    return System::ofDefinition(label).orElse(System::named(label));
}

std::string labelFor(System system, System around) {
    const bool mustOverride =
        system.countsAsWgs84() && (around.differsFromWgs84() || around == System::unusable());
    if (!system.differsFromWgs84() && !mustOverride) return "";
    if (system.hasDefinition()) return system.definition();
    return (system.hasCode() ? system : System::wgs84()).name();
}

std::string crsMemberFor(System system, System around) {
    const std::string label = labelFor(system, around);
    return label.empty() ? "" : R"(,"crs":)" + inQuotes(label);
}

std::string crsMemberOfCollection(System system) {
    if (!system.differsFromWgs84()) return "";
    const std::string name =
        system.hasCode() ? fmt::format("urn:ogc:def:crs:{}::{}", system.authority(), system.code())
                         : system.definition();
    return fmt::format(R"("crs":{{"type":"name","properties":{{"name":{}}}}},)", inQuotes(name));
}

} // namespace simfil
