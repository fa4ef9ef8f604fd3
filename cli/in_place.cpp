#include "cli/in_place.hpp"

#include "cli/input_batches.hpp"
#include "cli/record_editor.hpp"
#include "cli/text_splicer.hpp"
#include "eval/operations/packed_value.hpp"
#include "eval/output/text_gap.hpp"
#include "system/folders.hpp"

#include <set>

namespace simfil::cli {
namespace {

/// The output has one of these for each record, followed by any new text.
struct Patch {
    enum class Action : std::uint8_t { Keep, Replace, RemoveWithComma };

    Action action = Action::Keep;
    /// This tells whether the record is the first in a container, so that those before it were in
    /// another.
    bool startsSiblings = false;
    /// The record's place in the file's text. With its comma, a member's key goes too.
    std::size_t begin = 0;
    std::size_t end = 0;
    /// Where its key starts, or else the record.
    std::size_t childBegin = 0;
    std::size_t newSize = 0;
};

/// Such a file is taken for a document while it has only one line.
bool isNamedForLines(std::string_view name) {
    const std::string lower = asciiLower(name);
    return lower.ends_with(".jsonl") || lower.ends_with(".ndjson") || lower.ends_with(".log");
}

/// Edits each record, and writes the changes as patches to its file's text.
class Patching final : public RecordWork {
public:
    Patching(Session& session, const Request& request) : editor_(session, request) {}

    bool take(const ParsedRecord& parsed, Batch& batch) override {
        if (batch.format == FileFormat::Yaml || batch.format == FileFormat::Toml) return false;
        const Record& record = parsed.record;
        Patch patch{.startsSiblings = record.isFirstChild,
                    .begin = record.source,
                    .end = record.source + record.size - record.added,
                    .childBegin = record.source - record.lead};
        std::string text;
        const RecordEditor::Outcome outcome = editor_.edit(parsed.document, record.added);
        batch.trueCount += outcome == RecordEditor::Outcome::Untouched ? 0 : 1;
        if (outcome == RecordEditor::Outcome::Removed) {
            planRemoval(parsed, batch, patch);
        } else if (const std::string_view old = batch.textOf(record);
                   editor_.result().bytes() != old) {
            patch.action = Patch::Action::Replace;
            text = editor_.result().bytes();
            // A feature got its collection's system for the queries' sake, and not for the file.
            if (record.added > 0 && text.starts_with(old.substr(0, record.added)))
                text.erase(1, text[record.added] == ',' ? record.added : record.added - 1);
            patch.newSize = text.size();
        }
        appendPlain(batch.output, patch);
        batch.output += text;
        return false;
    }

private:
    static void planRemoval(const ParsedRecord& parsed, const Batch& batch, Patch& patch) {
        if (batch.isWholeFile() && !isNamedForLines(batch.fileName))
            fail<Fault::Usage>(
                "--remove leads to the whole document, which would leave the file empty");
        if (!batch.isLines() && !batch.isSequence() && !batch.isWholeFile()) {
            patch.action = Patch::Action::RemoveWithComma;
            patch.begin = patch.childBegin;
            return;
        }
        patch.action = Patch::Action::Replace;
        // A record takes its lines along, unless it shares one with another.
        const auto start = static_cast<std::size_t>(parsed.unit.data() - batch.buffer.data());
        const std::size_t end = start + parsed.unit.size();
        if (batch.isLines() && !parsed.record.sharesLine &&
            (start == 0 || batch.buffer[start - 1] == batch.lineBreak) &&
            (end == batch.size || batch.buffer[end] == batch.lineBreak)) {
            patch.begin = patch.childBegin = batch.source + start;
            patch.end = batch.source + end + 1;
        }
    }

    RecordEditor editor_;
};

/// Applies the patches of one file, which come in order. It writes nothing before the first change.
class PatchedFile {
public:
    explicit PatchedFile(const std::string& path) : text_(path) {}

    void apply(std::string_view patches) {
        while (!patches.empty()) {
            const auto patch = takePlain<Patch>(patches);
            apply(patch, patches.substr(0, patch.newSize));
            patches.remove_prefix(patch.newSize);
        }
    }

