#include "sql/geopackage/feature.hpp"

#include "eval/geometry/blob.hpp"
#include "eval/geometry/geojson.hpp"
#include "eval/geometry/system_label.hpp"
#include "eval/operations/json_writer.hpp"
#include "eval/operations/text.hpp"

namespace simfil::sql {
namespace {

constexpr Geometry noGeometry;

/// If the blob holds JSON, it is left loaded.
bool holdsJson(Input& input, std::string_view blob) {
    try {
        if (!input.load(blob, Input::Storage::Blob, Input::Lifetime::Copied)) return false;
        input.checkWhole();
        return input.geometry() == nullptr;
    } catch (const Error& error) {
        if (error.fault() != Fault::Document) throw;
        return false;
    }
}

/// GeoJSON puts a height of 0 before such a measure.
bool hasMeasureAlone(const Geometry& geometry) {
    if (geometry.positions.empty())
        return geometry.partCount > 0 && hasMeasureAlone(*geometry.firstPart);
    return std::isnan(geometry.positions[0].z) && !std::isnan(geometry.positions[0].m);
}

} // namespace

Feature::Feature(Session& session, const Layer& layer, LayerCursor& cursor)
    : layer_(layer), cursor_(cursor), systemName_(labelFor(layer.system)), workspace_(session),
      view_(fieldsOf(layer), *this), cells_(layer.properties.size() + 1) {}

std::vector<RowView::Field> Feature::fieldsOf(const Layer& layer) {
    using enum RowView::Field::Role;
    std::vector<RowView::Field> fields{
        {"", Object}, {"type"}, {"id"}, {"properties", Object, layer.properties.size()}};
    for (const Layer::Property& property : layer.properties)
        fields.push_back(
            {property.name, property.meaning == Layer::Property::Meaning::Json ? MayNest : Scalar});
    fields.push_back({"geometry", MayNest});
    if (!labelFor(layer.system).empty()) fields.push_back({"crs"});
    fields[RootField].extent = fields.size() - 1;
    return fields;
}

void Feature::moveOn(Budget* budget) {
    ++row_;
    budget_ = budget;
    geometry_ = nullptr;
    text_.clear();
    workspace_.restart(0);
}

Document& Feature::document() {
    document_.open(view_);
    return document_;
}

Error Feature::blamed(const Error& error) const {
    return error.within(
        fmt::format("feature {} of layer '{}'", cursor_.id(), excerpt(layer_.name.table)));
}

HostValue Feature::stored(std::size_t column) {
    const HostValue source = cursor_.value(column);
    workspace_.budget.allowFor(source.bytes.size());
    // A blob of coordinates is about a third as long as their text.
    if (budget_ != nullptr) budget_->allowFor(source.bytes.size() * 3);
    return source;
}

Input& Feature::inputOf(Cell& cell) {
    if (!cell.json) cell.json = std::make_unique<Input>(workspace_.context.session, false);
    return *cell.json;
}

const Value& Feature::property(std::size_t column) {
    Cell& cell = cells_[column];
    if (cell.row != row_) {
        cell.value = readProperty(column);
        cell.row = row_;
    }
    return cell.value;
}

Value Feature::readProperty(std::size_t column) {
    using enum Layer::Property::Meaning;
    const auto& [name, meaning] = layer_.properties[column];
    const HostValue source = stored(column);
    Context& context = workspace_.context;
    Cell& cell = cells_[column];
    if (source.type == HostValue::Type::Blob) {
        if (meaning == Json && holdsJson(inputOf(cell), source.bytes))
            return cell.json->root(context);
        return Value::ofString(textOf(context, Value::ofBytes(source.bytes)));
    }
    if (source.type == HostValue::Type::Text) {
        if (findInvalidUtf8(source.bytes) != std::string_view::npos)
            fail<Fault::Document>("the text in column '{}' is not valid UTF-8", excerpt(name));
        // Text that is not the JSON that its column promises stays text.
        return meaning == Json && !inputOf(cell).check(source.bytes)
                   ? cell.json->root(context)
                   : Value::ofString(source.bytes);
    }
    return meaning == Boolean && source.number.isNumber() ? Value::ofBool(source.number.real() != 0)
                                                          : source.number;
}

const Geometry& Feature::geometry() {
    if (geometry_ != nullptr) return *geometry_;
    const HostValue source = stored(layer_.properties.size());
    if (source.type == HostValue::Type::Null) return *(geometry_ = &noGeometry);
    if (source.type != HostValue::Type::Blob || !isGeometryBlob(source.bytes))
        fail<Fault::Document>("column '{}' holds no geometry blob", excerpt(layer_.geometryColumn));
    Geometry& read = readGeometryBlob(workspace_.context, source.bytes);
    read.system = layer_.system;
    return *(geometry_ = &read);
}

/// GDAL cannot read a point without coordinates, and writes null for one itself.
bool Feature::hasNoGeometry() {
    return geometry().isEmpty() && geometry().type == GeometryType::Point;
}

void Feature::appendGeometry(std::string& out) {
    if (hasNoGeometry()) {
        out += "null";
    } else {
        appendGeoJson(workspace_.context, out, geometry().declaredIn({}));
    }
}

const std::string& Feature::text() {
    if (!text_.empty()) return text_;
    try {
        appendInt(text_ = R"({"type":"Feature","id":)", cursor_.id());
        text_ += R"(,"properties":{)";
        for (std::size_t column = 0; column < layer_.properties.size(); ++column) {
            if (column > 0) text_ += ',';
            appendQuoted(text_, layer_.properties[column].name);
            appendJson(workspace_.context, text_ += ':', property(column));
        }
        appendGeometry(text_ += R"(},"geometry":)");
        if (!systemName_.empty()) appendQuoted(text_ += R"(,"crs":)", systemName_);
        return text_ += '}';
    } catch (const Error& error) {
        text_.clear();
        throw blamed(error);
    }
}

Kind Feature::containerKind(std::size_t field) {
    if (field == geometryField()) return hasNoGeometry() ? Kind::Null : Kind::Object;
    const Value& value = property(field - FirstProperty);
    return value.isContainer() ? value.kind() : Kind::Null;
}

Value Feature::scalar(std::size_t field) {
    if (field == TypeField) return Value::ofString("Feature");
    if (field == IdField) return Value::ofInt(cursor_.id());
    if (field < geometryField()) return property(field - FirstProperty);
    return field == geometryField() ? Value() : Value::ofString(systemName_);
}

const Document& Feature::nested(std::size_t field) {
    Cell& cell = cells_[field - FirstProperty];
    if (field == geometryField() && cell.row != row_) {
        std::string json;
        appendGeometry(json);
        inputOf(cell).load(json, Input::Storage::Text, Input::Lifetime::Copied);
        cell.row = row_;
    }
    return cell.json->document();
}

const Geometry* Feature::geometry(std::size_t field) {
    return (field == RootField || field == geometryField()) && !hasMeasureAlone(geometry())
               ? &geometry()
               : nullptr;
}

} // namespace simfil::sql
