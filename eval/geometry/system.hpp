#pragma once

#include <cstdint>
#include <string>

namespace simfil {

/// A coordinate system, by its EPSG or Esri code; the two do not overlap. By default there is none.
class System {
public:
    constexpr System() = default;

    static constexpr System wgs84() { return System(4326); }
    /// These three are of layers that give no code. The last two describe their system in words.
    static constexpr System undefined() { return System(-1); }
    static constexpr System customProjection() { return System(-2); }
    static constexpr System customDegrees() { return System(-3); }

    // Each of these gives none for what is no code.
    static System ofCode(std::int64_t code);
    /// A blob's srs_id, which outside the range of the codes means something only to its file.
    static System ofStoredId(std::int64_t id);
    /// `EPSG:2056`, or OGC's URN or URL for it.
    static System named(std::string_view name);

    [[nodiscard]] bool isNone() const { return code_ == 0; }
    [[nodiscard]] bool hasCode() const { return code_ > 0; }
    [[nodiscard]] bool isInDegrees() const;
    /// Whether it has a code, and takes a transform to give degrees.
    [[nodiscard]] bool isProjected() const { return hasCode() && !isInDegrees(); }

    // Of one that has a code.
    [[nodiscard]] int code() const { return code_; }
    [[nodiscard]] std::string_view authority() const;
    [[nodiscard]] std::string name() const;

    /// The other where this is none.
    [[nodiscard]] System orElse(System other) const { return isNone() ? other : *this; }

    auto operator<=>(const System&) const = default;

private:
    constexpr explicit System(int code) : code_(code) {}

    int code_ = 0;
};

/// Whether coordinates must be transformed on the way from one to the other.
inline bool areDifferent(System a, System b) {
    const auto isKnown = [](System it) { return it.hasCode() || it.isInDegrees(); };
    return a != b && isKnown(a) && isKnown(b) && (a.isProjected() || b.isProjected());
}

} // namespace simfil
