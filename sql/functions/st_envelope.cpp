// ST_MinX, ST_MinY, ST_MaxX, ST_MaxY and ST_IsEmpty, which a GeoPackage's R-tree triggers call.
#include "eval/geometry/blob.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {
namespace {

/// Gives nothing for NULL.
std::optional<Envelope> envelopeOfArgument(const Call& call) {
    const HostValue source = hostValueOf(call.arguments[0]);
    if (source.type == HostValue::Type::Null) return std::nullopt;
    if (source.type != HostValue::Type::Blob || !isGeometryBlob(source.bytes)) {
        fail<Fault::Document>("expected a GeoPackage, SpatiaLite or WKB geometry blob");
    }
    if (const auto envelope = envelopeOfExtendedBlob(source.bytes)) return envelope;
    Workspace& workspace = call.connection.workspace();
    const Envelope envelope =
        readGeometryBlob(workspace.restart(source.bytes.size()), source.bytes).envelope;
    workspace.restart(0);
    return envelope;
}

void reportEdge(const Call& call, double Envelope::* edge) {
    if (const auto envelope = envelopeOfArgument(call); envelope && !envelope->isEmpty()) {
        call.result().real((*envelope).*edge);
    }
}

} // namespace

void minXFunction(const Call& call) { reportEdge(call, &Envelope::minX); }
void minYFunction(const Call& call) { reportEdge(call, &Envelope::minY); }
void maxXFunction(const Call& call) { reportEdge(call, &Envelope::maxX); }
void maxYFunction(const Call& call) { reportEdge(call, &Envelope::maxY); }

void isEmptyFunction(const Call& call) {
    if (const auto envelope = envelopeOfArgument(call)) {
        call.result().integer(envelope->isEmpty() ? 1 : 0);
    }
}

} // namespace simfil::sql
