// Telling, declaring and changing a geometry's coordinate system.
#include "eval/builtins/arguments.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/builtins/spatial.hpp"
#include "eval/geometry/geodesic.hpp"

namespace simfil {
namespace {

/// Accepts only a code, since a PROJ string could name a file.
System systemFor(std::string_view user, const Value& code) {
    const std::string_view text = code.is(Kind::String) ? code.text() : "";
    const System system = code.isNumber() ? System::ofCode(code.whole().value_or(0))
                          : !text.empty() && isDigit(text[0])
                              ? System::named(fmt::format("EPSG:{}", text))
                              : System::named(text);
    if (system.isNone()) failArgument(user, "a code, such as 2056 or 'EPSG:2056'", code);
    return system;
}

Value nameOfSystem(Context& context, Arguments arguments) {
    const System system = arguments[0].geometry().system;
    return system.hasCode() ? Value::ofString(context.arena.copy(system.name())) : Value();
}

Value declared(Context& context, Arguments arguments) {
    return keepGeometry(context,
                        arguments[0].geometry().declaredIn(systemFor("with_crs()", arguments[1])));
}

Value declaredInDegrees(Context& context, Arguments arguments) {
    const Geometry degrees = arguments[0].geometry().declaredIn(System::wgs84());
    requireDegrees(context, degrees);
    return keepGeometry(context, degrees);
}

Value inOtherSystem(Context& context, Arguments arguments) {
    return keepGeometry(context, transformed(context, arguments[0].geometry(),
                                             systemFor("transform()", arguments[1])));
}

} // namespace

std::span<const Builtin> systemBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"crs", Function, takes(1), onShape<nameOfSystem>, "crs(g)",
         "The code of its coordinate system, or null.", "crs('SRID=2056;POINT (2600000 1200000)')"},
        {"with_crs",
         Function,
         takes(2),
         onShape<declared>,
         "with_crs(g, code)",
         "The same coordinates, declared to be in that system.",
         "crs(with_crs(point(2600000, 1200000), 2056))",
         {.yieldsGeometries = true}},
        {"lonlat",
         Function,
         takes(1),
         onShape<declaredInDegrees>,
         "lonlat(g)",
         "The same coordinates, declared to be degrees on WGS 84.",
         "crs(lonlat(bbox(8, 47, 9, 48)))",
         {.yieldsGeometries = true}},
        {"transform",
         Function,
         takes(2),
         onShape<inOtherSystem>,
         "transform(g, code)",
         "Moved into that system; without one of its own, from WGS 84.",
         "round(transform(point(9, 50), 25832)...)",
         {.yieldsGeometries = true}},
    });
    return table;
}

} // namespace simfil
