#pragma once

#include "cli/request.hpp"
#include "eval/output/edited_text.hpp"

namespace simfil::cli {

/// Applies the options' edits, in order, to the text of one record after another. Comments stay.
class RecordEditor {
public:
    enum class Outcome : std::uint8_t { Untouched, Edited, Removed };

    RecordEditor(Session& session, const Request& request);

    /// The first `lent` bytes after the record's brace are a member that no edit is to reach
    /// along with others, since the file does not have it there.
    Outcome edit(Input& record, std::size_t lent = 0);
    /// The latest record after the edits, unless it was removed. Its bytes are the edited text.
    [[nodiscard]] Input& result() const { return *result_; }

private:
    /// One of the options' edits, ready to run.
    struct CompiledEdit {
        std::string_view flag;
        std::unique_ptr<BoundQuery> choice;
        /// A removal has no expression.
        std::unique_ptr<BoundQuery> expression;
        /// This tells whether the new value is spelled as a bare word, as text is when it lacks its
        /// quotes.
        bool isBareName = false;
    };

    Outcome apply(CompiledEdit& edit);
    void spareLentMembers(const CompiledEdit& edit, EditedPlaces& places) const;

    std::vector<CompiledEdit> edits_;
    /// The start of the record in hand up to the end of a lent member, or empty.
    std::string lentStart_;
    Input edited_;
    Input* result_ = nullptr;
    std::span<const RecordOrigin> origin_;
};

} // namespace simfil::cli
