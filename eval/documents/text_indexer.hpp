#pragma once

#include "eval/documents/text_view.hpp"

#include <memory>
#include <vector>

namespace simfil {

/// Checks that a text is strict JSON, every byte of it, and indexes it without converting anything.
/// simdjson finds the tokens and checks the UTF-8; a second pass checks the grammar and links
/// brackets.
class TextIndexer {
public:
    TextIndexer();
    TextIndexer(const TextIndexer&) = delete;
    TextIndexer& operator=(const TextIndexer&) = delete;
    ~TextIndexer();

    /// False if the text is not strict JSON. The view lasts until the next call.
    /// The text must be terminated as token_linker.hpp says.
    bool index(std::string_view text, TextView& view);
    /// Finds the tokens of many documents in one pass, which for short ones is much faster. White
    /// space must stand between them, with a line break, and the block must be followed by 16
    /// bytes. False if some string or character in it is malformed.
    bool scanBlock(std::string_view block);
    /// As `index`, for a document in that block that lies after those indexed before.
    bool indexInBlock(std::string_view text, TextView& view);

    /// The longest text that it has room to index.
    [[nodiscard]] std::size_t capacity() const;
    void release();

    /// The version of simdjson, and the SIMD kernel that it chose.
    static std::string libraryVersion();
    static std::string kernelName();

private:
    struct Scanner;

    /// Empty if the text is malformed.
    std::span<std::uint32_t> findTokens(std::string_view text);
    std::unique_ptr<Scanner> scanner_;
    const char* block_ = nullptr;
    std::span<const std::uint32_t> blockTokens_;
    std::vector<std::uint32_t> ownTokens_;
};

} // namespace simfil
