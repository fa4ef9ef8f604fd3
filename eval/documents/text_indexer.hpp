#pragma once

#include "eval/documents/text_view.hpp"

#include <memory>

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
    /// The longest text that it has room to index.
    [[nodiscard]] std::size_t capacity() const;
    void release();

    /// The version of simdjson, and the SIMD kernel that it chose.
    static std::string libraryVersion();
    static std::string kernelName();

private:
    struct Scanner;
    std::unique_ptr<Scanner> scanner_;
};

} // namespace simfil
