#pragma once

#include "eval/documents/jsonb_view.hpp"
#include "eval/documents/record_origin.hpp"
#include "eval/documents/row_view.hpp"
#include "eval/documents/text_indexer.hpp"

#include <memory>

namespace simfil {

/// The one interface to a document's nodes, whichever view holds them.
/// Lookups scan siblings, until scanning has cost as much as reading the document again; from then
/// on long containers get an index. So one lookup builds nothing, and many are not quadratic.
class Document {
public:
    /// Where a node stands in its parent.
    struct Place {
        NodeId parent;
        Entry entry;
        std::uint32_t index;
    };

    /// Only the nodes of the queried document are `located`; those of parameters count as computed.
    explicit Document(bool isLocated);
    Document(const Document&) = delete;
    Document& operator=(const Document&) = delete;
    ~Document();

    /// Gives false, and leaves nothing open, unless the text is strict JSON.
    bool open(TextIndexer& indexer, std::string_view text) {
        open(Form::Text, text);
        return indexer.index(text, text_);
    }
    bool openAlike(TextIndexer& indexer, std::string_view text) {
        open(Form::Text, text);
        return indexer.indexAlike(text, text_);
    }
    bool openInBlock(TextIndexer& indexer, std::string_view text) {
        open(Form::Text, text);
        return indexer.indexInBlock(text, text_);
    }
    /// See TextIndexer::indexLineInBlock. Where that gives zero, so does this.
    std::size_t openLineInBlock(TextIndexer& indexer, std::string_view text, char lineBreak) {
        const std::size_t size = indexer.indexLineInBlock(text, lineBreak, text_);
        open(Form::Text, {text.data(), size});
        return size;
    }
    /// Opens a copy of strict JSON, which lies in the arena with its tokens.
    void openCopy(Context& context, std::string_view text);
    void open(const JsonbView& view) {
        jsonb_ = view;
        open(Form::Jsonb, view.blob);
    }
    /// This must be called anew for each row.
    void open(const RowView& view) {
        open(Form::Row, {});
        row_ = &view;
    }
    void forgetIndexes();

    /// Says which records the open document consists of, in order. They must outlast its use.
    void setOrigins(std::span<const RecordOrigin> origins) { origins_ = origins; }
    /// Gives the record that holds the node; null if it lies in none.
    [[nodiscard]] const RecordOrigin* originOf(NodeId node) const;
    /// Gives the position as queries see it. That of a record counts all that were read before it.
    [[nodiscard]] std::size_t positionOf(const Place& place) const;

    template <typename Function>
    [[nodiscard]] decltype(auto) visit(const Function& function) const {
        if (form_ == Form::Text) [[likely]]
            return function(text_);
        return form_ == Form::Jsonb ? function(jsonb_) : function(*row_);
    }
    /// The document must be no row, so that it lies in `bytes()`.
    template <typename Function>
    [[nodiscard]] decltype(auto) visitBytes(const Function& function) const {
        return form_ == Form::Jsonb ? function(jsonb_) : function(text_);
    }

    [[nodiscard]] std::string_view bytes() const { return bytes_; }
    [[nodiscard]] bool isJsonb() const { return form_ == Form::Jsonb; }
    /// The document must be text.
    [[nodiscard]] const TextView& text() const { return text_; }
    /// Gives null unless the document is a row.
    [[nodiscard]] const RowView* row() const { return row_; }

    Value read(Context& context, NodeId node);
    /// Gives null if the object has no such member.
    Value readMember(Context& context, NodeId object, const Key& key);
    /// Does the same in a document with a layout, where the memo spares most searches.
    Value readMember(Context& context, NodeId object, const Key& key, MemberMemo& memo);
    [[nodiscard]] bool hasLayout() const { return form_ == Form::Text && text_.layout != 0; }
    /// Moves the cursor past one child, and gives its value.
    Value readNext(Context& context, Cursor& cursor, bool isObject);
    /// Moves past one child too, but gives its member; a scalar child is not even read.
    Value readMemberOfNext(Context& context, Cursor& cursor, bool isObject, const Key& key);
    /// Gives false unless the array is a pair of short decimals, as nearly all coordinates are.
    bool readPlainPosition(NodeId array, double& x, double& y) const;

