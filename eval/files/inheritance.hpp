// What the features of a collection take along when they are cut from it.
#pragma once

#include "eval/files/batch.hpp"
#include "eval/files/text_window.hpp"

namespace simfil {

/// Tells whether a member of that name in a collection bears on its features.
bool isInherited(std::string_view key);

/// The members that keep a collection's system and Esri's encoding in each of its features.
class Inheritance {
public:
    Inheritance() = default;
    /// It is what the object, which may be malformed, says.
    Inheritance(Session& session, std::string_view collection);

    /// Moves the value of that size at offset 0 into the batch's pieces.
    Record& cutPiece(TextWindow& text, std::size_t size, Batch& batch) const;

    /// Throws if the collection, now that all its members are known, says more than was handed on.
    void requireComplete(const TextWindow& text, std::string_view collection) const;

private:
    /// How each feature is to begin; empty if there is nothing to hand on.
    std::string featureStart_;
};

/// Reads ahead of a text for the members that follow a collection's features.
///
/// It never advances the text itself. Its own window opens at most once, and only moves forward.
class Scout {
public:
    /// Opens the text's file again at that byte; gives no source if it cannot be read twice. A
    /// negative offset counts from the end.
    using Reopen = std::function<ByteSource(std::int64_t offset)>;

    /// The text must outlast it. Without `reopen`, the text must be held whole.
    explicit Scout(TextWindow& text, Reopen reopen = {})
        : text_(text), reopen_(std::move(reopen)) {}

    /// Gives the inherited members after the array at that offset of the text, each followed by a
    /// comma. Arrays must be asked for in their order. It may miss some, as it does on a pipe.
    std::string membersAfter(std::size_t array);

private:
    void setOut();
    [[nodiscard]] bool endMayHoldMembers() const;

    TextWindow& text_;
    Reopen reopen_;
    bool hasSetOut_ = false;
    /// It is the same text further on, or nothing if there is nothing to be found.
    std::optional<TextWindow> ahead_;
};

} // namespace simfil
