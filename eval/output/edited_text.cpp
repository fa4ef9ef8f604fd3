#include "eval/output/edited_text.hpp"

#include "eval/documents/document.hpp"
#include "eval/operations/json_writer.hpp"
#include "eval/operations/missing_member.hpp"
#include "eval/operations/text.hpp"
#include "eval/output/text_gap.hpp"

#include <ranges>

namespace simfil {
namespace {

using NewMembers = EditedPlaces::NewMembers;

/// How the members of an object are laid out.
struct MemberLayout {
    /// The line break and the indentation before each; empty if they share a line.
    std::string lineStart;
    /// What each level adds to that; empty if it cannot be told.
    std::string indent;
    std::string_view colon = ":";
    /// What follows a comma where they share a line.
    std::string_view space;
};

/// Copies the source from start to end, leaving out and putting in as it goes.
class TextEditor {
public:
    TextEditor(Context& context, const EditedPlaces& places, const Replacement& replacement,
               std::optional<std::string_view> original)
        : context_(context), document_(*context.document), view_(document_.text()),
          source_(original.value_or(document_.bytes())), nodes_(places.nodes),
          additions_(places.additions), replacement_(replacement) {
        std::string ignored;
        if (original) rewriteAsStrictJson(context.session, source_, ignored, &originalTokens_);
    }

    std::string edit() {
        // This leaves room for slightly longer values, since growing would copy all.
        out_.reserve(source_.size() + (replacement_ ? 16 * nodes_.size() : 0));
        if (!nodes_.empty() && nodes_[0] == 0) {
            replace(0);
        } else {
            editInside(0);
        }
        return std::move(out_.append(source_.substr(copied_)));
    }

private:
    [[nodiscard]] ByteRange bytesOf(NodeId node) const {
        if (originalTokens_.empty()) return view_.bytesOf(node);
        const NodeId last =
            view_.containerKind(node) == Kind::Null ? node : view_.children(node).end;
        return {originalTokens_[node].begin, originalTokens_[last].end};
    }

    [[nodiscard]] std::string_view between(std::size_t begin, std::size_t end) const {
        return source_.substr(begin, end - begin);
    }

    /// Tells whether something is to be done in the container that starts at one node and ends
    /// before the other.
    [[nodiscard]] bool hasWorkIn(NodeId begin, NodeId end) const {
        if (!nodes_.empty() && nodes_[0] < end) return true;
        const auto addition = additions_.lower_bound(begin);
        return addition != additions_.end() && addition->first < end;
    }

    void skipTo(NodeId node) {
        while (!nodes_.empty() && nodes_[0] < node) nodes_ = nodes_.subspan(1);
    }

    /// Copies all before the range, and passes over it.
    void leaveOut(ByteRange range) {
        out_.append(source_.substr(copied_, range.begin - copied_));
        copied_ = range.end;
    }

    [[gnu::noinline]] void replace(NodeId node) {
        leaveOut(bytesOf(node));
        const Arena::Mark mark = context_.arena.mark();
        const Value old = document_.read(context_, node);
        const Value value = replacement_(old);
        const Destination place =
            value.isScalar() ? Destination() : Destination::inPlaceOf(context_, old);
        if (value.isLocated() && !originalTokens_.empty()) {
            const std::size_t start = out_.size();
            out_ += between(bytesOf(value.node()).begin, bytesOf(value.node()).end);
            // They go first, since the object may end in a comma or a comment.
            const std::string members =
                value.is(Kind::Object) ? place.membersFor(context_, value) : "";
            if (!members.empty()) out_.insert(start + 1, members.substr(1) + ',');
        } else {
            appendJson(context_, out_, value, NumberStyle::Verbatim, place);
        }
        context_.arena.rewind(mark);
    }