    [[nodiscard]] Kind containerKind(NodeId node) const {
        return visit([&](const auto& view) { return view.containerKind(node); });
    }
    [[nodiscard]] std::string_view readKey(Context& context, NodeId node) const {
        return visit([&](const auto& view) { return view.key(context, node); });
    }
    [[nodiscard]] std::string_view numberText(NodeId node) const {
        return visit([&](const auto& view) { return view.numberText(node); });
    }
    [[nodiscard]] Cursor children(NodeId container) const {
        return visit([&](const auto& view) { return view.children(container); });
    }
    Entry take(Cursor& cursor, bool isObject) const {
        return visit([&](const auto& view) { return view.take(cursor, isObject); });
    }

    /// Gives the value of the first member with that key, or noNode.
    NodeId findMember(Context& context, NodeId object, const Key& key);
    /// Gives the value of the next member that has the key of the one with this value, or noNode.
    NodeId findNamesake(Context& context, NodeId object, NodeId value, const Key& key);
    /// Does `findMember` for several keys in one pass. Gives false if the object is too long for
    /// that.
    template <std::size_t Count>
    [[gnu::always_inline]] bool findMembers(Context& context, NodeId object,
                                            const std::array<Key, Count>& keys,
                                            std::array<NodeId, Count>& found) const {
        found.fill(noNode);
        return visit([&](const auto& view) {
            Cursor cursor = view.children(object);
            for (int most = 12; most > 0 && !cursor.atEnd(); --most) {
                const Entry entry = view.take(cursor, true);
                const std::string_view name = view.key(context, entry.start);
#pragma GCC unroll 8
                for (std::size_t i = 0; i < Count; ++i) {
                    if (keys[i].equals(name) && found[i] == noNode) found[i] = entry.value;
                }
            }
            return cursor.atEnd();
        });
    }
    std::size_t childCount(Context& context, NodeId container);
    /// Gives the value at that position, or noNode.
    NodeId childAt(Context& context, NodeId container, std::size_t index);
    /// Gives the way from the root down to the node, which is valid until the next call.
    std::span<const Place> locate(Context& context, NodeId node);

private:
    struct Indexes;

    enum class Form : std::uint8_t { Text, Jsonb, Row };

    void open(Form form, std::string_view bytes) {
        form_ = form;
        row_ = nullptr;
        bytes_ = bytes;
        origins_ = {};
        scanned_ = 0;
        if (indexes_) forgetIndexes();
    }
    template <typename View>
    Value readFrom(const View& view, Context& context, NodeId node);
    template <typename View>
    NodeId findIn(const View& view, Context& context, NodeId object, const Key& key);
    [[nodiscard]] bool isWorthIndexing(NodeId container) const;
    Indexes& indexes();
    const std::vector<Entry>& indexedEntries(Context& context, NodeId container);
    /// The cursor moves past the member that is found.
    NodeId findMemberAmong(Context& context, Cursor& rest, const Key& key);
    NodeId findDistantMember(Context& context, NodeId object, Cursor rest, const Key& key);
    Place placeToward(Context& context, NodeId container, NodeId target);
    template <typename Predicate>
    Place scan(Context& context, NodeId container, const Predicate& isWanted);

    TextView text_;
    JsonbView jsonb_;
    const RowView* row_ = nullptr;
    std::string_view bytes_;
    std::span<const RecordOrigin> origins_;
    Form form_ = Form::Text;
    bool isLocated_;
    std::size_t scanned_ = 0;
    std::unique_ptr<Indexes> indexes_;
    std::vector<Place> way_;
};

} // namespace simfil
