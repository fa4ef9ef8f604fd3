#include "eval/files/examiner.hpp"

#include "eval/base/byte_search.hpp"
#include "eval/files/lines.hpp"
#include "eval/files/record_reader.hpp"
#include "eval/formats/conversion.hpp"

namespace simfil {

namespace {

/// Past this, a batch is one large record, which gains nothing from a scan of its own.
constexpr std::size_t largestScannedBatch = std::size_t{1} << 20;
constexpr std::size_t batchesBetweenFilterTrials = 64;

} // namespace

Examiner::Examiner(Session& session, const RecordTask& task)
    : session_(session), task_(task), work_(task.begin ? task.begin(session) : nullptr),
      block_(session, true), single_(session, true) {}

void Examiner::examine(Batch& batch) {
    using enum FileFormat;
    batch_ = &batch;
    unit_ = {};
    origin_.file = batch.fileName;
    origin_.format = nameOf(batch.format);
    batch.sourceSize = batch.size;
    const bool filters = !task_.seesAll && !task_.filter.isEmpty() && batchesUnfiltered_ == 0;
    batchesUnfiltered_ -= batchesUnfiltered_ > 0 ? 1 : 0;
    // The text of YAML and TOML is replaced as they are converted.
    isInBlock_ = batch.format != Yaml && batch.format != Toml && batch.size <= largestScannedBatch;
    if (isInBlock_) block_.beginBlock(batch.text(), isAllJson(batch.format) && !filters);
    if (batch.format == Yaml || batch.format == Toml) {
        examineConverted();
    } else if (batch.format != Lines && batch.format != Log) {
        examinePieces(filters);
    } else if (filters) {
        examineLikelyLines();
    } else {
        examineLines();
    }
    single_.shrink();
    // SQLite copies a text twice unless a zero ends it.
    for (const Record& row : batch.rows) {
        if (char& next = batch.buffer[row.offset + row.size]; row.size > 0 && isAsciiSpace(next))
            next = '\0';
    }
}

void Examiner::examineLines() {
    std::int64_t number = batch_->firstLine;
    for (std::string_view rest = batch_->text(); !rest.empty(); ++number) {
        if (isInBlock_ && batch_->format == FileFormat::Lines &&
            block_.loadLineFromBlock(rest, batch_->lineBreak)) {
            unit_ = {rest.data(), block_.bytes().size()};
            offerPart(unit_, number, &block_);
        } else {
            examineLine(rest.substr(0, rest.find(batch_->lineBreak)), number);
        }
        rest.remove_prefix(std::min(unit_.size() + 1, rest.size()));
    }
}

void Examiner::examineLikelyLines() {
    const std::string_view text = batch_->text();
    ByteFilter::Finder finder(task_.filter, text);
    std::int64_t number = batch_->firstLine;
    std::size_t parsed = 0;
    for (std::size_t done = 0, hit = 0;
         done < text.size() && (hit = finder.next(done)) < text.size(); ++number) {
        const std::size_t begin = text.substr(0, hit).rfind(batch_->lineBreak) + 1;
        const std::string_view line = text.substr(begin, text.find(batch_->lineBreak, hit) - begin);
        number += static_cast<std::int64_t>(
            countByte(text.substr(done, begin - done), batch_->lineBreak));
        if (task_.filter.letsThrough(line)) {
            examineLine(line, number);
            parsed += line.size();
        }
        done = begin + line.size() + 1;
    }
    if (parsed > text.size() / 2) batchesUnfiltered_ = batchesBetweenFilterTrials;
}

void Examiner::examineLine(std::string_view line, std::int64_t number) {
    unit_ = line;
    const std::string_view content = trimAsciiSpace(line);
    if (!content.starts_with('{') && isBlank(content)) return;
    std::optional<JsonFault> fault;
    if (batch_->format == FileFormat::Log) {
        const std::string_view object = objectAtEnd(content);
        if (Input* document = object.empty() ? nullptr : load(object, fault))
            return offerPart(object, number, document);
        return offerPart(line.substr(0, line.size() - (line.ends_with('\r') ? 1 : 0)), number,
                         load(content, fault));
    }
    Input* document = load(content, fault);
    if (fault && fault->kind == JsonFault::Kind::SecondDocument) {
        const std::vector<std::string_view> parts = gluedDocuments(content);
        if (!parts.empty() && std::ranges::none_of(parts, [&](std::string_view part) {
                return single_.check(part).has_value();
            })) {
            for (const std::string_view part : parts)
                offerPart(part, number, single_.check(part) ? nullptr : &single_);
            return;
        }
    }
    offerPart(content, number, document);
}

void Examiner::examinePieces(bool filters) {
    std::size_t parsed = 0;
    for (Record& piece : batch_->pieces) {
        unit_ = batch_->textOf(piece);
        if (filters && !task_.filter.letsThrough(unit_)) continue;
        parsed += piece.size;
        std::optional<JsonFault> fault;
        Input* document = load(unit_, fault);
        if (fault && batch_->format != FileFormat::Sequence && task_.filter.letsThrough(unit_)) {
            refuseRecord(*fault, batch_->text().substr(piece.offset, piece.size + 1), piece.line,
                         batch_->lineBreak);
        }
        offer(piece, document);
    }
    if (filters && parsed > batch_->size / 2) batchesUnfiltered_ = batchesBetweenFilterTrials;
}

void Examiner::examineConverted() {
    const std::vector<ConvertedDocument> documents =
        batch_->format == FileFormat::Yaml
            ? yamlAsJson(session_, batch_->text(), static_cast<std::size_t>(batch_->firstLine))
            : std::vector<ConvertedDocument>{{tomlAsJson(session_, batch_->text())}};
    batch_->size = 0;
    for (const auto& [json, line] : documents) {
        Record record = batch_->append(json, static_cast<std::int64_t>(line));
        unit_ = batch_->textOf(record);
        std::optional<JsonFault> fault;
        Input* document = load(unit_, fault);
        if (fault) refuseRecord(*fault, unit_, record.line, '\n');
        offer(record, document);
    }
}

Input* Examiner::load(std::string_view text, std::optional<JsonFault>& fault) {
    if (isInBlock_ && block_.loadFromBlock(text)) return &block_;
    fault = single_.check(text);
    return fault ? nullptr : &single_;
}

void Examiner::offerPart(std::string_view text, std::int64_t line, Input* document) {
    const auto offset = static_cast<std::size_t>(text.data() - batch_->buffer.data());
    Record record{
        .offset = offset, .size = text.size(), .line = line, .source = batch_->source + offset};
    offer(record, document);
}

void Examiner::offer(Record& record, Input* document) {
    using enum Record::Form;
    record.output = batch_->output.size();
    if (document != nullptr) {
        record.form = document->isStrictText() ? StrictJson : LooseJson;
        if (work_ && !isTaken(record, *document)) return;
    } else {
        if (!task_.keepsBadRecords) return;
        record.form =
            findInvalidUtf8(batch_->textOf(record)) == std::string_view::npos ? Text : Bytes;
    }
    batch_->rows.push_back(record);
}

bool Examiner::isTaken(const Record& record, Input& document) {
    origin_.line = record.line;
    document.document().setOrigins({&origin_, 1});
    const ParsedRecord parsed{document, record, task_.filter, unit_};
    try {
        const bool isRow = work_->take(parsed, *batch_);
        ++batch_->documentCount;
        return isRow;
    } catch (const Error& error) {
        if (error.fault() == Fault::Interrupt || !parsed.isRuledOut())
            throw error.inRecord(record.line);
        ++batch_->documentCount;
        return false;
    }
}

} // namespace simfil