    void finish() {
        endSiblings(SIZE_MAX);
        if (isChanged_) text_.commit();
    }

private:
    /// What stays of the gaps around a run of removed records, whose last comma goes if a record
    /// follows, and whose first one goes if none does.
    struct RemovedRun {
        std::string ifFollowed;
        std::string ifLast;
    };

    void apply(const Patch& patch, std::string_view replacement) {
        if (patch.startsSiblings) endSiblings(patch.childBegin);
        if (patch.action == Patch::Action::RemoveWithComma) {
            extendRun(patch.begin);
        } else {
            if (run_)
                text_.write(run_->ifFollowed +
                            TextGap(text_.takeUpTo(patch.childBegin)).afterRemoval());
            run_.reset();
            hasKept_ = true;
        }
        previousEnd_ = patch.end;
        if (patch.action == Patch::Action::Keep) return;
        isChanged_ = true;
        text_.copyUpTo(patch.begin);
        text_.takeUpTo(patch.end);
        text_.write(replacement);
    }

    void extendRun(std::size_t begin) {
        if (!run_) text_.copyUpTo(hasKept_ ? previousEnd_ : begin);
        const std::string between = text_.takeUpTo(begin);
        const TextGap gap(between);
        const std::string ifFollowed = run_ ? gap.afterRemoval() : between;
        if (!run_) run_.emplace();
        run_->ifFollowed += ifFollowed;
        run_->ifLast += hasKept_ ? gap.beforeRemoval("") : ifFollowed;
    }

    /// No record follows in this container; the next one of any other starts at `next`.
    void endSiblings(std::size_t next) {
        if (run_) text_.write(run_->ifLast);
        if (run_ && !hasKept_) text_.write(TextGap(text_.takeUpTo(next)).withoutComma());
        run_.reset();
        hasKept_ = false;
    }

    TextSplicer text_;
    std::size_t previousEnd_ = 0;
    bool isChanged_ = false;
    /// This tells whether a record of this container has stayed.
    bool hasKept_ = false;
    std::optional<RemovedRun> run_;
};

std::size_t editFile(Request& request, const std::string& path) {
    PatchedFile file(path);
    const RecordTask task{
        [&](Session& session) { return std::make_unique<Patching>(session, request); },
        {},
        true,
        false};
    ReadOptions options = request.options.reading;
    // A file is edited whole or not at all.
    options.onDamage = OnDamage::Stop;
    FileScan scan(request.session, {{path}, options}, task);
    std::size_t reached = 0;
    for (;;) {
        const Session::TimedWork timed(request.session);
        const Batch* batch = scan.next();
        if (batch == nullptr) break;
        if (batch->format == FileFormat::Yaml || batch->format == FileFormat::Toml) {
            fail<Fault::Usage>(
                "cannot edit '{}' in place, since it is {} and no JSON; without --in-place, the "
                "result is printed as JSON",
                path, batch->format == FileFormat::Yaml ? "YAML" : "TOML");
        }
        if (batch->failure) std::rethrow_exception(batch->failure);
        request.omissions.add(*batch);
        file.apply(batch->output);
        request.console.countMatches(batch->trueCount);
        reached += batch->trueCount;
    }
    file.finish();
    return reached;
}

} // namespace

std::size_t editInPlace(Request& request) {
    std::size_t reached = 0;
    // A file that is named twice, perhaps through a link, must not be edited twice.
    std::set<std::filesystem::path> seen;
    for (const std::string& path : listInput(request)) {
        std::error_code problem;
        const std::filesystem::path real =
            std::filesystem::canonical(os::nativePath(path), problem);
        if (!problem && !seen.insert(real).second) continue;
        try {
            reached += editFile(request, path);
        } catch (const Error& error) {
            if (error.fault() == Fault::Interrupt) throw;
            request.report(messageOf(error));
        }
    }
    request.endInput();
    return reached;
}

} // namespace simfil::cli
