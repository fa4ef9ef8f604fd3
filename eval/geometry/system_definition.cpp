#include "eval/geometry/system_definition.hpp"

#include "text/utf8.hpp"

#include <charconv>
#include <deque>
#include <mutex>
#include <unordered_map>

namespace simfil {
namespace {

constexpr std::size_t longestDefinition = std::size_t{16} << 10;

/// Numbers the definitions that the process has met, so that a geometry carries only a number from
/// thread to thread. It forgets the oldest, and their numbers are not given out again.
class Definitions {
public:
    static Definitions& ofProcess() {
        static Definitions definitions;
        return definitions;
    }

    /// Gives the system that `make` gave for the text's number when the text was first met.
    System systemOf(std::string_view text, const auto& make) {
        const std::scoped_lock lock(mutex_);
        if (const auto known = systems_.find(text); known != systems_.end()) return known->second;
        if (texts_.size() == mostKept) {
            systems_.erase(texts_.front());
            texts_.pop_front();
            ++forgotten_;
        }
        if (forgotten_ > mostEver) return System::unusable();
        const System system = make(forgotten_ + static_cast<int>(texts_.size()));
        return systems_[texts_.emplace_back(text)] = system;
    }

    std::string textOf(int number) {
        const std::scoped_lock lock(mutex_);
        if (number < forgotten_)
            fail<Fault::Limit>("more than {} coordinate systems without a code are in use",
                               mostKept);
        return texts_[static_cast<std::size_t>(number - forgotten_)];
    }

private:
    static constexpr std::size_t mostKept = 512;
    static constexpr int mostEver = 1'000'000'000;

    std::mutex mutex_;
    std::deque<std::string> texts_;
    /// Its keys point into `texts_`.
    std::unordered_map<std::string_view, System> systems_;
    int forgotten_ = 0;
};

/// A definition in lower case and without white space, which is how words are looked for in it.
class SqueezedWkt {
public:
    explicit SqueezedWkt(std::string_view definition) : text_(asciiLower(definition)) {
        std::erase_if(text_, isAsciiSpace);
    }

    [[nodiscard]] bool has(std::string_view word) const {
        return text_.find(word) != std::string::npos;
    }
    [[nodiscard]] bool isInDegrees() const {
        return !has("projcs[") && !has("projcrs[") && !has("\"grad");
    }

    /// PROJ opens the grids, models and files of defaults that a definition names.
    [[nodiscard]] bool mayNameFile() const {
        constexpr std::string_view noGrid = "grids=@null";
        for (std::size_t at = 0; (at = text_.find("grids", at)) != std::string::npos; ++at) {
            const std::string_view rest = std::string_view(text_).substr(at);
            if (!rest.starts_with(noGrid) || rest.find_first_of("+\"") != noGrid.size())
                return true;
        }
        return has("file") || has("init=") || has("model") || has("pipeline");
    }

    [[nodiscard]] bool countsAsWgs84() const {
        const std::string_view datum = after("datum[\"").substr(0, after("datum[\"").find('"'));
        const auto isDatum = [&](std::string_view word) {
            return datum.find(word) != std::string_view::npos;
        };
        const std::string_view shift = after("towgs84[").substr(0, after("towgs84[").find(']'));
        return isInDegrees() && !has("boundcrs[") && !has("derivingconversion[") &&
               has(",6378137") && numberAfterName(after("primem[\"")).value_or(0) == 0 &&
               shift.find_first_of("123456789") == std::string_view::npos &&
               std::ranges::any_of(earthCentredDatums, isDatum);
    }

