// INSERT INTO roads(geom) VALUES (simfil_gpkg('SRID=4326;POINT (8.5 47.4)', 2056))
#include "eval/geometry/blob.hpp"
#include "eval/operations/text.hpp"
#include "eval/projection/transform.hpp"
#include "sql/connection/shape_argument.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

std::int32_t srsIdOf(sqlite3_value* argument) {
    const HostValue source = hostValueOf(argument);
    if (const System named = System::named(source.bytes); named.hasCode()) return named.code();
    const std::optional<std::int64_t> id = source.number.whole();
    if (!id || !std::in_range<std::int32_t>(*id))
        fail<Fault::Usage>(
            "simfil_gpkg() needs an srs_id, such as 2056 or 'EPSG:2056', as its second argument");
    return static_cast<std::int32_t>(*id);
}

} // namespace

void gpkgFunction(const Call& call) {
    if (std::ranges::any_of(call.arguments, isNull)) return;
    ScopedInput document(call.connection);
    const Geometry* geometry = shapeArgument(document, call.arguments[0]);
    if (geometry == nullptr) return;
    const System own = geometry->system;
    std::int32_t id = (own.hasCode() ? own : System::wgs84()).code();
    if (call.arguments.size() > 1) {
        id = srsIdOf(call.arguments[1]);
    } else if (sqlite3_value_type(call.arguments[0]) == SQLITE_BLOB) {
        // An id that is no code still means something to the blob's file.
        id = srsIdOfBlob(bytesOf(call.arguments[0])).value_or(id);
    }
    // Beside a geometry that has no code, such an id is taken to stand for the geometry's system.
    const System target = own.hasCode() ? System::ofCode(id) : System::ofStoredId(id);
    const System source = geometry->whereabouts().systemBeside({target, {}});
    call.result().blob(geoPackageBlobOf(areDifferent(source, target)
                                            ? transformed(document.context(), *geometry, target)
                                            : *geometry,
                                        id));
}

} // namespace simfil::sql
