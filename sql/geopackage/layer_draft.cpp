#include "sql/geopackage/layer_draft.hpp"

#include "eval/base/number_text.hpp"
#include "eval/geometry/blob.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/json_writer.hpp"
#include "eval/operations/shape_reader.hpp"
#include "eval/operations/text.hpp"
#include "sql/host/errors.hpp"

#include <bit>
#include <cstring>
#include <set>

namespace simfil::sql {
namespace {

/// What a value needs of its column. A wide integer is one that a double might round.
enum class CellKind : std::uint8_t { Bool, Integer, WideInteger, Real, Text, Json };

/// This starts each packed cell. The payload is a number's bits, or the size of the text after it.
struct CellHead {
    std::int64_t payload;
    std::uint32_t field;
    CellKind kind;

    [[nodiscard]] bool hasText() const { return isOneOf(kind, CellKind::Text, CellKind::Json); }
};

constexpr std::size_t idField = 0;

constexpr unsigned bitsOf(auto... members) {
    return ((1U << static_cast<unsigned>(members)) | ...);
}

CellKind cellKindOf(const Value& value) {
    constexpr std::int64_t exact = std::int64_t{1} << 53;
    switch (value.kind()) {
    case Kind::Bool: return CellKind::Bool;
    case Kind::Int:
        return value.integer() >= -exact && value.integer() <= exact ? CellKind::Integer
                                                                     : CellKind::WideInteger;
    case Kind::Float: return value.isLongInteger() ? CellKind::Json : CellKind::Real;
    case Kind::String: return CellKind::Text;
    default: return CellKind::Json;
    }
}

/// Gives the plainest column that loses none of these kinds of value.
NewLayer::Column columnFor(std::string name, unsigned kinds) {
    using enum CellKind;
    const auto areAll = [&](auto... allowed) { return (kinds & ~bitsOf(allowed...)) == 0; };
    if (areAll(Text)) return {std::move(name), "TEXT"};
    if (areAll(Bool)) return {std::move(name), "BOOLEAN"};
    if (areAll(Integer, WideInteger)) return {std::move(name), "INTEGER"};
    if (areAll(Integer, Real)) return {std::move(name), "REAL"};
    return {std::move(name), "TEXT", true};
}

std::string jsonOfCell(const CellHead& head, std::string_view text) {
    std::string json;
    switch (head.kind) {
    case CellKind::Bool: return head.payload != 0 ? "true" : "false";
    case CellKind::Json: return std::string(text);
    case CellKind::Text: appendQuoted(json, text); break;
    case CellKind::Real: appendJsonFloat(json, std::bit_cast<double>(head.payload)); break;
    default: appendInt(json, head.payload);
    }
    return json;
}

/// Binds each packed cell to its column's parameter. The id's column is the last, if it has one.
void bindCells(Statement& insert, const NewLayer& layer, std::string_view cells, bool idsAreKeys) {
    while (!cells.empty()) {
        CellHead head{};
        std::memcpy(&head, cells.data(), sizeof head);
        const std::string_view text =
            cells.substr(sizeof head, head.hasText() ? static_cast<std::size_t>(head.payload) : 0);
        cells.remove_prefix(sizeof head + text.size());
        if (head.field == idField && idsAreKeys) continue;
        const std::size_t column =
            head.field == idField ? layer.columns.size() - 1 : head.field - 1;
        const int parameter = static_cast<int>(column) + NewLayer::fixedColumns + 1;
        if (layer.columns[column].isJson) {
            insert.bindText(parameter, jsonOfCell(head, text));
        } else if (head.kind == CellKind::Text) {
            insert.bindText(parameter, text);
        } else if (head.kind == CellKind::Real) {
            insert.bind(parameter, std::bit_cast<double>(head.payload));
        } else {
            insert.bind(parameter, head.payload);
        }
    }
}

/// Gives the one type that holds all of those, if there is one.
std::optional<GeometryType> typeForAll(unsigned types) {
    using enum GeometryType;
    for (const GeometryType type :
         {Point, LineString, Polygon, MultiPoint, MultiLineString, MultiPolygon, Collection}) {
        if (types == bitsOf(type)) return type;
    }
    if (types == bitsOf(Point, MultiPoint)) return MultiPoint;
    if (types == bitsOf(LineString, MultiLineString)) return MultiLineString;
    if (types == bitsOf(Polygon, MultiPolygon)) return MultiPolygon;
    return std::nullopt;
}

/// Gives out column names that differ by more than letter case, as SQLite demands.
class ColumnNames {
public:
    /// Gives false if it was taken.
    bool take(std::string_view name) { return taken_.insert(asciiLower(name)).second; }

