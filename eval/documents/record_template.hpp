#pragma once

#include "eval/documents/text_view.hpp"

#include <string>
#include <vector>

namespace simfil {

/// The text of one document with holes for its scalars. The records that a program writes mostly
/// differ only in those, and such a record is checked and indexed in one pass, by comparing the
/// rest. A text that fits is strict JSON, and gets the very tokens that the indexer would give it.
class RecordTemplate {
public:
    /// This many bytes after a text must be readable.
    static constexpr std::size_t padding = 32;

    /// Makes the template from an indexed document. If that is long or unusual, nothing fits
    /// afterwards.
    void learn(const TextView& view);

    /// Gives the size of the document that the text starts with, or zero if that does not fit,
    /// though it may yet be valid. The view lasts until the next call.
    std::size_t index(std::string_view text, TextView& view);
    /// Tells whether no document that fits has a line break in it.
    [[nodiscard]] bool isOneLine() const { return isOneLine_; }

private:
    /// The text before a scalar, or after the last one.
    struct Stretch {
        /// The stretch starts here in `text_`.
        std::uint32_t begin = 0;
        std::uint32_t size = 0;
        /// The end of its tokens, of which the scalar's is the last.
        std::uint32_t endOfTokens = 0;
    };
    /// An opening bracket, and the token that links it to its partner.
    struct Link {
        NodeId node = 0;
        std::uint32_t token = 0;
    };

    /// See TextView::layout.
    std::uint64_t layout_ = 0;
    bool isOneLine_ = false;
    std::string text_;
    /// Nothing fits while this is empty.
    std::vector<Stretch> stretches_;
    /// How far each token lies from the start of its stretch.
    std::vector<std::uint32_t> offsets_;
    std::vector<Link> links_;
    std::vector<std::uint32_t> tokens_;
};

} // namespace simfil