    /// Gives the sorted names of the object's members that are among the nodes.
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
        // The children from the first that is being removed.
        std::optional<Cursor> run;
        for (Cursor cursor = view_.children(container); !cursor.atEnd();) {
            context_.budget.spend(1);
            const Entry entry = view_.take(cursor, isObject);
            skipTo(entry.value);
            const bool isChosen =
                isObject ? !names.empty() &&
                               std::ranges::binary_search(names, view_.key(context_, entry.start))
                         : !nodes_.empty() && nodes_[0] == entry.value;
            if (isChosen && !replacement_) {
                if (!run) run = Cursor{entry.start, cursor.end};
                continue;
            }
            if (run) removeBefore({run->position, entry.start}, isObject);
            run.reset();
            lastKept = entry.value;
            if (isChosen) {
                replace(entry.value);
            } else if (hasWorkIn(entry.value, cursor.position)) {
                editInside(entry.value);
            }
        }
        if (run) removeLast(container, *run, lastKept);
        if (const auto added = additions_.find(container); added != additions_.end())
            addMembers(container, added->second);
        context_.arena.rewind(mark);
    }

    /// Children that a kept one follows take the commas after them along.
    [[gnu::noinline]] void removeBefore(Cursor run, bool isObject) {
        while (!run.atEnd()) {
            const Entry entry = view_.take(run, isObject);
            const std::uint32_t next = bytesOf(run.position).begin;
            leaveOut({bytesOf(entry.start).begin, next});
            out_ += TextGap(between(bytesOf(entry.value).end, next)).afterRemoval();
        }
    }

    /// The last children take the commas before them along. A comma after them all stays, if there
    /// is a child left for it to follow.
    [[gnu::noinline]] void removeLast(NodeId container, Cursor run, NodeId lastKept) {
        const bool isObject = view_.containerKind(container) == Kind::Object;
        const std::uint32_t closing = bytesOf(container).end - 1;
        std::uint32_t end =
            lastKept != noNode ? bytesOf(lastKept).end : bytesOf(run.position).begin;
        std::string comments;
        while (!run.atEnd()) {
            const Entry entry = view_.take(run, isObject);
            leaveOut({end, bytesOf(entry.value).end});
            const TextGap before(between(end, bytesOf(entry.start).begin));
            end = bytesOf(entry.value).end;
            if (!before.hasComment()) continue;
            comments += before.beforeRemoval(
                run.atEnd() ? between(end, closing) : nextCommentGap(run, end, closing, isObject));
        }
        const TextGap after(between(end, closing));
        if (after.hasComma() && lastKept != noNode) out_ += ',';
        leaveOut({end, closing});
        out_.append(comments).append(after.withoutComma());
    }

    /// Gives the next gap that is going to stay, among those from `end` on.
    [[nodiscard]] std::string_view nextCommentGap(Cursor rest, std::uint32_t end,
                                                  std::uint32_t closing, bool isObject) const {
        while (!rest.atEnd()) {
            const Entry entry = view_.take(rest, isObject);
            const std::string_view gap = between(end, bytesOf(entry.start).begin);
            if (TextGap(gap).hasComment()) return gap;
            end = bytesOf(entry.value).end;
        }
        return between(end, closing);
    }

    /// New members come last, and look like the one before them.
    [[gnu::noinline]] void addMembers(NodeId object, const NewMembers& added) {
        const ByteRange whole = bytesOf(object);
        std::uint32_t end = whole.begin + 1;
        MemberLayout layout;
        for (Cursor cursor = view_.children(object); !cursor.atEnd();) {
            const Entry entry = view_.take(cursor, true);
            if (cursor.atEnd()) {
                const TextGap before(between(end, bytesOf(entry.start).begin));
                const std::string_view colon =
                    between(bytesOf(entry.start).end, bytesOf(entry.value).begin);
                layout.lineStart = before.lastLineStart();
                layout.colon = colon == " : " ? colon : colon.ends_with(':') ? ":" : ": ";
                layout.space =
                    (before.hasComma() ? before.closingSpace().empty() : colon.ends_with(':'))
                        ? ""
                        : " ";
            }
            end = bytesOf(entry.value).end;
        }
        const TextGap after(between(end, whole.end - 1));
        const std::string_view outer = after.lastLineStart();
        if (!outer.empty() && layout.lineStart.starts_with(outer))
            layout.indent = layout.lineStart.substr(outer.size());

        const bool isEmpty = end == whole.begin + 1;
        // On a line of their own, they go below the comments that end the object.
        const bool followsGap = !layout.lineStart.empty();
        const bool hasComma = followsGap && after.hasComma();
        leaveOut({end, end});
        if (!isEmpty && !hasComma) out_ += ',';
        if (followsGap) end += static_cast<std::uint32_t>(after.endOfContent());
        leaveOut({end, end});
        if (!isEmpty && !followsGap) out_ += layout.space;
        writeMembers(added, layout, document_.read(context_, object));
        if (hasComma) out_ += ',';
    }

