#include "eval/documents/document.hpp"

#include <bit>
#include <unordered_map>

#include "eval/documents/token_linker.hpp"

namespace simfil {
namespace {

/// Below this, a scan beats a hash lookup.
constexpr std::size_t nearbyMembers = 48;
/// Comparing a longer one takes more than a step.
constexpr std::size_t longestFreeKey = 256;
/// This counts tokens or bytes.
constexpr NodeId shortContainer = 256;
/// A row does not know its size before all its cells are read.
constexpr std::size_t rowScanAllowance = 4096;

} // namespace

/// The indexes of the long containers, each by its container's node.
struct Document::Indexes {
    std::unordered_map<NodeId, std::vector<Entry>> entries;
    /// These are hash tables with open addressing. No entry starts at node 0, so that marks a free
    /// slot.
    std::unordered_map<NodeId, std::vector<Entry>> members;
    /// Maps, in each object, a member's value to that of the next member with the same key.
    std::unordered_map<NodeId, std::unordered_map<NodeId, NodeId>> namesakes;
};

Document::Document(bool isLocated) : isLocated_(isLocated) {}
Document::~Document() = default;

void Document::forgetIndexes() { indexes_.reset(); }

void Document::openCopy(Context& context, std::string_view text) {
    constexpr std::size_t largestKeptIndexer = std::size_t{512} << 10;
    char* copy = context.arena.allocate(text.size() + shortestUnpaddedText);
    std::fill_n(std::ranges::copy(text, copy).out, shortestUnpaddedText, '\0');
    auto& indexer = context.session.shared<TextIndexer>();
    if (!open(indexer, {copy, text.size()})) fail<Fault::Document>("the document is too large");
    // Two tokens that mark the end follow the others.
    text_.tokens = context.arena.copyArray(std::span(text_.tokens, text_.tokenCount() + 2)).data();
    if (indexer.capacity() > largestKeptIndexer) indexer.release();
}

Document::Indexes& Document::indexes() {
    if (!indexes_) indexes_ = std::make_unique<Indexes>();
    return *indexes_;
}

bool Document::isWorthIndexing(NodeId container) const {
    if (scanned_ <= (row_ != nullptr ? rowScanAllowance : bytes_.size() / 2)) return false;
    const Cursor all = children(container);
    return all.end - all.position > shortContainer;
}

/// Gives the first child that is wanted. If none is, the entry is noNode and the index is their
/// count.
template <typename Predicate>
Document::Place Document::scan(Context& context, NodeId container, const Predicate& isWanted) {
    Place place{container, {noNode, noNode}, 0};
    visit([&](const auto& view) {
        const bool isObject = view.containerKind(container) == Kind::Object;
        for (Cursor cursor = view.children(container); !cursor.atEnd(); ++place.index) {
            const Entry entry = view.take(cursor, isObject);
            if (!isWanted(entry, place.index, cursor.position)) continue;
            place.entry = entry;
            break;
        }
    });
    scanned_ += place.index;
    context.budget.spend(place.index / 4);
    return place;
}

const std::vector<Entry>& Document::indexedEntries(Context& context, NodeId container) {
    auto& known = indexes().entries;
    if (const auto found = known.find(container); found != known.end()) return found->second;
    std::vector<Entry> entries;
    scan(context, container, [&](const Entry& entry, std::size_t, NodeId) {
        entries.push_back(entry);
        return false;
    });
    return known.emplace(container, std::move(entries)).first->second;
}

template <typename View>
Value Document::readFrom(const View& view, Context& context, NodeId node) {
    const Kind kind = view.containerKind(node);
    if (kind != Kind::Null) return Value::ofStored(kind, *this, node, isLocated_);
    const Value scalar = view.scalar(context, node);
    return isLocated_ ? scalar.locatedAt(node) : scalar;
}

template <typename View>
NodeId Document::findIn(const View& view, Context& context, NodeId object, const Key& key) {
    if (key.text.size() > longestFreeKey) [[unlikely]]
        context.budget.spend(key.text.size() / 4);
    Cursor cursor = view.children(object);
    const NodeId found = view.findKey(context, cursor, key, nearbyMembers);
    return found != noNode || cursor.atEnd() ? found
                                             : findDistantMember(context, object, cursor, key);
}

// Every step of a query comes through these, so each is compiled whole, once for each view.

[[gnu::flatten]] Value Document::read(Context& context, NodeId node) {
    return visit([&](const auto& view) { return readFrom(view, context, node); });
}

[[gnu::flatten]] Value Document::readMember(Context& context, NodeId object, const Key& key) {
    return visit([&](const auto& view) {
        const NodeId node = findIn(view, context, object, key);
        return node == noNode ? Value() : readFrom(view, context, node);
    });
}

[[gnu::flatten]] Value Document::readMember(Context& context, NodeId object, const Key& key,
                                            MemberMemo& memo) {
    if (memo.layout != text_.layout || memo.object != object) [[unlikely]]
        memo = {text_.layout, object, findIn(text_, context, object, key)};
    return memo.value == noNode ? Value() : readFrom(text_, context, memo.value);
}

[[gnu::flatten]] Value Document::readNext(Context& context, Cursor& cursor, bool isObject) {
    return visit([&](const auto& view) {
        return readFrom(view, context, view.take(cursor, isObject).value);
    });
}

[[gnu::flatten]] Value Document::readMemberOfNext(Context& context, Cursor& cursor, bool isObject,
                                                  const Key& key) {
    return visit([&](const auto& view) {
        const NodeId child = view.take(cursor, isObject).value;
        const NodeId node =
            view.containerKind(child) == Kind::Object ? findIn(view, context, child, key) : noNode;
        return node == noNode ? Value() : readFrom(view, context, node);
    });
}

[[gnu::flatten]] bool Document::readPlainPosition(NodeId array, double& x, double& y) const {
    return visit([&](const auto& view) {
        Cursor numbers = view.children(array);
        for (double* ordinate : {&x, &y}) {
            const Value number =
                numbers.atEnd() ? Value() : view.shortDecimal(view.take(numbers, false).value);
            if (number.isNull()) return false;
            *ordinate = number.real();
        }

        return numbers.atEnd();
    });
}

[[gnu::flatten]] NodeId Document::findMember(Context& context, NodeId object, const Key& key) {
    return visit([&](const auto& view) { return findIn(view, context, object, key); });
}

NodeId Document::findMemberAmong(Context& context, Cursor& rest, const Key& key) {
    const NodeId start = rest.position;
    const NodeId found =
        visit([&](const auto& view) { return view.findKey(context, rest, key, SIZE_MAX); });
    const std::size_t distance = std::min(rest.position, rest.end) - std::min(start, rest.end);
    scanned_ += distance / 4;
    context.budget.spend(distance / 16);
    return found;
}

[[gnu::noinline]] NodeId Document::findDistantMember(Context& context, NodeId object, Cursor rest,
                                                     const Key& key) {
    context.budget.spend(nearbyMembers / 4);
    if (!isWorthIndexing(object)) return findMemberAmong(context, rest, key);
    const auto slotOf = [&](std::vector<Entry>& table, std::string_view name) -> Entry& {
        for (std::size_t at = std::hash<std::string_view>()(name);; ++at) {
            context.budget.spend(4);
            Entry& slot = table[at & (table.size() - 1)];
            if (slot.start == 0 || readKey(context, slot.start) == name) return slot;
        }
    };
    auto& known = indexes().members;
    if (!known.contains(object)) {
        std::vector<Entry> table(std::bit_ceil(childCount(context, object) * 2), Entry{0, noNode});
        while (!rest.atEnd()) {
            const Entry entry = take(rest, true);
            Entry& slot = slotOf(table, readKey(context, entry.start));
            if (slot.start == 0) slot = entry;
        }
        known.emplace(object, std::move(table));
    }
    return slotOf(known.at(object), key.text).value;
}

NodeId Document::findNamesake(Context& context, NodeId object, NodeId value, const Key& key) {
    Cursor rest = children(object);
    if (!isWorthIndexing(object)) {
        NodeId found = findMemberAmong(context, rest, key);
        while (found <= value) found = findMemberAmong(context, rest, key);
        return found;
    }
    if (!indexes().namesakes.contains(object)) {
        std::unordered_map<NodeId, NodeId> next;
        std::unordered_map<NodeId, NodeId> latestOfFirst;
        while (!rest.atEnd()) {
            const Entry entry = take(rest, true);
            const NodeId first = findMember(context, object, Key(readKey(context, entry.start)));
            if (first == entry.value) continue;
            next[std::exchange(latestOfFirst.try_emplace(first, first).first->second,
                               entry.value)] = entry.value;
        }
        indexes().namesakes.emplace(object, std::move(next));
    }
    const auto& next = indexes().namesakes.at(object);
    const auto found = next.find(value);
    return found == next.end() ? noNode : found->second;
}

const RecordOrigin* Document::originOf(NodeId node) const {
    const auto after = std::ranges::upper_bound(origins_, node, {}, &RecordOrigin::node);
    return after == origins_.begin() ? nullptr : &after[-1];
}

std::size_t Document::positionOf(const Place& place) const {
    const bool isRecord = place.parent == 0 && !origins_.empty() && origins_[0].node != 0;
    return isRecord ? origins_[place.index].number : place.index;
}

std::size_t Document::childCount(Context& context, NodeId container) {
    if (isWorthIndexing(container)) return indexedEntries(context, container).size();
    return scan(context, container, [](const Entry&, std::size_t, NodeId) { return false; }).index;
}

NodeId Document::childAt(Context& context, NodeId container, std::size_t index) {
    if (index >= nearbyMembers && isWorthIndexing(container)) {
        const std::vector<Entry>& entries = indexedEntries(context, container);
        return index < entries.size() ? entries[index].value : noNode;
    }
    return scan(context, container,
                [&](const Entry&, std::size_t at, NodeId) { return at == index; })
        .entry.value;
}

Document::Place Document::placeToward(Context& context, NodeId container, NodeId target) {
    context.budget.spend(2);
    if (target - container <= shortContainer || !isWorthIndexing(container)) {
        return scan(context, container,
                    [&](const Entry&, std::size_t, NodeId next) { return next > target; });
    }
    const std::vector<Entry>& entries = indexedEntries(context, container);
    const auto entry = std::ranges::upper_bound(entries, target, {}, &Entry::start) - 1;
    return {container, *entry, static_cast<std::uint32_t>(entry - entries.begin())};
}

std::span<const Document::Place> Document::locate(Context& context, NodeId node) {
    way_.clear();
    for (NodeId at = 0; at != node; at = way_.back().entry.value) {
        way_.push_back(placeToward(context, at, node));
    }
    return way_;
}

} // namespace simfil
