#include "sql/geopackage/feature_reader.hpp"

#include "eval/geometry/blob.hpp"
#include "eval/geometry/geojson.hpp"
#include "eval/operations/json_writer.hpp"
#include "eval/operations/text.hpp"

namespace simfil::sql {
namespace {

enum ResultColumn : std::uint8_t { IdColumn, GeometryColumn, FirstPropertyColumn };

constexpr std::size_t mostSearchBoxes = 32;

/// The R-tree holds 32-bit floats, and not every writer rounds them outwards.
double outwards(double edge, double direction) {
    return edge + (direction * ((std::abs(edge) * 1e-6) + 1e-30));
}

} // namespace

FeatureReader::FeatureReader(Connection& connection, Layer layer)
    : db_(connection.db()), layer_(std::move(layer)), workspace_(connection.session()),
      nested_(connection.session(), false) {}

std::string FeatureReader::column(const std::string& name) {
    return name.empty() ? "NULL" : "t." + quoteIdentifier(name);
}

void FeatureReader::prepare(const std::string& condition) {
    position_ = 0;
    if (rows_ && condition_ == condition) return rows_->reset();
    rows_.reset();
    condition_ = condition;
    std::string sql =
        fmt::format("SELECT {}, {}", column(layer_.idColumn), column(layer_.geometryColumn));
    for (const Layer::Property& property : layer_.properties) {
        sql += ", t." + quoteIdentifier(property.name);
    }
    sql += fmt::format(" FROM {} t WHERE {}", layer_.name.quoted(), condition);
    // A view keeps its own order, unless an R-tree could upset it.
    if (!layer_.idColumn.empty() && (!layer_.isView || !layer_.rtree.empty())) sql += " ORDER BY 1";
    rows_ = std::make_unique<Statement>(db_, sql);
}

void FeatureReader::scanAll(const ColumnTests& tests) {
    if (!tests.sql().empty()) {
        // As a subquery it is free of the order of ids, which would keep SQLite from using an
        // index.
        prepare(fmt::format("{0} IN (SELECT {0} FROM {1} t WHERE {2})", column(layer_.idColumn),
                            layer_.name.quoted(), tests.sql()));
        tests.bindTo(*rows_);
        return;
    }
    // The bound keeps a statement that inserts into the layer from reading its own rows for ever.
    const bool hasKey = !layer_.idColumn.empty() && !layer_.isView;
    prepare(hasKey ? fmt::format("coalesce({0} <= (SELECT max({0}) FROM {1} t), 1)",
                                 column(layer_.idColumn), layer_.name.quoted())
                   : "1");
}

void FeatureReader::scanId(std::int64_t id) {
    prepare(column(layer_.idColumn) + " = ?");
    rows_->bind(1, id);
}

void FeatureReader::scanBoxes(std::vector<Envelope> boxes, const ColumnTests& tests) {
    if (boxes.size() > mostSearchBoxes) {
        for (const Envelope& box : boxes) boxes[0].include(box);
        boxes.resize(1);
    }
    std::string lookups;
    for (std::size_t i = 0; i < boxes.size(); ++i) {
        lookups += fmt::format(
            "{}SELECT id FROM {} WHERE maxx >= ? AND maxy >= ? AND minx <= ? AND miny <= ?",
            i == 0 ? "" : " UNION ALL ", layer_.rtree);
    }
    // The plus keeps SQLite from preferring a column's index to the R-tree.
    const std::string columns = tests.sql().empty() ? "" : fmt::format("+{} AND ", tests.sql());
    prepare(fmt::format("{}{} IN ({})", columns, column(layer_.idColumn), lookups));
    int index = tests.bindTo(*rows_);
    for (const Envelope& box : boxes) {
        for (const double edge : {outwards(box.minX, -1), outwards(box.minY, -1),
                                  outwards(box.maxX, 1), outwards(box.maxY, 1)}) {
            rows_->bind(++index, edge);
        }
    }
}

bool FeatureReader::next() {
    feature_.clear();
    ++position_;
    return rows_->step();
}

std::int64_t FeatureReader::id() const {
    if (layer_.idColumn.empty()) return position_;
    if (sqlite3_value_type(rows_->value(IdColumn)) != SQLITE_INTEGER) {
        fail<Fault::Usage>("the key '{}' of layer '{}' is not an integer in row {} of the scan",
                           excerpt(layer_.idColumn), excerpt(layer_.name.table), position_);
    }
    return rows_->integer(IdColumn);
}

const std::string& FeatureReader::feature() {
    if (!feature_.empty()) return feature_;
    try {
        appendInt(feature_ = R"({"type":"Feature","id":)", id());
        feature_ += R"(,"properties":{)";
        int column = FirstPropertyColumn;
        for (const Layer::Property& property : layer_.properties) {
            if (column > FirstPropertyColumn) feature_ += ',';
            appendQuoted(feature_, property.name);
            feature_ += ':';
            appendProperty(property, rows_->value(column++));
        }
        feature_ += R"(},"geometry":)";
        appendGeometry(rows_->value(GeometryColumn));
        return feature_ += '}';
    } catch (const Error& error) {
        feature_.clear();
        throw error.within(
            fmt::format("feature {} of layer '{}'", id(), excerpt(layer_.name.table)));
    }
}

bool FeatureReader::holdsJson(std::string_view blob) {
    try {
        if (!nested_.load(blob, Input::Storage::Blob, Input::Lifetime::Copied)) return false;
        nested_.checkWhole();
        return nested_.geometry() == nullptr;
    } catch (const Error& error) {
        if (error.fault() != Fault::Document) throw;
        return false;
    }
}

void FeatureReader::appendProperty(const Layer::Property& property, sqlite3_value* stored) {
    using enum Layer::Property::Meaning;
    const HostValue source = hostValueOf(stored);
    Context& context = workspace_.restart(source.bytes.size());
    Value value = source.number;
    if (source.type == HostValue::Type::Blob) {
        value = property.meaning == Json && holdsJson(source.bytes) ? nested_.root(context)
                                                                    : Value::ofBytes(source.bytes);
    } else if (source.type == HostValue::Type::Text) {
        if (findInvalidUtf8(source.bytes) != std::string_view::npos) {
            fail<Fault::Document>("the text in column '{}' is not valid UTF-8",
                                  excerpt(property.name));
        }
        // Text that is not the JSON that its column promises stays text.
        value = property.meaning == Json && !nested_.check(source.bytes)
                    ? nested_.root(context)
                    : Value::ofString(source.bytes);
    } else if (property.meaning == Boolean && value.isNumber()) {
        value = Value::ofBool(value.real() != 0);
    }
    appendJson(context, feature_, value);
}

void FeatureReader::appendGeometry(sqlite3_value* stored) {
    const HostValue source = hostValueOf(stored);
    if (source.type == HostValue::Type::Null) {
        feature_ += "null";
        return;
    }
    if (source.type != HostValue::Type::Blob || !isGeometryBlob(source.bytes)) {
        fail<Fault::Document>("column '{}' holds no geometry blob", excerpt(layer_.geometryColumn));
    }
    Context& context = workspace_.restart(source.bytes.size());
    const Geometry& geometry = readGeometryBlob(context, source.bytes);
    // GDAL cannot read a point without coordinates, and writes null for one itself.
    if (geometry.isEmpty() && geometry.type == GeometryType::Point) {
        feature_ += "null";
    } else {
        appendGeoJson(context, feature_, geometry);
    }
}

} // namespace simfil::sql
