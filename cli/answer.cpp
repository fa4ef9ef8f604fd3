#include "cli/answer.hpp"

#include "cli/findings.hpp"
#include "cli/hints.hpp"
#include "cli/in_place.hpp"
#include "cli/input_batches.hpp"
#include "cli/output.hpp"
#include "cli/printing.hpp"
#include "cli/surveys.hpp"
#include "eval/slurp/slurp.hpp"

namespace simfil::cli {
namespace {

constexpr std::size_t mostSampledBytes = std::size_t{4} << 20;
constexpr std::size_t bytesPrintedAtOnce = std::size_t{16} << 10;

/// Prints values or records, which the threads have written already unless the query is slurped.
class Printer {
public:
    explicit Printer(Request& request)
        : request_(request), output_(request.options, request.console) {}

    Printed print() {
        const Options& options = request_.options;
        if (options.slurps) {
            printSlurped();
        } else if (!options.edits.empty()) {
            const RecordTask task = taskOf<EditPrinting>(std::cref(request_));
            printBatches(task, {.task = task});
        } else {
            options.printsRecords ? printRecords() : printValues();
        }
        output_.finish();
        return printed_;
    }

private:
    template <typename Work, typename... Arguments>
    static RecordTask taskOf(const Arguments&... arguments) {
        return {.begin =
                    [=](Session& session) { return std::make_unique<Work>(session, arguments...); },
                .keepsBadRecords = false};
    }

    [[nodiscard]] QueryText query() const {
        return request_.queryOf(request_.options.query.value_or("_"));
    }

    void printRecords() {
        const auto options = std::cref(request_.options);
        RecordTask task = taskOf<RecordPrinting>(options, query());
        task.filter = byteFilterFor(request_.session, query());
        printBatches(task,
                     {query(), Purpose::Values, taskOf<RecordPrinting>(options, std::nullopt)});
    }

    /// False is printed too, so a record is wanted if it has any value.
    void printValues() {
        const RecordTask unfiltered = taskOf<ValuePrinting>(std::cref(request_.options), query());
        RecordTask task = unfiltered;
        task.filter = byteFilterFor(request_.session, query(), {.purpose = Purpose::Presence});
        printBatches(task, {query(), Purpose::Presence, unfiltered});
    }

    void printBatches(RecordTask task, LayerTask layerTask) {
        InputBatches batches(request_, listInput(request_), std::move(task), std::move(layerTask));
        while (const Batch* batch = batches.next()) {
            printOutputOf(*batch);
            try {
                for (const Record& row : batch->rows) printValuesOf(*batch, row);
            } catch (const Error&) {
                batches.giveUpFile();
            }
        }
    }

    void printOutputOf(const Batch& batch) {
        output_.add(batch.output);
        printed_.trueCount += batch.trueCount;
        printed_.falseCount += batch.falseCount;
        request_.console.countMatches(batch.trueCount);
    }

    /// Prints a record whose values are too many to wait in a batch.
    void printValuesOf(const Batch& batch, const Record& row) {
        if (!printing_) {
            record_ = std::make_unique<Input>(request_.session, true);
            printing_ =
                std::make_unique<ValuePrinting>(request_.session, request_.options, query());
        }
        const RecordOrigin origin{
            .line = row.line, .file = batch.fileName, .format = nameOf(batch.format)};
        record_->check(batch.textOf(row));
        record_->document().setOrigins({&origin, 1});
        printing_->start(*record_);
        for (bool isDone = false; !isDone;) {
            Batch piece;
            try {
                const Session::TimedWork timed(request_.session);
                request_.session.checkInterrupt();
                isDone = printing_->writeUpTo(bytesPrintedAtOnce, piece);
            } catch (const Error& error) {
                printOutputOf(piece);
                throw error.inRecord(row.line);
            }
            printOutputOf(piece);
        }
    }

    void printSlurped() {
        // A number's digits, like its place, are found in its record.
        const bool needsRecords = request_.options.printsPlaces || request_.options.keepsDigits();
        const auto slurp = std::make_unique<Slurp>(
            request_.session, query(), needsRecords ? PlaceUse::Record : PlaceUse::None);
        const RecordTask task = slurp->task();
        InputBatches batches(request_, listInput(request_), task, {.task = task});
        ValueWriter writer(request_.options);
        bool hasRecords = false;
        const Slurp::NextBatch nextBatch = [&] {
            const Batch* batch = batches.next();
            hasRecords = hasRecords ||
                         (batch != nullptr && batch->sourceSize > 0 &&
                          ((!batch->failure && batch->damage.empty()) || batch->documentCount > 0));
            return batch;
        };
        Batch piece;
        for (Value value; nextValue(*slurp, nextBatch, value); piece.clear()) {
            // A total of nothing but errors would only mislead.
            if (request_.hasFailed() && !hasRecords) return;
            Context& context = slurp->context();
            writer.writeValue(context, value,
                              value.isLocated() ? context.document->originOf(value.node())
                                                : nullptr,
                              piece.output);
            ++(value.isTrue() ? piece.trueCount : piece.falseCount);
            printOutputOf(piece);
        }
    }

    bool nextValue(Slurp& slurp, const Slurp::NextBatch& nextBatch, Value& value) {
        const Session::TimedWork timed(request_.session);
        request_.session.checkInterrupt();
        return slurp.next(nextBatch, value);
    }

    Request& request_;
    Output output_;
    Printed printed_;
    std::unique_ptr<Input> record_;
    std::unique_ptr<ValuePrinting> printing_;
};

Printed give(Request& request) {
    const Options& options = request.options;
    if (options.describes) return {describeMatches(request)};
    if (options.mapFile) return {drawMatches(request, *options.mapFile)};
    if (options.counts) return {countMatches(request)};
    if (options.editsInPlace) return {editInPlace(request)};
    return Printer(request).print();
}

/// At most one of a hint and a diagnosis is said. Neither changes the exit code.
void explain(Request& request, const Printed& printed, const StandardInput& input) {
    std::optional<Sample> sample;
    const std::function<const Sample&()> sampled = [&]() -> const Sample& {
        if (!sample) sample = sampleOf(request, input, mostSampledBytes);
        return *sample;
    };
    try {
        if (const auto hint = hintFor(request, printed, sampled)) {
            request.console.say("hint: " + *hint);
        } else if (printed.trueCount == 0 &&
                   (request.options.query || !request.options.edits.empty())) {
            sayDiagnosis(request, sampled());
        }
    } catch (const Error& error) {
        if (error.fault() == Fault::Interrupt) throw;
    }
}

} // namespace

ExitCode answer(const Options& options, Console& console, const StandardInput& input) {
    Request request(options, console);
    checkQueries(request);
    const Console::Work work(console);
    const Printed printed = give(request);
    if (!request.hasFailed()) explain(request, printed, input);
    if (const auto summary =
            request.omissions.summary("--format log reads JSON that has text around it"))
        console.say(*summary);
    if (request.hasFailed()) return Failed;
    return printed.trueCount > 0 ? Matched : NothingMatched;
}

} // namespace simfil::cli