    /// Gives the code of the horizontal part, in a definition that joins it with a vertical one.
    [[nodiscard]] System horizontalPart() const {
        constexpr std::string_view authority = R"(authority["epsg",")";
        const std::size_t end = text_.find(R"("]],vert_cs)");
        const std::size_t start = text_.rfind(authority, end);
        if (end == std::string::npos || start == std::string::npos) return {};
        return System::named("EPSG:" + text_.substr(0, end).substr(start + authority.size()));
    }

    /// Visits the name and the number of each of the projection's parameters.
    void forEachParameter(const auto& visit) const {
        constexpr std::string_view start = "parameter[\"";
        for (std::size_t at = 0; (at = text_.find(start, at)) != std::string::npos;) {
            const std::string_view rest = std::string_view(text_).substr(at += start.size());
            if (const std::optional<double> number = numberAfterName(rest))
                visit(rest.substr(0, rest.find('"')), *number);
        }
    }

private:
    static constexpr auto earthCentredDatums = std::to_array<std::string_view>(
        {"wgs", "worldgeodetic", "1983", "nad83", "etrs", "terrestrial", "itrf", "unknown"});

    [[nodiscard]] std::string_view after(std::string_view word) const {
        const std::size_t at = text_.find(word);
        return at == std::string::npos ? "" : std::string_view(text_).substr(at + word.size());
    }

    /// The text starts inside the name's quotes.
    static std::optional<double> numberAfterName(std::string_view text) {
        text.remove_prefix(std::min(text.size(), std::min(text.find("\","), text.size()) + 2));
        double number = 0;
        const auto status = std::from_chars(text.data(), text.data() + text.size(), number).ec;
        return status == std::errc() ? std::optional(number) : std::nullopt;
    }

    std::string text_;
};

} // namespace

System System::ofDefinition(std::string_view definition) {
    if (std::ranges::none_of(definitionKeywords,
                             [&](std::string_view word) { return definition.starts_with(word); }))
        return {};
    if (definition.size() > longestDefinition) return unusable();
    return Definitions::ofProcess().systemOf(definition, [&](int number) {
        const SqueezedWkt wkt(definition);
        if (const System part = wkt.horizontalPart(); part.hasCode()) return part;
        if (wkt.countsAsWgs84()) return uncodedWgs84();
        if (wkt.mayNameFile() || wkt.has({"\0", 1}) ||
            findInvalidUtf8(definition) != std::string_view::npos)
            return unusable();
        return System(FirstDefined - (2 * number) - (wkt.isInDegrees() ? 1 : 0));
    });
}

std::string System::definition() const {
    return Definitions::ofProcess().textOf((FirstDefined - code_) / 2);
}

System systemOfEntry(std::string_view authority, std::int64_t code, std::string_view definition) {
    const bool isCoded =
        equalsIgnoringCase(authority, "EPSG") || equalsIgnoringCase(authority, "ESRI");
    const System coded = isCoded ? System::ofCode(code) : System();
    const std::string start = asciiLower(definition.substr(0, 4));
    // The definition settles a code in degrees that is newer than our list.
    const bool isNewer =
        start == "geog" && !coded.isInDegrees() && SqueezedWkt(definition).isInDegrees();
    if (coded.hasCode() && !isNewer) return coded;
    return System::ofDefinition(trimAsciiSpace(definition))
        .orElse(start == "proj"   ? System::unusable()
                : start == "geog" ? System::uncodedWgs84()
                                  : System::undefined());
}

Envelope areaAroundOrigin(std::string_view definition) {
    const SqueezedWkt wkt(definition);
    Envelope area;
    wkt.forEachParameter([&](std::string_view name, double number) {
        const auto has = [&](std::string_view word) {
            return name.find(word) != std::string_view::npos;
        };
        if (has("longitude") || has("meridian")) {
            area.minX = std::min(area.minX, number);
            area.maxX = std::max(area.maxX, number);
        } else if (has("latitude") || has("parallel")) {
            area.minY = std::min(area.minY, number);
            area.maxY = std::max(area.maxY, number);
        }
    });
    // Such a map is sound all along its meridian, though its origin is mostly on the equator.
    constexpr double highestLatitude = 70;
    if (wkt.has("transverse_mercator") || wkt.has("transversemercator"))
        area = {area.minX, -highestLatitude, area.maxX, highestLatitude};
    return area.minY <= area.maxY ? area : Envelope();
}

} // namespace simfil
