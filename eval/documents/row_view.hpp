#pragma once

#include "eval/documents/nodes.hpp"
#include "eval/values/context.hpp"

#include <tuple>
#include <vector>

namespace simfil {

/// The values of one row of a table, by the number of their field. Each is read when it is first
/// asked for, and lasts until the next row.
class RowCells {
public:
    virtual ~RowCells() = default;

    /// Gives Kind::Null for every scalar.
    virtual Kind containerKind(std::size_t field) = 0;
    virtual Value scalar(std::size_t field) = 0;
    /// The field must hold a container.
    virtual const Document& nested(std::size_t field) = 0;
    /// Gives null unless the field stands for a geometry that is at hand without its GeoJSON.
    virtual const Geometry* geometry(std::size_t field) = 0;
};

/// A row as a document: objects with fixed members, whose values are cells. Each field has a range
/// of node numbers: its key, its value, and then the nodes of any document in its cell.
class RowView {
public:
    /// One node of the fixed outline that all rows share.
    struct Field {
        enum class Role : std::uint8_t { Object, Scalar, MayNest };

        std::string name;
        Role role = Role::Scalar;
        /// For an object, this many of the fields after it lie inside it.
        std::size_t extent = 0;
    };

    /// The fields must be in document order, from the root.
    RowView(std::vector<Field> fields, RowCells& cells);

    [[nodiscard]] Kind containerKind(NodeId node) const;
    [[nodiscard]] Cursor children(NodeId container) const;
    Entry take(Cursor& cursor, bool isObject) const;
    [[nodiscard]] Value scalar(Context& context, NodeId node) const;
    [[nodiscard]] std::string_view key(Context& context, NodeId node) const;
    NodeId findKey(Context& context, Cursor& cursor, const Key& name, std::size_t most) const;
    [[nodiscard]] Value shortDecimal(NodeId node) const;
    [[nodiscard]] std::string_view numberText(NodeId node) const;

    [[nodiscard]] const Geometry* geometryAt(NodeId node) const;

private:
    [[nodiscard]] std::size_t fieldOf(NodeId node) const;
    [[nodiscard]] NodeId valueOf(std::size_t field) const {
        return field == 0 ? 0 : starts_[field] + 1;
    }
    [[nodiscard]] std::size_t siblingOf(std::size_t field) const {
        return field + 1 + fields_[field].extent;
    }
    using SortKey = std::tuple<std::size_t, std::string_view, std::size_t>;
    [[nodiscard]] SortKey sortKeyOf(std::size_t field) const {
        return {owners_[field], fields_[field].name, field};
    }
    /// Searches the field and its later siblings.
    [[nodiscard]] NodeId lookUp(std::size_t field, std::string_view name) const;
    template <typename Function>
    auto inCell(std::size_t field, const Function& function) const;

    std::vector<Field> fields_;
    /// The first node of each field, and the end of the last.
    std::vector<NodeId> starts_;
    /// Tells for each field the object that it lies in.
    std::vector<std::size_t> owners_;
    /// Lists the fields by their owner, then by their name, then in document order.
    std::vector<std::size_t> byName_;
    RowCells& cells_;
};

} // namespace simfil
