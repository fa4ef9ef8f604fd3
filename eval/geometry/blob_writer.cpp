#include "eval/geometry/blob.hpp"

#include <array>
#include <bit>

namespace simfil {
namespace {

/// Writes a blob in the machine's byte order, which the blob names.
class BlobWriter {
public:
    explicit BlobWriter(const Geometry& whole) {
        forEachPath(whole, [&](std::span<const Position> path) {
            for (const Position& at : path) {
                hasZ_ = hasZ_ || !std::isnan(at.z);
                hasM_ = hasM_ || !std::isnan(at.m);
            }
        });
    }

    void header(const Geometry& whole, std::int32_t srsId) {
        // A point is its own envelope.
        const bool hasEnvelope = whole.type != GeometryType::Point;
        bytes_ = {'G', 'P', 0, static_cast<char>(byteOrder | (hasEnvelope ? 2U : 0U))};
        put(srsId);
        const Envelope& box = whole.envelope;
        if (hasEnvelope) put(std::array{box.minX, box.maxX, box.minY, box.maxY});
    }

    void wkb(const Geometry& geometry) {
        const Geometry plain = withoutBox(geometry);
        put(byteOrder);
        put(static_cast<std::uint32_t>(plain.type) + (hasZ_ ? 1000 : 0) + (hasM_ ? 2000 : 0));
        if (plain.type == GeometryType::Point) return position(plain.positions[0]);
        if (plain.type == GeometryType::LineString) return path(plain);
        put(static_cast<std::uint32_t>(plain.partCount));
        for (const Geometry& part : plain.parts()) plain.isMulti() ? wkb(part) : path(part);
    }

    std::string finish() { return std::move(bytes_); }

private:
    static constexpr std::uint8_t byteOrder = std::endian::native == std::endian::little ? 1 : 0;

    template <typename T>
    void put(const T& number) {
        bytes_.append(std::bit_cast<std::array<char, sizeof(T)>>(number).data(), sizeof(T));
    }

    void position(const Position& at) {
        put(std::array{at.x, at.y});
        if (hasZ_) put(std::isnan(at.z) ? 0 : at.z);
        if (hasM_) put(std::isnan(at.m) ? 0 : at.m);
    }

    void path(const Geometry& line) {
        put(static_cast<std::uint32_t>(line.positions.size()));
        for (const Position& at : line.positions) position(at);
    }

    std::string bytes_;
    bool hasZ_ = false;
    bool hasM_ = false;
};

} // namespace

std::string geoPackageBlobOf(const Geometry& geometry, std::int32_t srsId) {
    BlobWriter writer(geometry);
    writer.header(geometry, srsId);
    writer.wkb(geometry);
    return writer.finish();
}

} // namespace simfil
