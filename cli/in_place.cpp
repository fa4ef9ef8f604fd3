#include "cli/in_place.hpp"

#include "cli/input_batches.hpp"
#include "cli/record_editor.hpp"
#include "cli/text_splicer.hpp"
#include "eval/operations/packed_value.hpp"
#include "eval/output/text_gap.hpp"

#include <set>

namespace simfil::cli {
namespace {

/// The output has one of these for each record, followed by any new text.
struct Patch {
    enum class Action : std::uint8_t { Keep, Replace, RemoveWithComma };

    Action action = Action::Keep;
    /// The record's place in the file's text.
    std::size_t begin = 0;
    std::size_t end = 0;
    std::size_t newSize = 0;
};

class Patching final : public RecordWork {
public:
    Patching(Session& session, const Request& request) : editor_(session, request) {}

    bool take(const ParsedRecord& parsed, Batch& batch) override {
        if (batch.format == FileFormat::Yaml || batch.format == FileFormat::Toml) return false;
        const Record& record = parsed.record;
        Patch patch{.begin = record.source, .end = record.source + record.size - record.added};
        std::string text;
        const RecordEditor::Outcome outcome = editor_.edit(parsed.document);
        batch.trueCount += outcome == RecordEditor::Outcome::Untouched ? 0 : 1;
        if (outcome == RecordEditor::Outcome::Removed) {
            planRemoval(parsed, batch, patch);
        } else if (const std::string_view old = batch.textOf(record);
                   editor_.result().bytes() != old) {
            patch.action = Patch::Action::Replace;
            text = editor_.result().bytes();
            // A feature got its collection's system for the queries' sake, and not for the file.
            if (text.starts_with(old.substr(0, 1 + record.added))) text.erase(1, record.added);
            patch.newSize = text.size();
        }
        appendPlain(batch.output, patch);
        batch.output += text;
        return false;
    }

private:
    static void planRemoval(const ParsedRecord& parsed, const Batch& batch, Patch& patch) {
        using enum FileFormat;
        if (batch.format == Document)
            fail<Fault::Usage>(
                "--remove leads to the whole document, which would leave the file empty");
        const bool isLine = batch.format == Lines || batch.format == Log;
        patch.action = isLine || batch.format == Sequence ? Patch::Action::Replace
                                                          : Patch::Action::RemoveWithComma;
        // A record takes its line along, unless it shares that with another.
        if (batch.format == Log ||
            (isLine && trimAsciiSpace(parsed.unit).size() == parsed.record.size)) {
            patch.begin =
                batch.source + static_cast<std::size_t>(parsed.unit.data() - batch.buffer.data());
            patch.end = patch.begin + parsed.unit.size() + 1;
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
        if (owesComma_) text_.write(TextGap(text_.takeUpTo(SIZE_MAX)).withoutComma());
        if (isChanged_) text_.commit();
    }

private:
    void apply(const Patch& patch, std::string_view replacement) {
        const bool takesComma = patch.action == Patch::Action::RemoveWithComma;
        if (owesComma_) {
            text_.write(TextGap(text_.takeUpTo(patch.begin)).afterRemoval());
        } else if (takesComma && hasKept_) {
            text_.copyUpTo(previousEnd_);
            text_.write(TextGap(text_.takeUpTo(patch.begin)).beforeRemoval(""));
        }
        owesComma_ = takesComma && !hasKept_;
        hasKept_ = hasKept_ || !takesComma;
        previousEnd_ = patch.end;
        if (patch.action == Patch::Action::Keep) return;
        isChanged_ = true;
        text_.copyUpTo(patch.begin);
        text_.takeUpTo(patch.end);
        text_.write(replacement);
    }

    TextSplicer text_;
    std::size_t previousEnd_ = 0;
    bool isChanged_ = false;
    /// Whether a record has stayed. Until one has, a removed one takes the comma after it along.
    bool hasKept_ = false;
    bool owesComma_ = false;
};

std::size_t editFile(Request& request, const std::string& path) {
    PatchedFile file(path);
    const RecordTask task{
        [&](Session& session) { return std::make_unique<Patching>(session, request); },
        {},
        true,
        false};
    FileScan scan(request.session, {{path}, readOptionsOf(request.options)}, task);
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
        const std::filesystem::path real = std::filesystem::canonical(path, problem);
        if (!problem && !seen.insert(real).second) continue;
        try {
            reached += editFile(request, path);
        } catch (const Error& error) {
            if (error.fault() == Fault::Interrupt) throw;
            request.report(messageOf(error));
        }
    }
    return reached;
}

} // namespace simfil::cli
