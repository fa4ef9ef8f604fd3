#include "eval/output/edited_text.hpp"

#include "eval/documents/document.hpp"
#include "eval/operations/json_writer.hpp"

namespace simfil {
namespace {

class TextEditor {
public:
    TextEditor(Context& context, std::span<const NodeId> nodes, const Replacement& replacement)
        : context_(context), document_(*context.document), view_(document_.text()),
          source_(document_.bytes()), nodes_(nodes), replacement_(replacement) {}

    std::string edit() {
        // With room for slightly longer values, since growing would copy all.
        out_.reserve(source_.size() + (replacement_ ? 16 * nodes_.size() : 0));
        if (nodes_[0] == 0) {
            replace(0);
        } else {
            editInside(0);
        }
        return std::move(out_.append(source_.substr(copied_)));
    }

private:
    void skipTo(NodeId node) {
        while (!nodes_.empty() && nodes_[0] < node) nodes_ = nodes_.subspan(1);
    }

    /// Copies all before the range, and passes over it.
    void leaveOut(ByteRange range) {
        out_.append(source_.substr(copied_, range.begin - copied_));
        copied_ = range.end;
    }

    [[gnu::noinline]] void replace(NodeId node) {
        leaveOut(view_.bytesOf(node));
        const Arena::Mark mark = context_.arena.mark();
        appendJson(context_, out_, replacement_(document_.read(context_, node)),
                   NumberStyle::Verbatim);
        context_.arena.rewind(mark);
    }

    /// Of the object's members that are among the nodes; sorted.
    [[gnu::noinline]] std::span<const std::string_view> chosenNames(NodeId object) {
        const auto forEachChosen = [&](const auto& visit) {
            auto next = nodes_.begin();
            for (Cursor cursor = view_.children(object); !cursor.atEnd() && next != nodes_.end();) {
                const Entry entry = view_.take(cursor, true);
                if (*next < entry.value) next = std::lower_bound(next, nodes_.end(), entry.value);
                if (next != nodes_.end() && *next == entry.value) visit(entry.start);
            }
        };
        std::size_t count = 0;
        forEachChosen([&](NodeId) { ++count; });
        const auto names = context_.arena.allocateArray<std::string_view>(count);
        auto name = names.begin();
        if (count > 0) forEachChosen([&](NodeId key) { *name++ = view_.key(context_, key); });
        std::ranges::sort(names);
        return names;
    }

    void editInside(NodeId container) {
        const bool isObject = view_.containerKind(container) == Kind::Object;
        const Arena::Mark mark = context_.arena.mark();
        const auto names = isObject ? chosenNames(container) : std::span<const std::string_view>();
        NodeId lastKept = noNode;
        // The first of the children that are being removed, and the last.
        NodeId runStart = noNode;
        NodeId runEnd = noNode;
        for (Cursor cursor = view_.children(container); !cursor.atEnd();) {
            context_.budget.spend(1);
            const Entry entry = view_.take(cursor, isObject);
            skipTo(entry.value);
            const bool isChosen =
                isObject ? !names.empty() &&
                               std::ranges::binary_search(names, view_.key(context_, entry.start))
                         : !nodes_.empty() && nodes_[0] == entry.value;
            if (isChosen && !replacement_) {
                runStart = std::min(runStart, entry.start);
                runEnd = entry.value;
                continue;
            }
            // A run takes the commas after it with it, but the last one takes those before it.
            if (runStart != noNode)
                leaveOut({view_.bytesOf(runStart).begin, view_.bytesOf(entry.start).begin});
            runStart = noNode;
            lastKept = entry.value;
            if (isChosen) {
                replace(entry.value);
            } else if (!nodes_.empty() && nodes_[0] < cursor.position) {
                editInside(entry.value);
            }
        }
        if (runStart != noNode) {
            leaveOut(
                {lastKept != noNode ? view_.bytesOf(lastKept).end : view_.bytesOf(runStart).begin,
                 view_.bytesOf(runEnd).end});
        }
        context_.arena.rewind(mark);
    }

    Context& context_;
    Document& document_;
    const TextView& view_;
    std::string_view source_;
    /// Rising; those that are not passed yet.
    std::span<const NodeId> nodes_;
    const Replacement& replacement_;
    std::string out_;
    std::size_t copied_ = 0;
};

} // namespace

std::string editedText(Context& context, std::vector<NodeId> nodes,
                       const Replacement& replacement) {
    if (nodes.empty()) return std::string(context.document->bytes());
    if (!std::ranges::is_sorted(nodes)) std::ranges::sort(nodes);
    return TextEditor(context, nodes, replacement).edit();
}

} // namespace simfil
