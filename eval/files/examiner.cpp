#include "eval/files/examiner.hpp"

#include "eval/base/byte_search.hpp"
#include "eval/compiler/compiler.hpp"
#include "eval/files/lines.hpp"
#include "eval/files/record_reader.hpp"
#include "eval/formats/conversion.hpp"

namespace simfil {

namespace {

/// Past this, a batch is one large record, which gains nothing from a scan of its own.
constexpr std::size_t largestScannedBatch = std::size_t{1} << 20;
constexpr std::size_t batchesBetweenFilterTrials = 64;

} // namespace

Examiner::Examiner(Session& session, const RecordQuery* query)
    : session_(session), query_(query), block_(session, true), single_(session, true) {
    if (query == nullptr) return;
    program_ = compile(session, query->text);
    machine_ = std::make_unique<Machine>(session, *program_);
    for (std::size_t i = 0; i < query->parameters.size(); ++i)
        machine_->bind(i, query->parameters[i]);
}

void Examiner::examine(Batch& batch) {
    using enum FileFormat;
    batch_ = &batch;
    unit_ = {};
    const bool filters = query_ != nullptr && !query_->filter.isEmpty() && batchesUnfiltered_ == 0;
    batchesUnfiltered_ -= batchesUnfiltered_ > 0 ? 1 : 0;
    const bool isJson = batch.format < Log;
    isBlockScanned_ =
        isJson && !filters && batch.size <= largestScannedBatch && block_.scanBlock(batch.text());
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
}

void Examiner::examineLines() {
    std::size_t number = batch_->firstLine;
    for (std::string_view rest = batch_->text(); !rest.empty(); ++number) {
        const std::string_view line = rest.substr(0, rest.find(batch_->lineBreak));
        examineLine(line, number);
        rest.remove_prefix(std::min(line.size() + 1, rest.size()));
    }
}

void Examiner::examineLikelyLines() {
    const std::string_view text = batch_->text();
    ByteFilter::Finder finder(query_->filter, text);
    std::size_t number = batch_->firstLine;
    std::size_t parsed = 0;
    for (std::size_t done = 0, hit = 0;
         done < text.size() && (hit = finder.next(done)) < text.size(); ++number) {
        const std::size_t begin = text.substr(0, hit).rfind(batch_->lineBreak) + 1;
        const std::string_view line = text.substr(begin, text.find(batch_->lineBreak, hit) - begin);
        number += countByte(text.substr(done, begin - done), batch_->lineBreak);
        if (query_->filter.letsThrough(line)) {
            examineLine(line, number);
            parsed += line.size();
        }
        done = begin + line.size() + 1;
    }
    if (parsed > text.size() / 2) batchesUnfiltered_ = batchesBetweenFilterTrials;
}

void Examiner::examineLine(std::string_view line, std::size_t number) {
    unit_ = line;
    const std::string_view content = trimAsciiSpace(line);
    if (!content.starts_with('{') && isBlank(content)) return;
    std::optional<JsonFault> fault;
    if (batch_->format == FileFormat::Log) {
        const std::string_view object = objectAtEnd(content);
        if (Input* document = object.empty() ? nullptr : load(object, fault))
            return offer(object, number, document);
        return offer(line.substr(0, line.size() - (line.ends_with('\r') ? 1 : 0)), number,
                     load(content, fault));
    }
    Input* document = load(content, fault);
    if (fault && fault->kind == JsonFault::Kind::SecondDocument) {
        const std::vector<std::string_view> parts = gluedDocuments(content);
        if (!parts.empty() && std::ranges::none_of(parts, [&](std::string_view part) {
                return single_.check(part).has_value();
            })) {
            for (const std::string_view part : parts)
                offer(part, number, single_.check(part) ? nullptr : &single_);
            return;
        }
    }
    offer(content, number, document);
}

void Examiner::examinePieces(bool filters) {
    std::size_t parsed = 0;
    for (const Record& piece : batch_->pieces) {
        unit_ = batch_->textOf(piece);
        if (filters && !query_->filter.letsThrough(unit_)) continue;
        parsed += piece.size;
        std::optional<JsonFault> fault;
        Input* document = load(unit_, fault);
        if (fault && batch_->format != FileFormat::Sequence && !isRuledOut()) {
            refuseRecord(*fault, batch_->text().substr(piece.offset, piece.size + 1), piece.line,
                         batch_->lineBreak);
        }
        offer(unit_, piece.line, document);
    }
    if (filters && parsed > batch_->size / 2) batchesUnfiltered_ = batchesBetweenFilterTrials;
}

void Examiner::examineConverted() {
    const std::vector<ConvertedDocument> documents =
        batch_->format == FileFormat::Yaml
            ? yamlAsJson(session_, batch_->text(), batch_->firstLine)
            : std::vector<ConvertedDocument>{{tomlAsJson(session_, batch_->text())}};
    batch_->size = 0;
    for (const auto& [json, line] : documents) {
        unit_ = batch_->textOf(batch_->append(json, line));
        std::optional<JsonFault> fault;
        Input* document = load(unit_, fault);
        if (fault) refuseRecord(*fault, unit_, line, '\n');
        offer(unit_, line, document);
    }
}

Input* Examiner::load(std::string_view text, std::optional<JsonFault>& fault) {
    if (isBlockScanned_ && block_.loadFromBlock(text)) return &block_;
    fault = single_.check(text);
    return fault ? nullptr : &single_;
}

void Examiner::offer(std::string_view text, std::size_t line, Input* document) {
    if (query_ != nullptr && (document == nullptr || !isMatch(*document, line))) return;
    using enum Record::Form;
    const Record::Form form = document != nullptr && document->isStrictText()   ? StrictJson
                              : findInvalidUtf8(text) == std::string_view::npos ? Text
                                                                                : Bytes;
    batch_->rows.push_back(
        {static_cast<std::size_t>(text.data() - batch_->buffer.data()), text.size(), line, form});
}

/// A record that the filter would have spared raises no error, so that using the filter or not is
/// all one.
bool Examiner::isRuledOut() const {
    return query_ != nullptr && !query_->filter.letsThrough(unit_);
}

bool Examiner::isMatch(Input& document, std::size_t line) {
    try {
        machine_->start(document);
        for (Value value; machine_->next(value);) {
            if (value.isTrue()) return true;
        }
    } catch (const Error& error) {
        if (error.fault() == Fault::Interrupt || !isRuledOut())
            throw error.within(fmt::format("the record at line {}", line));
    }
    return false;
}

} // namespace simfil
