#pragma once

#include "eval/documents/input.hpp"
#include "sql/geopackage/layer_cursor.hpp"

namespace simfil::sql {

/// The row at a layer's cursor as a GeoJSON Feature: a document for the VM, or text for SQL.
///
/// `row_` counts the calls of `moveOn`. The cells, `geometry_` and `text_` are filled when they are
/// first asked for, and hold for that row only.
class Feature final : private RowCells {
public:
    Feature(Session& session, const Layer& layer, LayerCursor& cursor);

    /// Call for each row. The budget, if any, grows by the bytes that are read.
    void moveOn(Budget* budget = nullptr);

    Document& document();
    /// The geometry is in the layer's system, and may be empty.
    const Geometry& geometry();
    /// The text is valid until the next row.
    const std::string& text();

    /// Gives the error, with the feature and the layer before it.
    [[nodiscard]] Error blamed(const Error& error) const;

private:
    enum FieldNumber : std::uint8_t {
        RootField,
        TypeField,
        IdField,
        PropertiesField,
        FirstProperty
    };

    /// The value of one column, which holds only while `row` is the present row.
    struct Cell {
        /// The number of the row that it was read in.
        std::uint64_t row = 0;
        Value value;
        /// This holds the document of a JSON column, or the geometry's GeoJSON.
        std::unique_ptr<Input> json;
    };

    static std::vector<RowView::Field> fieldsOf(const Layer& layer);
    [[nodiscard]] std::size_t geometryField() const {
        return FirstProperty + layer_.properties.size();
    }
    HostValue stored(std::size_t column);
    Input& inputOf(Cell& cell);
    const Value& property(std::size_t column);
    Value readProperty(std::size_t column);
    [[nodiscard]] bool hasNoGeometry();
    void appendGeometry(std::string& out);

    Kind containerKind(std::size_t field) override;
    Value scalar(std::size_t field) override;
    const Document& nested(std::size_t field) override;
    const Geometry* geometry(std::size_t field) override;

    const Layer& layer_;
    LayerCursor& cursor_;
    std::string systemName_;
    Workspace workspace_;
    RowView view_;
    Document document_{true};
    /// Each column has a cell.
    std::vector<Cell> cells_;
    std::uint64_t row_ = 0;
    Budget* budget_ = nullptr;
    const Geometry* geometry_ = nullptr;
    std::string text_;
};

} // namespace simfil::sql
