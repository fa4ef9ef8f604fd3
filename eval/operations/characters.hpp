#pragma once

#include "eval/values/context.hpp"
#include "text/utf8.hpp"

namespace simfil {

/// A string as a row of characters. Finding one takes a pass over the string, unless it is indexed.
class Characters {
public:
    explicit Characters(std::string_view text) : text_(text) {}

    /// The index lies in the arena.
    void buildIndex(Context& context) {
        count_ = count(context);
        const std::span<std::uint32_t> marks =
            context.arena.allocateArray<std::uint32_t>((*count_ / stride) + 1);
        std::size_t offset = 0;
        for (std::uint32_t& mark : marks) {
            mark = static_cast<std::uint32_t>(offset);
            offset += characterOffset(text_.substr(offset), stride);
            context.budget.spend(stride / 8);
        }
        marks_ = marks;
    }

    std::size_t count(Context& context) const {
        if (count_) return *count_;
        context.budget.spendOnBytes(text_.size());
        return countCharacters(text_);
    }

    /// Gives the text from that character on; empty past the end.
    std::string_view from(Context& context, std::size_t index) const {
        if (marks_.empty()) return after(context, text_, index);
        const std::size_t mark = std::min(index / stride, marks_.size() - 1);
        return after(context, text_.substr(marks_[mark]), index - (mark * stride));
    }

    /// Does the same for a character that comes `distance` after the start of `rest`.
    std::string_view from(Context& context, std::size_t index, std::string_view rest,
                          std::size_t distance) const {
        return marks_.empty() || distance < stride ? after(context, rest, distance)
                                                   : from(context, index);
    }

    [[nodiscard]] bool isIndexed() const { return !marks_.empty(); }

private:
    static constexpr std::size_t stride = 32;

    static std::string_view after(Context& context, std::string_view text, std::size_t count) {
        const std::size_t offset = characterOffset(text, count);
        context.budget.spend(offset / 8);
        return text.substr(offset);
    }

    std::string_view text_;
    std::optional<std::size_t> count_;
    std::span<const std::uint32_t> marks_;
};

} // namespace simfil
