#pragma once

#include "eval/documents/record_template.hpp"

#include <memory>
#include <vector>

namespace simfil {

/// Checks that a text is strict JSON, every byte of it, and indexes it without converting anything.
/// simdjson finds the tokens and checks the UTF-8; a second pass checks the grammar and links
/// brackets.
///
/// Within a block, documents are first tried on the template. Once too many have not fitted, the
/// rest of the block may be scanned in one pass, and `blockTokens_` then serves all that follow.
class TextIndexer {
public:
    TextIndexer();
    TextIndexer(const TextIndexer&) = delete;
    TextIndexer& operator=(const TextIndexer&) = delete;
    ~TextIndexer();

    /// Gives false if the text is not strict JSON. The view lasts until the next call. The text
    /// must be terminated as token_linker.hpp says.
    bool index(std::string_view text, TextView& view);
    /// Tells whether a document of that size, the next of many that come singly, should go to
    /// `indexAlike`. Where too few fit a template, it says no for a long while.
    bool expectsAlike(std::size_t size) {
        if (pause_ > 0) --pause_;
        return pause_ == 0 && size <= longestAlike;
    }
    /// Works as `index` does, on a text that RecordTemplate::padding zeros follow.
    bool indexAlike(std::string_view text, TextView& view);
    /// Announces many documents that lie in one block, which RecordTemplate::padding bytes must
    /// follow. With `isAllJson`, it has nothing but them and white space with line breaks between,
    /// and most will be asked for: if they fit no template, one pass then finds all their tokens.
    void beginBlock(std::string_view block, bool isAllJson);
    /// Indexes a document in that block that lies after those indexed before. It may also refuse
    /// one that is valid.
    bool indexInBlock(std::string_view text, TextView& view);

    /// Indexes a document that fills the first line of the text. It finds the line's end as it
    /// goes, and gives the size before that; or zero, unless the document fits the template.
    std::size_t indexLineInBlock(std::string_view text, char lineBreak, TextView& view) {
        const std::size_t size =
            followsMisfit_ || !template_.isOneLine() ? 0 : template_.index(text, view);
        if (size == 0 || *(text.data() + size) != lineBreak) return 0;
        ++fits_;
        return size;
    }

    /// Gives the longest text that it has room to index.
    [[nodiscard]] std::size_t capacity() const;
    void release();

    /// The version of simdjson, and the SIMD kernel that it chose.
    static std::string libraryVersion();
    static std::string kernelName();

private:
    struct Scanner;

    /// Beyond this, the copy that pads a text costs about what a template saves.
    static constexpr std::size_t longestAlike = 2048;
    static constexpr int fullCredit = 64;

    /// Gives no tokens if the text is malformed.
    std::span<std::uint32_t> findTokens(std::string_view text);
    bool indexMisfit(std::string_view text, TextView& view);
    bool indexScanned(std::string_view text, TextView& view);

    std::unique_ptr<Scanner> scanner_;
    RecordTemplate template_;
    /// What is left of the block to be scanned; once it has been, what was.
    std::string_view block_;
    bool mayScanBlock_ = false;
    /// The documents of this block that fitted the template, and those that did not.
    std::size_t fits_ = 0;
    std::size_t misfits_ = 0;
    bool followsMisfit_ = true;
    /// These serve single documents: they tell how many come before a template is tried, and by how
    /// much its fits have lately outweighed its misfits.
    int pause_ = 16;
    int credit_ = fullCredit;
    /// The tokens of the documents to come, once the block is scanned.
    std::optional<std::span<const std::uint32_t>> blockTokens_;
    std::vector<std::uint32_t> ownTokens_;
};

} // namespace simfil