    /// Gives the name itself, or else the name with the first number that makes it free.
    std::string takeLike(const std::string& name) {
        std::string free = name;
        for (int number = 2; !take(free); ++number) free = fmt::format("{}_{}", name, number);
        return free;
    }

private:
    std::set<std::string> taken_;
};

} // namespace

LayerDraft::LayerDraft(sqlite3* db, TableName name)
    : db_(db), name_(std::move(name)), spool_(openSpool()),
      spoolRow_(spool_.get(), "INSERT INTO features VALUES (?, ?, ?)") {}

/// A connection of its own leaves the user's schemas alone, and its file goes when it is closed.
std::unique_ptr<sqlite3, LayerDraft::Close> LayerDraft::openSpool() {
    sqlite3* opened = nullptr;
    const int code =
        sqlite3_open_v2("", &opened, SQLITE_OPEN_READWRITE | SQLITE_OPEN_CREATE, nullptr);
    std::unique_ptr<sqlite3, Close> spool(opened);
    if (code != SQLITE_OK) throw HostError(code & 0xFF, sqlite3_errstr(code));
    execute(opened, "BEGIN");
    execute(opened, "CREATE TABLE features(id, shape, cells)");
    return spool;
}

void LayerDraft::add(Context& context, const Value& item) {
    forEachFeatureIn(context, item, [&](const Value& feature, std::optional<System> system) {
        const Arena::Mark mark = context.arena.mark();
        addFeature(context, feature, system.value_or(System()));
        context.arena.rewind(mark);
    });
}

void LayerDraft::addFeature(Context& context, const Value& feature, System named) {
    cells_.clear();
    spoolRow_.unbind();
    const Value id = memberOf(context, feature, Key("id"));
    addCell(context, idField, id);
    // GDAL takes a negative key for a missing one.
    if (id.is(Kind::Int) && id.integer() >= 0) spoolRow_.bind(1, id.integer());

    const Value properties = memberOf(context, feature, Key("properties"));
    if (properties.is(Kind::Object)) {
        forEachEntry(context, properties, [&](const Value& key, const Value& value) {
            addCell(context, fieldNamed(key.text()), value);
        });
    } else if (!properties.isNull() &&
               !(properties.is(Kind::Array) && childrenOf(properties).atEnd())) {
        fail("a feature's properties must be an object, but found {}", describeValue(properties));
    }

    std::string blob;
    if (const Geometry* shape = readShape(context, memberOf(context, feature, Key("geometry")))) {
        addShape(*shape, shape->system.orElse(named));
        blob = geoPackageBlobOf(*shape, 0);
    }
    spoolRow_.bindBlob(2, blob);
    spoolRow_.bindBlob(3, cells_);
    spoolRow_.run();
    ++count_;
}

void LayerDraft::addShape(const Geometry& shape, System system) {
    systems_.admit(system);
    system_ = countWithShape_ == 0 || system == system_ ? system : System();
    bool hasZ = false;
    bool hasM = false;
    forEachPath(shape, [&](std::span<const Position> path) {
        for (const Position& at : path) {
            hasZ = hasZ || !std::isnan(at.z);
            hasM = hasM || !std::isnan(at.m);
        }
    });
    ++countWithShape_;
    countWithZ_ += hasZ ? 1 : 0;
    countWithM_ += hasM ? 1 : 0;
    shapeTypes_ |= bitsOf(withoutBox(shape).type);
    extent_.include(shape.envelope);
}

std::size_t LayerDraft::fieldNamed(std::string_view name) {
    if (const auto known = fieldsByName_.find(name); known != fieldsByName_.end())
        return known->second;
    if (name.find('\0') != std::string_view::npos)
        fail("a property cannot become a column, since its name has a zero character after '{}'",
             excerpt(name.substr(0, name.find('\0'))));
    requireRoomFor(fields_.size());
    fields_.push_back({std::string(name)});
    return fieldsByName_[std::string(name)] = fields_.size() - 1;
}

void LayerDraft::requireRoomFor(std::size_t columns) const {
    const int room = std::min(sqlite3_limit(db_, SQLITE_LIMIT_COLUMN, -1),
                              sqlite3_limit(db_, SQLITE_LIMIT_VARIABLE_NUMBER, -1)) -
                     NewLayer::fixedColumns;
    if (std::cmp_greater(columns, room))
        fail<Fault::Limit>("the features have more than {} different properties, and SQLite allows "
                           "no more columns; nest some of them in one property",
                           room);
}

void LayerDraft::addCell(Context& context, std::size_t field, const Value& value) {
    if (std::exchange(fields_[field].lastFeature, count_) == count_ || value.isNull()) return;
    CellHead head{0, static_cast<std::uint32_t>(field), cellKindOf(value)};
    fields_[field].kinds |= bitsOf(head.kind);
    std::string json;
    if (head.kind == CellKind::Json) appendJson(context, json, value);
    const std::string_view text = head.kind == CellKind::Text ? value.text() : json;
    head.payload = head.hasText()                ? std::ssize(text)
                   : head.kind == CellKind::Real ? std::bit_cast<std::int64_t>(value.real())
                                                 : value.integer();
    cells_.append(reinterpret_cast<const char*>(&head), sizeof head).append(text);
}

std::int64_t LayerDraft::save(Session& session) {
    const bool hasIds = fields_[idField].kinds != 0;
    const bool idsAreKeys = hasIds && idsCanBeKeys();
    const NewLayer layer = describe(hasIds && !idsAreKeys);
    copyRows(session, layer, createLayer(db_, session, layer), idsAreKeys);
    createRtreeTriggers(db_, layer);
    return count_;
}

bool LayerDraft::idsCanBeKeys() const {
    Statement distinct(spool_.get(), "SELECT count(DISTINCT id) FROM features");
    return distinct.step() && distinct.integer(0) == count_;
}

NewLayer LayerDraft::describe(bool hasIdColumn) const {
    NewLayer layer;
    layer.name = name_;
    // Properties have the first pick, so that each keeps its name if it can.
    ColumnNames names;
    std::vector<std::size_t> clashing;
    for (const Field& field : std::span(fields_).subspan(1)) {
        if (!names.take(field.name)) clashing.push_back(layer.columns.size());
        layer.columns.push_back(columnFor(field.name, field.kinds));
    }
    for (const std::size_t at : clashing)
        layer.columns[at].name = names.takeLike(layer.columns[at].name);
    if (hasIdColumn)
        layer.columns.push_back(columnFor(names.takeLike("id"), fields_[idField].kinds));
    requireRoomFor(layer.columns.size());
    // A key with any other name than these two is read back as a property too.
    layer.keyColumn = names.take("fid") ? "fid" : names.take("id") ? "id" : names.takeLike("fid");
    layer.geometryColumn = names.takeLike("geom");

    const auto presence = [&](std::int64_t count) {
        using enum NewLayer::Presence;
        return count == 0 ? Never : count == countWithShape_ ? Always : Sometimes;
    };
    layer.geometryType = typeForAll(shapeTypes_);
    layer.z = presence(countWithZ_);
    layer.m = presence(countWithM_);
    layer.extent = extent_;
    layer.system = system_.orElse(couldBeDegrees(extent_) ? System::wgs84() : System::undefined());
    return layer;
}

void LayerDraft::copyRows(Session& session, const NewLayer& layer, std::int32_t srsId,
                          bool idsAreKeys) {
    std::string marks;
    for (std::size_t column = 0; column < layer.columns.size(); ++column) marks += ", ?";
    Statement insert(db_, fmt::format("INSERT INTO {} VALUES (?, ?{})", name_.quoted(), marks));
    Statement index(db_,
                    fmt::format("INSERT INTO {} VALUES (?, ?, ?, ?, ?)", layer.rtree().quoted()));
    Workspace workspace(session);
    std::int64_t number = 0;
    for (Statement rows(spool_.get(), "SELECT id, shape, cells FROM features"); rows.step();) {
        session.checkTime();
        const std::int64_t key = idsAreKeys ? rows.integer(0) : ++number;
        insert.unbind();
        insert.bind(1, key);
        std::string blob;
        if (const std::string_view spooled = bytesOf(rows.value(1)); !spooled.empty()) {
            Context& context = workspace.restart(spooled.size());
            Geometry& shape = readGeometryBlob(context, spooled);
            const GeometryType type = layer.geometryType.value_or(shape.type);
            blob = geoPackageBlobOf(
                type == shape.type ? shape : makeComposite(context, type, {&shape, 1}), srsId);
            insert.bindBlob(2, blob);
            const Envelope& box = shape.envelope;
            int parameter = 1;
            index.bind(parameter, key);
            for (const double edge : {box.minX, box.maxX, box.minY, box.maxY})
                index.bind(++parameter, edge);
            index.run();
        }
        bindCells(insert, layer, bytesOf(rows.value(2)), idsAreKeys);
        insert.run();
    }
}

} // namespace simfil::sql
