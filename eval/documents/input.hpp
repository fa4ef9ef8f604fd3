#pragma once

#include "eval/documents/document.hpp"
#include "eval/documents/text_indexer.hpp"
#include "eval/json/tolerant_json.hpp"

namespace simfil {

/// Turns the bytes of an SQL value, in whichever form they hold a document, into a root value.
/// It is reused from row to row, and does nothing when given a text that it has a copy of.
///
/// It holds nothing, or an open `document_`, or a `geometry_` whose document is opened only when
/// `root` is asked for. `bytes_` points into the caller's memory or into `original_`. The document
/// reads those bytes, or `rewritten_` if they had to be turned into strict JSON.
class Input {
public:
    enum class Storage : std::uint8_t { Text, Blob };
    /// A borrowed document is read where it lies, so its text must be followed by a zero byte, as
    /// SQLite's is. `Shared` borrows JSONB but copies text, to recognise it when it comes again.
    enum class Lifetime : std::uint8_t { Borrowed, Shared, Copied };

    Input(Session& session, bool isLocated) : workspace_(session), document_(isLocated) {}

    /// Gives false if the text is blank, and throws if it is unreadable.
    bool load(std::string_view bytes, Storage storage, Lifetime lifetime);
    /// Loads text, but gives the fault instead of throwing. Blank text is a fault too.
    std::optional<JsonFault> check(std::string_view text);
    void loadNumber(const Value& number);

    /// Prepares for many short documents in a row; see TextIndexer::beginBlock. No other load may
    /// come between.
    void beginBlock(std::string_view block, bool isAllJson) {
        forget();
        indexer_.beginBlock(block, isAllJson);
    }
    /// Gives false unless the text is strict JSON.
    bool loadFromBlock(std::string_view text) {
        bytes_ = text;
        return isOpen_ = document_.openInBlock(indexer_, text);
    }

    /// Loads the first line of the text, which then is `bytes()`. It may refuse any line.
    bool loadLineFromBlock(std::string_view text, char lineBreak) {
        bytes_ = {text.data(), document_.openLineInBlock(indexer_, text, lineBreak)};
        return isOpen_ = !bytes_.empty();
    }

    /// Gives the document's root. For a geometry blob, this writes and indexes its GeoJSON.
    Value root(Context& context) {
        if (!isOpen_) [[unlikely]]
            openAsGeoJson();
        return document_.read(context, 0);
    }
    /// Gives null unless a geometry blob was loaded.
    [[nodiscard]] const Geometry* geometry() const { return geometry_; }
    [[nodiscard]] Document& document() { return document_; }
    /// What was loaded, as it came.
    [[nodiscard]] std::string_view bytes() const { return bytes_; }
    /// Tells whether the bytes were plain JSON as they stood.
    [[nodiscard]] bool isStrictText() const {
        return isOpen_ && !document_.isJsonb() && document_.bytes().data() == bytes_.data();
    }
    /// Finds damage in the parts of JSONB that no query has read.
    void checkWhole();

    [[nodiscard]] std::size_t footprint() const {
        return original_.capacity() + rewritten_.capacity() + indexer_.capacity();
    }
    /// Gives back the memory that a large document took.
    void shrink();

private:
    /// Text followed by the zeros that the indexer needs.
    class PaddedText {
    public:
        std::string_view assign(std::string_view text);
        [[nodiscard]] std::size_t capacity() const { return capacity_; }

    private:
        std::unique_ptr<char[]> memory_;
        std::size_t capacity_ = 0;
    };

    bool openStrict(std::string_view padded);
    bool openJsonb(std::string_view blob, Lifetime lifetime);
    bool isRatherText(std::string_view blob);
    std::optional<JsonFault> openTolerantly(std::string_view text);
    bool openUnusualText();
    void openAsGeoJson();
    void forget();

    Workspace workspace_;
    Document document_;
    TextIndexer indexer_;
    PaddedText original_;
    PaddedText rewritten_;
    std::string_view bytes_;
    const Geometry* geometry_ = nullptr;
    Storage storage_ = Storage::Text;
    bool isOpen_ = false;
    /// This tells whether `bytes_` is our copy, and all that was made from it still stands.
    bool isReusable_ = false;
};

} // namespace simfil
