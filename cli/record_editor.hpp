#pragma once

#include "cli/request.hpp"

namespace simfil::cli {

/// Applies the options' edits, in order, to the text of one record after another. Comments stay.
class RecordEditor {
public:
    enum class Outcome : std::uint8_t { Untouched, Edited, Removed };

    RecordEditor(Session& session, const Request& request);

    Outcome edit(Input& record);
    /// The latest record after the edits, unless it was removed. Its bytes are the edited text.
    [[nodiscard]] Input& result() const { return *result_; }

private:
    struct CompiledEdit {
        std::string_view flag;
        std::unique_ptr<BoundQuery> choice;
        /// Null for a removal.
        std::unique_ptr<BoundQuery> expression;
    };

    Outcome apply(CompiledEdit& edit);

    std::vector<CompiledEdit> edits_;
    Input edited_;
    Input* result_ = nullptr;
    std::span<const RecordOrigin> origin_;
};

} // namespace simfil::cli
