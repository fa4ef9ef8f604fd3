#include "eval/projection/proj.hpp"

#include "eval/base/warning.hpp"
#include "eval/geometry/system_definition.hpp"
#include "system/library.hpp"
#include "system/process.hpp"
#include "text/utf8.hpp"

#include <proj.h>

#include <array>
#include <cstring>
#include <map>

namespace simfil {
namespace {

constexpr std::size_t stepsPerProjectedPoint = 128;
constexpr std::size_t stepsPerProjection = 65'536;
constexpr std::size_t mostKeptProjections = 256;
/// This is five times around the earth in metres. PROJ gives such numbers where the truth is
/// infinite.
constexpr double largestCoordinate = 2e8;

std::optional<os::Library> openProj() {
    if (const std::optional<std::string> chosen = os::environmentVariable("SIMFIL_PROJ"))
        return os::Library::open(*chosen);
    // A second copy would bind to the symbols of one that the host has made global.
    if (const auto hosts = os::Library::providing("proj_context_create")) return hosts;
    for (const std::string& name : os::Library::fileNames("proj", std::array{25, 22})) {
        if (const auto library = os::Library::open(name)) return library;
    }
    return std::nullopt;
}

[[noreturn]] void failWithoutProj() {
    fail<Fault::Usage>(
        "transforming between coordinate systems needs PROJ 8 or newer, which could not be loaded "
        "({}); install it, as with apt install libproj25, or set SIMFIL_PROJ to its library file",
        excerpt(os::Library::lastFailure(), 300));
}

/// It holds the functions of PROJ that we call.
struct ProjLibrary {
    /// An address in the library, which converts to any pointer to a function.
    struct Symbol {
        void* address;
        template <typename Function>
        explicit(false) operator Function*() const {
            return reinterpret_cast<Function*>(address);
        }
    };

    [[nodiscard]] Symbol find(const char* name) const {
        void* address = file ? file->find(name) : nullptr;
        if (address == nullptr) failWithoutProj();
        return {address};
    }

    std::optional<os::Library> file = openProj();
    decltype(&proj_context_create) createContext = find("proj_context_create");
    decltype(&proj_context_destroy) destroyContext = find("proj_context_destroy");
    decltype(&proj_context_set_enable_network) enableNetwork =
        find("proj_context_set_enable_network");
    decltype(&proj_context_get_database_path) databasePath = find("proj_context_get_database_path");
    decltype(&proj_log_func) setLog = find("proj_log_func");
    decltype(&proj_create_from_database) lookUp = find("proj_create_from_database");
    decltype(&proj_create_from_wkt) parse = find("proj_create_from_wkt");
    decltype(&proj_coordoperation_has_ballpark_transformation) ignoresDatum =
        find("proj_coordoperation_has_ballpark_transformation");
    decltype(&proj_get_type) typeOf = find("proj_get_type");
    decltype(&proj_get_area_of_use) areaOfUse = find("proj_get_area_of_use");
    decltype(&proj_create_crs_to_crs_from_pj) connect = find("proj_create_crs_to_crs_from_pj");
    decltype(&proj_normalize_for_visualization) eastFirst =
        find("proj_normalize_for_visualization");
    decltype(&proj_as_wkt) asWkt = find("proj_as_wkt");
    decltype(&proj_trans) transform = find("proj_trans");
    decltype(&proj_destroy) destroy = find("proj_destroy");
};

/// After a failure, the next call tries again.
const ProjLibrary& proj() {
    static const ProjLibrary library;
    return library;
}

/// Frees the objects of PROJ through the loaded library.
struct ProjDeleter {
    void operator()(PJ* object) const { proj().destroy(object); }
    void operator()(PJ_CONTEXT* context) const { proj().destroyContext(context); }
};

using ProjObject = std::unique_ptr<PJ, ProjDeleter>;

/// Owns a context of PROJ, so that the settings of a host's PROJ stay as they are.
class ProjContext {
public:
    ProjContext() : handle_(proj().createContext()) {
        if (!handle_) throw std::bad_alloc();
        proj().setLog(handle(), this, [](void* self, int, const char* text) {
            auto& message = static_cast<ProjContext*>(self)->message_;
            std::strncpy(message.data(), text, message.size() - 1);
        });
        proj().enableNetwork(handle(), 0);
        if (proj().databasePath(handle()) == nullptr)
            fail<Fault::Usage>("PROJ cannot use its database proj.db ({}); install proj-data, or "
                               "correct PROJ_DATA",
                               message());
    }

    [[nodiscard]] PJ_CONTEXT* handle() const { return handle_.get(); }
    [[nodiscard]] std::string message() const { return excerpt(message_.data(), message_.size()); }

    [[nodiscard]] ProjObject lookUp(System system) const {
        if (system.hasDefinition()) return parse(system);
        ProjObject found(proj().lookUp(handle(), std::string(system.authority()).c_str(),
                                       std::to_string(system.code()).c_str(), PJ_CATEGORY_CRS, 0,
                                       nullptr));
        if (!found) fail("the coordinate system {} is unknown to PROJ", system.name());
        const PJ_TYPE type = proj().typeOf(found.get());
        if (type == PJ_TYPE_VERTICAL_CRS || type == PJ_TYPE_GEOCENTRIC_CRS)
            fail("the coordinate system {} is not one of east and north", system.name());
        return found;
    }

private:
    [[nodiscard]] ProjObject parse(System system) const {
        constexpr std::array<const char*, 2> options{"STRICT=NO", nullptr};
        ProjObject parsed(
            proj().parse(handle(), system.definition().c_str(), options.data(), nullptr, nullptr));
        if (!parsed)
            fail("PROJ cannot read the definition of the coordinate system {}; with_crs(g, code) "
                 "declares another",
                 system.name());
        return parsed;
    }

