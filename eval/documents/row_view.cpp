// Out of line, to keep the steps through text and JSONB short.
#include "eval/documents/row_view.hpp"

#include "eval/documents/document.hpp"

#include <numeric>

namespace simfil {

RowView::RowView(std::vector<Field> fields, RowCells& cells)
    : fields_(std::move(fields)), starts_{0}, owners_(fields_.size()), byName_(fields_.size()),
      cells_(cells) {
    const auto nesting =
        static_cast<std::size_t>(std::ranges::count(fields_, Field::Role::MayNest, &Field::role));
    const std::size_t room =
        (Value::largestSize - (2 * fields_.size())) / std::max<std::size_t>(nesting, 1);
    for (const Field& field : fields_) {
        const std::size_t own =
            (starts_.size() == 1 ? 1 : 2) + (field.role == Field::Role::MayNest ? room : 0);
        starts_.push_back(starts_.back() + static_cast<NodeId>(own));
    }
    for (std::size_t owner = 0; owner < fields_.size(); ++owner) {
        for (std::size_t field = owner + 1; field < siblingOf(owner); field = siblingOf(field))
            owners_[field] = owner;
    }
    std::iota(byName_.begin(), byName_.end(), 0);
    std::ranges::sort(byName_, {}, [&](std::size_t field) { return sortKeyOf(field); });
}

NodeId RowView::lookUp(std::size_t field, std::string_view name) const {
    const auto found =
        std::ranges::lower_bound(byName_, SortKey(owners_[field], name, field), {},
                                 [&](std::size_t other) { return sortKeyOf(other); });
    const bool isThere =
        found != byName_.end() && owners_[*found] == owners_[field] && fields_[*found].name == name;
    return isThere ? valueOf(*found) : noNode;
}

std::size_t RowView::fieldOf(NodeId node) const {
    return node == 0 ? 0
                     : static_cast<std::size_t>(std::ranges::upper_bound(starts_, node) -
                                                starts_.begin()) -
                           1;
}

/// The function receives the view of the cell's document, and what its node numbers start from.
template <typename Function>
auto RowView::inCell(std::size_t field, const Function& function) const {
    const Document& nested = cells_.nested(field);
    const NodeId base = valueOf(field);
    return nested.visitBytes([&](const auto& view) {
        if (view.children(0).end + 2 >= starts_[field + 1] - base)
            fail<Fault::Limit>("'{}' is too large for a row with so many JSON columns",
                               excerpt(fields_[field].name));
        return function(view, base);
    });
}

[[gnu::noinline]] Kind RowView::containerKind(NodeId node) const {
    const std::size_t field = fieldOf(node);
    if (node > valueOf(field))
        return inCell(
            field, [&](const auto& view, NodeId base) { return view.containerKind(node - base); });
    switch (fields_[field].role) {
    case Field::Role::Object: return Kind::Object;
    case Field::Role::Scalar: return Kind::Null;
    default: return cells_.containerKind(field);
    }
}

[[gnu::noinline]] Cursor RowView::children(NodeId container) const {
    const std::size_t field = fieldOf(container);
    if (fields_[field].role == Field::Role::Object)
        return {starts_[field + 1], starts_[siblingOf(field)]};
    return inCell(field, [&](const auto& view, NodeId base) {
        const Cursor inner = view.children(container - base);
        return Cursor{inner.position + base, inner.end + base};
    });
}

[[gnu::noinline]] Entry RowView::take(Cursor& cursor, bool isObject) const {
    const std::size_t field = fieldOf(cursor.position);
    if (cursor.position == starts_[field]) {
        cursor.position = starts_[siblingOf(field)];
        return {starts_[field], valueOf(field)};
    }
    return inCell(field, [&](const auto& view, NodeId base) {
        Cursor inner{cursor.position - base, cursor.end - base};
        const Entry entry = view.take(inner, isObject);
        cursor.position = inner.position + base;
        return Entry{entry.start + base, entry.value + base};
    });
}

[[gnu::noinline]] Value RowView::scalar(Context& context, NodeId node) const {
    const std::size_t field = fieldOf(node);
    if (node == valueOf(field)) return cells_.scalar(field);
    return inCell(field,
                  [&](const auto& view, NodeId base) { return view.scalar(context, node - base); });
}

[[gnu::noinline]] std::string_view RowView::key(Context& context, NodeId node) const {
    const std::size_t field = fieldOf(node);
    if (node == starts_[field]) return fields_[field].name;
    return inCell(field,
                  [&](const auto& view, NodeId base) { return view.key(context, node - base); });
}

[[gnu::noinline]] NodeId RowView::findKey(Context& context, Cursor& cursor, const Key& name,
                                          std::size_t most) const {
    if (cursor.atEnd()) return noNode;
    std::size_t field = fieldOf(cursor.position);
    if (cursor.position != starts_[field]) {
        return inCell(field, [&](const auto& view, NodeId base) {
            Cursor inner{cursor.position - base, cursor.end - base};
            const NodeId found = view.findKey(context, inner, name, most);
            cursor.position = inner.position + base;
            return found == noNode ? noNode : found + base;
        });
    }
    // Names are indexed, so the search goes to the end whatever was asked.
    cursor.position = cursor.end;
    constexpr int mostScannedFields = 16;
    for (int scanned = 0; starts_[field] < cursor.end; field = siblingOf(field)) {
        if (name.equals(fields_[field].name)) return valueOf(field);
        if (++scanned == mostScannedFields) {
            context.budget.spend(8);
            return lookUp(field, name.text);
        }
    }
    return noNode;
}

[[gnu::noinline]] Value RowView::shortDecimal(NodeId node) const {
    const std::size_t field = fieldOf(node);
    if (node == valueOf(field)) return {};
    return inCell(field,
                  [&](const auto& view, NodeId base) { return view.shortDecimal(node - base); });
}

[[gnu::noinline]] std::string_view RowView::numberText(NodeId node) const {
    const std::size_t field = fieldOf(node);
    if (node == valueOf(field)) return {};
    return inCell(field,
                  [&](const auto& view, NodeId base) { return view.numberText(node - base); });
}

const Geometry* RowView::geometryAt(NodeId node) const {
    const std::size_t field = fieldOf(node);
    return node == valueOf(field) ? cells_.geometry(field) : nullptr;
}

} // namespace simfil
