#include "cli/record_editor.hpp"

#include "eval/inspect/traps.hpp"
#include "eval/operations/containers.hpp"

namespace simfil::cli {

RecordEditor::RecordEditor(Session& session, const Request& request) : edited_(session, true) {
    using enum Options::Edit::Kind;
    const auto compiled = [&](const std::string& text, Purpose purpose) {
        return std::make_unique<BoundQuery>(session, request.queryOf(text),
                                            CompileOptions{.purpose = purpose});
    };
    for (const auto& [kind, query, expression] : request.options.edits) {
        edits_.push_back({kind == Set       ? "--set"
                          : kind == Replace ? "--replace"
                                            : "--remove",
                          compiled(query, kind == Set ? Purpose::Places : Purpose::Nodes),
                          kind == Remove ? nullptr : compiled(expression, Purpose::ValueOnSubject),
                          kind != Remove && WrittenQuery(expression).nodes().back().kind ==
                                                syntax::NodeKind::Name});
    }
}

RecordEditor::Outcome RecordEditor::edit(Input& record, std::size_t lent) {
    lentStart_ = record.bytes().substr(0, lent);
    result_ = &record;
    origin_ = {record.document().originOf(0), 1};
    Outcome overall = Outcome::Untouched;
    for (CompiledEdit& edit : edits_) {
        const Outcome outcome = apply(edit);
        if (outcome == Outcome::Removed) return outcome;
        if (outcome == Outcome::Edited) overall = outcome;
    }
    return overall;
}

void RecordEditor::spareLentMembers(const CompiledEdit& edit, EditedPlaces& places) const {
    const bool isAskedFor = edit.flag == "--set" && places.nodes.size() == 1;
    if (lentStart_.empty() || isAskedFor || !result_->bytes().starts_with(lentStart_)) return;
    Context& context = edit.choice->context();
    const Value root = result_->root(context);
    const TextView& view = result_->document().text();
    const auto isLent = [&](NodeId node) {
        return node != root.node() && view.bytesOf(node).end <= lentStart_.size();
    };
    std::erase_if(places.nodes, isLent);
}

RecordEditor::Outcome RecordEditor::apply(CompiledEdit& edit) {
    BoundQuery& choice = *edit.choice;
    choice.machine().start(*result_);
    EditedPlaces places;
    for (Value value; choice.next(value);) {
        if (!places.add(choice.context(), value))
            refuseComputedPlace(edit.flag, choice.program().source, value);
    }
    spareLentMembers(edit, places);
    if (places.isEmpty()) return Outcome::Untouched;
    if (!edit.expression && places.hasRoot()) return Outcome::Removed;

    Replacement replacement;
    if (edit.expression) {
        edit.expression->machine().start(*result_);
        replacement = [&](const Value& node) {
            if (edit.isBareName && !node.is(Kind::Object)) {
                fail<Fault::Usage>("after {0}, {1} asks for a member of the old value, which is no "
                                   "object; for text, write '\"{1}\"'",
                                   edit.flag, excerpt(edit.expression->program().source));
            }
            return edit.expression->valueOn(node);
        };
    }
    const std::string text =
        editedText(choice.context(), std::move(places), replacement,
                   result_->isStrictText() ? std::nullopt : std::optional(result_->bytes()));
    // Nothing is written that could not be read again.
    if (const std::optional<JsonFault> fault = edited_.check(text))
        fail<Fault::Usage>("after {}, the record would be unreadable: {}", edit.flag, fault->cause);
    edited_.document().setOrigins(origin_);
    result_ = &edited_;
    return Outcome::Edited;
}

} // namespace simfil::cli