    /// PROJ may log until its context is gone.
    std::array<char, 400> message_{};
    std::unique_ptr<PJ_CONTEXT, ProjDeleter> handle_;
};

/// The projections that a session has made so far.
struct KeptProjections {
    std::shared_ptr<ProjContext> context = std::make_shared<ProjContext>();
    std::map<std::pair<System, System>, std::shared_ptr<const Projection>> bySystems;
};

Envelope areaOfUseOf(const ProjContext& context, const PJ* system) {
    Envelope area;
    if (proj().areaOfUse(context.handle(), system, &area.minX, &area.minY, &area.maxX, &area.maxY,
                         nullptr) == 0 ||
        area.minY < -90)
        return {};
    if (area.maxX < area.minX) area.maxX += 360;
    return area;
}

} // namespace

/// Keeps PROJ's types out of the header.
struct Projection::Handles {
    /// The operation's context, which must outlast it.
    std::shared_ptr<const void> context;
    std::shared_ptr<PJ> operation;
    Envelope areaOfUse;
};

std::shared_ptr<const Projection> Projection::between(Resources& resources, System from,
                                                      System to) {
    auto& [context, kept] = resources.session.shared<KeptProjections>();
    if (const auto known = kept.find({from, to}); known != kept.end()) return known->second;
    resources.budget.spend(stepsPerProjection);
    const ProjObject source = context->lookUp(from);
    const ProjObject target = context->lookUp(to);
    ProjObject operation(
        proj().connect(context->handle(), source.get(), target.get(), nullptr, nullptr));
    if (operation && areDifferent(from, to) &&
        proj().ignoresDatum(context->handle(), operation.get()) != 0) {
        warn(fmt::format("PROJ knows no datum shift from {} to {}, so positions can be off by "
                         "hundreds of metres",
                         from.name(), to.name()));
    }
    if (operation) operation.reset(proj().eastFirst(context->handle(), operation.get()));
    if (!operation)
        fail("PROJ knows no way from {} to {}: {}", from.name(), to.name(), context->message());
    auto handles = std::make_shared<Handles>();
    handles->context = context;
    handles->operation = std::move(operation);
    handles->areaOfUse = areaOfUseOf(*context, target.get());
    if (handles->areaOfUse.isEmpty() && to.hasDefinition()) {
        constexpr Envelope awayFromPoles{-160, -70, 160, 70};
        handles->areaOfUse = to.isInDegrees() ? awayFromPoles : areaAroundOrigin(to.definition());
    }
    if (kept.size() == mostKeptProjections) kept.clear();
    return kept[{from, to}] = std::make_shared<Projection>(std::move(handles), from, to);
}

Position Projection::operator()(Resources& resources, Position at) const {
    resources.budget.spend(stepsPerProjectedPoint);
    const PJ_XY placed =
        proj().transform(handles_->operation.get(), PJ_FWD, {{at.x, at.y, 0, HUGE_VAL}}).xy;
    const auto isSound = [](double coordinate) { return std::abs(coordinate) < largestCoordinate; };
    // Far from its area, a projection may put a point where another one belongs.
    const auto comesBack = [&] {
        const PJ_XY back =
            proj()
                .transform(handles_->operation.get(), PJ_INV, {{placed.x, placed.y, 0, HUGE_VAL}})
                .xy;
        return std::abs(back.y - at.y) < 0.1 &&
               (std::abs(at.y) > 89 || std::abs(std::remainder(back.x - at.x, 360)) < 0.1);
    };
    const bool isDoubtful =
        from_.isInDegrees() && to_.isProjected() && !areaOfUse().covers(Envelope::of(at));
    if (!std::ranges::all_of(std::array{at.x, at.y, placed.x, placed.y}, isSound) ||
        (isDoubtful && !comesBack()))
        fail("the point ({}, {}) lies outside the domain of the transform from {} to {}", at.x,
             at.y, from_.name(), to_.name());
    at.x = placed.x;
    at.y = placed.y;
    return at;
}

const Envelope& Projection::areaOfUse() const { return handles_->areaOfUse; }

std::string wktOfCode(Session& session, System system) {
    if (system == System::wgs84()) {
        return R"(GEOGCS["WGS 84",DATUM["WGS_1984",SPHEROID["WGS 84",6378137,298.257223563]],)"
               R"(PRIMEM["Greenwich",0],UNIT["degree",0.0174532925199433],AXIS["Latitude",NORTH],)"
               R"(AXIS["Longitude",EAST],AUTHORITY["EPSG","4326"]])";
    }
    const ProjContext& context = *session.shared<KeptProjections>().context;
    const ProjObject found = context.lookUp(system);
    constexpr std::array<const char*, 2> options{"MULTILINE=NO", nullptr};
    for (const PJ_WKT_TYPE version : {PJ_WKT1_GDAL, PJ_WKT2_2019}) {
        if (const char* text = proj().asWkt(context.handle(), found.get(), version, options.data()))
            return text;
    }
    fail("PROJ cannot write the definition of {}: {}", system.name(), context.message());
}

std::string describeProj() {
    return fmt::format("loaded at first use; built for {}.{}", PROJ_VERSION_MAJOR,
                       PROJ_VERSION_MINOR);
}

} // namespace simfil