    /// The object is null if it is new itself.
    void writeMembers(const NewMembers& added, const MemberLayout& layout, const Value& object) {
        for (const auto& [name, inside] : added.members) {
            if (&name != &added.members[0].name)
                out_.append(",").append(layout.lineStart.empty() ? layout.space : "");
            appendQuoted(out_ += layout.lineStart, name);
            out_ += layout.colon;
            if (inside.isSet) {
                const Arena::Mark mark = context_.arena.mark();
                appendJson(context_, out_, replacement_({}), NumberStyle::Verbatim,
                           Destination::inObject(context_, object, name));
                context_.arena.rewind(mark);
                continue;
            }
            MemberLayout nested = layout;
            nested.lineStart = layout.indent.empty() ? "" : layout.lineStart + layout.indent;
            out_ += '{';
            writeMembers(inside, nested, {});
            out_.append(layout.indent.empty() ? "" : layout.lineStart) += '}';
        }
    }

    Context& context_;
    Document& document_;
    const TextView& view_;
    std::string_view source_;
    /// These are the nodes that are not passed yet, in rising order.
    std::span<const NodeId> nodes_;
    const std::map<NodeId, NewMembers>& additions_;
    const Replacement& replacement_;
    /// Where each token stands in a source that is not the document's own text; else empty.
    std::vector<ByteRange> originalTokens_;
    std::string out_;
    std::size_t copied_ = 0;
};

} // namespace

bool EditedPlaces::add(Context& context, const Value& value) {
    std::vector<std::string_view> names;
    Value holder = value;
    while (const std::optional<MissingMember> missing = MissingMember::in(holder)) {
        checkNesting(names.size());
        names.push_back(missing->name.text());
        holder = missing->holder;
    }
    if (!holder.isLocated()) return !value.isTrue();
    context.arena.checkRoomFor(footprint_ += sizeof(NodeId));
    if (names.empty()) {
        nodes.push_back(value.node());
        return true;
    }
    NewMembers* object = &additions[holder.node()];
    for (const std::string_view name : names | std::views::reverse) {
        const auto [entry, isNew] =
            object->positions.try_emplace(std::string(name), object->members.size());
        if (isNew) object->members.push_back({std::string(name), {}});
        footprint_ += isNew ? 2 * (name.size() + sizeof(NewMembers::Member)) : 0;
        object = &object->members[entry->second].inside;
    }
    return object->isSet = true;
}

std::string editedText(Context& context, EditedPlaces places, const Replacement& replacement,
                       std::optional<std::string_view> original) {
    if (places.isEmpty()) return std::string(original.value_or(context.document->bytes()));
    if (!std::ranges::is_sorted(places.nodes)) std::ranges::sort(places.nodes);
    return TextEditor(context, places, replacement, original).edit();
}

void refuseComputedPlace(std::string_view editor, std::string_view query, const Value& value) {
    fail<Fault::Usage>(
        "{} edits the nodes that its query leads to, but '{}' computed {}; to choose by "
        "a test, write it as a filter, as in items.*{{price > 10}}",
        editor, excerpt(query), describeValue(value));
}

} // namespace simfil
