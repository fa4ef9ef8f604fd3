#pragma once

#include <cstdint>
#include <string>

namespace simfil {

/// A coordinate system: by its EPSG or Esri code, which do not overlap, or by a definition that the
/// process remembers. By default there is none.
class System {
public:
    constexpr System() = default;

    static constexpr System wgs84() { return System(4326); }
    /// GeoJSON without a `crs` has no system either, but is WGS 84 where it meets another.
    static constexpr System impliedByGeoJson() { return System(Implied); }
    /// A layer has this one if its file does not say where it lies.
    static constexpr System undefined() { return System(Undefined); }
    /// This one is not WGS 84, and has no definition that PROJ may be given.
    static constexpr System unusable() { return System(Unusable); }
    /// This one has no code, and its definition counts as WGS 84.
    static constexpr System uncodedWgs84() { return System(UncodedWgs84); }

    // Each of these gives none for what is no code.
    static System ofCode(std::int64_t code);
    /// A blob's srs_id means something only to its file if it lies outside the range of the codes.
    static System ofStoredId(std::int64_t id);
    /// It reads `EPSG:2056`, and OGC's URN or URL for that.
    static System named(std::string_view name);
    /// It reads WKT, and gives none for any other text.
    static System ofDefinition(std::string_view definition);

    [[nodiscard]] bool isNone() const { return code_ == 0 || code_ == Implied; }
    [[nodiscard]] bool hasCode() const { return code_ > 0; }
    [[nodiscard]] bool hasDefinition() const { return code_ <= FirstDefined; }
    /// Tells whether PROJ can be asked for it.
    [[nodiscard]] bool isTransformable() const { return hasCode() || hasDefinition(); }
    [[nodiscard]] bool isInDegrees() const;
    /// Tells whether its coordinates are angles, in degrees or in the grads of old French systems.
    [[nodiscard]] bool isAngular() const;
    /// Tells whether it is in degrees and within five metres of WGS 84, as NAD83 and ETRS89 are.
    [[nodiscard]] bool countsAsWgs84() const;
    /// Tells whether it takes a transform to give WGS 84, as a projected system or an old datum
    /// does.
    [[nodiscard]] bool differsFromWgs84() const { return isTransformable() && !countsAsWgs84(); }
    [[nodiscard]] bool isProjected() const { return isTransformable() && !isInDegrees(); }

    // These two need a code.
    [[nodiscard]] int code() const { return code_; }
    [[nodiscard]] std::string_view authority() const;
    /// It needs a definition, and throws if that has made room for newer ones.
    [[nodiscard]] std::string definition() const;
    /// A message calls it so.
    [[nodiscard]] std::string name() const;

    /// Gives the other where this is none.
    [[nodiscard]] System orElse(System other) const {
        return isNone() && other.code_ != 0 ? other : *this;
    }

    auto operator<=>(const System&) const = default;

private:
    /// Definitions count downwards from the first, two at a time; the odd ones are in degrees.
    enum Special : std::int8_t {
        Undefined = -1,
        Unusable = -2,
        UncodedWgs84 = -3,
        Implied = -4,
        FirstDefined = -10
    };

    constexpr explicit System(int code) : code_(code) {}

    int code_ = 0;
};

/// Tells whether coordinates must be transformed on the way from one to the other.
inline bool areDifferent(System a, System b) {
    const auto isKnown = [](System it) {
        return it.isTransformable() || it == System::uncodedWgs84();
    };
    return a != b && isKnown(a) && isKnown(b) && (a.differsFromWgs84() || b.differsFromWgs84());
}

} // namespace simfil
