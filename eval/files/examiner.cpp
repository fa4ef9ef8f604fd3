#include "eval/files/examiner.hpp"

#include "eval/base/byte_search.hpp"
#include "eval/files/branch_cutter.hpp"
#include "eval/files/lines.hpp"
#include "eval/formats/conversion.hpp"

namespace simfil {

namespace {

/// Past this, a batch is one large record, which gains nothing from a scan of its own.
constexpr std::size_t largestScannedBatch = std::size_t{1} << 20;
constexpr std::size_t batchesBetweenFilterTrials = 64;

std::int64_t linesEndingIn(std::string_view text, char lineBreak) {
    return static_cast<std::int64_t>(countByte(text, lineBreak));
}

} // namespace

Examiner::Examiner(Session& session, const RecordTask& task, const ReadOptions& options)
    : session_(session), task_(task), options_(options),
      work_(task.begin ? task.begin(session) : nullptr), block_(session, true),
      single_(session, true) {
    if (options.records) document_.emplace(session);
}

void Examiner::examine(Batch& batch) {
    batch_ = &batch;
    origin_.file = batch.fileName;
    origin_.format = nameOf(batch.format);
    isSplitting_ = options_.records && !batch.isSplit;
    if (isSplitting_) split();
    batch.sourceSize = batch.size;
    const bool filters = !task_.seesAll && options_.onDamage != OnDamage::Rows &&
                         !task_.filter.isEmpty() && batchesUnfiltered_ == 0;
    batchesUnfiltered_ -= batchesUnfiltered_ > 0 ? 1 : 0;
    examineText(filters);
    single_.shrink();
    // SQLite copies a text twice unless a zero ends it.
    for (const Record& row : batch.rows) {
        if (char& next = batch.buffer[row.offset + row.size]; row.size > 0 && isAsciiSpace(next))
            next = '\0';
    }
}

void Examiner::examineText(bool filters) {
    unit_ = {};
    // The text of YAML and TOML is replaced as they are converted.
    isInBlock_ = !batch_->isConverted() && batch_->size <= largestScannedBatch;
    const bool isJson = batch_->isSplit || isAllJson(batch_->format);
    if (isInBlock_) block_.beginBlock(batch_->text(), isJson && !filters);
    if (batch_->isConverted()) {
        examineConverted();
    } else if (!batch_->isLines()) {
        examinePieces(filters);
    } else if (filters && areLinesBraced(batch_->text(), batch_->lineBreak)) {
        examineLikelyLines();
    } else {
        examineLines(filters);
    }
}

void Examiner::split() {
    children_.clear();
    examineText(false);
    isSplitting_ = false;
    batch_->isSplit = true;
    batch_->buffer.swap(children_.buffer);
    batch_->size = children_.size;
    batch_->pieces.swap(children_.pieces);
    batch_->branch = std::move(children_.branch);
}

void Examiner::examineLines(bool filters) {
    const std::string_view text = batch_->text();
    const char lineBreak = batch_->lineBreak;
    const bool triesTemplate = isInBlock_ && !filters && batch_->format == FileFormat::Lines;
    std::optional<ByteFilter::Finder> finder;
    if (filters) finder.emplace(task_.filter, text);
    LogScanner log(text, lineBreak);
    std::int64_t number = batch_->firstLine;
    std::size_t parsed = 0;
    for (std::size_t at = 0; at < text.size();) {
        const std::string_view rest = text.substr(at);
        if (triesTemplate && block_.loadLineFromBlock(rest, lineBreak)) {
            unit_ = rest.substr(0, block_.bytes().size());
            offerPart(unit_, number, block_);
        } else {
            unit_ = rest.substr(0, rest.find(lineBreak));
            const bool isUnwanted =
                finder && looksLikeRecord(unit_, batch_->isLog) &&
                !(batch_->isLog && mayContinueObject(rest.substr(unit_.size()))) &&
                (finder->next(at) >= at + unit_.size() || isRuledOut());
            batch_->holdsJson = batch_->holdsJson || isUnwanted;
            if (!isUnwanted) {
                parsed += unit_.size();
                number += examineLine(log, at, number);
            }
        }
        at += unit_.size();
        if (at < text.size() && text[at] == lineBreak) {
            ++at;
            ++number;
        }
    }
    if (filters && parsed > text.size() / 2 && !batch_->isLog)
        batchesUnfiltered_ = batchesBetweenFilterTrials;
}

void Examiner::examineLikelyLines() {
    const std::string_view text = batch_->text();
    const char lineBreak = batch_->lineBreak;
    ByteFilter::Finder finder(task_.filter, text);
    LogScanner log(text, lineBreak);
    std::int64_t number = batch_->firstLine;
    std::size_t parsed = 0;
    for (std::size_t done = 0, hit = 0;
         done < text.size() && (hit = finder.next(done)) < text.size(); ++number) {
        const std::size_t begin = text.substr(0, hit).rfind(lineBreak) + 1;
        unit_ = text.substr(begin, text.find(lineBreak, hit) - begin);
        number += linesEndingIn(text.substr(done, begin - done), lineBreak);
        if (task_.filter.letsThrough(unit_)) {
            if (isInBlock_ && block_.loadFromBlock(trimAsciiSpace(unit_))) {
                offerPart(block_.bytes(), number, block_);
            } else {
                examineLine(log, begin, number);
            }
            parsed += unit_.size() + 1;
        }
        done = begin + unit_.size() + 1;
    }
    batch_->holdsJson = batch_->holdsJson || parsed < text.size();
    if (parsed > text.size() / 2) batchesUnfiltered_ = batchesBetweenFilterTrials;
}

std::int64_t Examiner::examineLine(LogScanner& log, std::size_t start, std::int64_t number) {
    if (!batch_->isLog) {
        examineJsonLine(number);
        return 0;
    }
    const LogEntry entry = log.entryAt(start);
    const bool isOneLine = entry.lines.size() == unit_.size();
    unit_ = entry.lines;
    examineLogEntry(entry.object, number);
    return isOneLine ? 0 : linesEndingIn(unit_, batch_->lineBreak);
}

void Examiner::examineJsonLine(std::int64_t number) {
    const std::string_view content = trimAsciiSpace(unit_);
    if (!content.starts_with('{') && isBlank(content)) return;
    std::optional<JsonFault> fault;
    if (Input* document = load(content, fault)) return offerPart(content, number, *document);
    if (!fault || fault->kind != JsonFault::Kind::SecondDocument || !offerGlued(content, number))
        passBadLine(recordOf(content, number), fault);
}

void Examiner::examineLogEntry(std::string_view object, std::int64_t number) {
    const std::string_view content = trimAsciiSpace(unit_);
    if (object.empty() && isBlank(content)) return;
    const Record whole =
        recordOf(unit_.substr(0, unit_.size() - (unit_.ends_with('\r') ? 1 : 0)), number);
    // A line that is nothing but JSON is read as in JSON Lines.
    const bool isBracketed =
        std::string_view("{[\"").find(content[0]) != std::string_view::npos &&
        std::string_view("}]\"").find(content.back()) != std::string_view::npos;
    std::optional<JsonFault> fault;
    if (object.empty() || (isBracketed && object.size() < content.size())) {
        fault = single_.check(content);
        if (!fault) return offerPart(content, number, single_);
        const bool isOneLine = content.find(batch_->lineBreak) == std::string_view::npos;
        if (isOneLine && fault->kind == JsonFault::Kind::SecondDocument &&
            offerGlued(content, number))
            return;
    }
    if (object.empty()) {
        const std::size_t brace = unit_.find('{');
        const bool hasCutRecord =
            brace != std::string_view::npos && hasQuotedKey(unit_.substr(brace));
        fault = hasCutRecord && options_.onDamage == OnDamage::Rows
                    ? single_.check(unit_.substr(brace))
                    : std::nullopt;
        if (fault) fault->offset += brace;
    } else if (Input* document = load(object, fault)) {
        return offerPart(object, number, *document);
    } else if (fault) {
        fault->offset += static_cast<std::size_t>(object.data() - unit_.data());
    }
    passBadLine(whole, fault);
}

bool Examiner::offerGlued(std::string_view line, std::int64_t number) {
    const std::vector<std::string_view> parts = gluedDocuments(line);
    // In a log, brackets after the record, as in `{"a": 1} []`, are mere text.
    const auto isRecord = [](std::string_view part) {
        return part[0] == '{' && hasQuotedKey(part);
    };
    if (batch_->format == FileFormat::Log && !std::ranges::all_of(parts, isRecord)) return false;
    if (std::ranges::any_of(parts,
                            [&](std::string_view part) { return single_.check(part).has_value(); }))
        return false;
    for (const std::string_view part : parts) {
        single_.check(part);
        Record record = recordOf(part, number);
        record.sharesLine = true;
        offer(record, single_);
    }
    return !parts.empty();
}

void Examiner::examinePieces(bool filters) {
    std::size_t parsed = 0;
    for (Record& piece : batch_->pieces) {
        unit_ = batch_->textOf(piece);
        if (piece.isKnownBad) {
            addBadRow(piece);
        } else if (!filters || piece.isAside || !isRuledOut() ||
                   (batch_->isSequence() && !looksLikeRecord(unit_, false))) {
            parsed += piece.size;
            examinePiece(piece);
        }
    }
    if (filters && parsed > batch_->size / 2) batchesUnfiltered_ = batchesBetweenFilterTrials;
}

void Examiner::examinePiece(Record& piece) {
    const bool isWholeFile = batch_->isWholeFile();
    const std::int64_t memory = session_.limits().memory;
    try {
        if (isWholeFile && options_.limitsDocument && std::cmp_greater(piece.size, memory)) {
            fail<Fault::Limit, Remedy::RaiseMemory>(
                "the document has {} bytes, which is more than the memory limit of {}", piece.size,
                memory);
        }
        std::optional<JsonFault> fault;
        if (Input* document = load(unit_, fault)) return offer(piece, *document);
        if (batch_->isSequence()) return passBadLine(piece, fault);
        const bool mustBeSaid = piece.isAside || options_.onDamage == OnDamage::Rows;
        if (!fault || (!mustBeSaid && !task_.filter.letsThrough(unit_))) return;
        passBadRecord(piece,
                      errorInRecord(*fault, batch_->text().substr(piece.offset, piece.size + 1),
                                    piece.line, batch_->lineBreak));
    } catch (const Error& error) {
        if (!isWholeFile || error.remedy() != Remedy::RaiseMemory) throw;
        throw withAdviceToSplit(error, unit_);
    }
}

void Examiner::examineConverted() {
    std::vector<ConvertedDocument> documents;
    try {
        if (batch_->format == FileFormat::Yaml) {
            documents =
                yamlAsJson(session_, batch_->text(), static_cast<std::size_t>(batch_->firstLine));
        } else {
            documents.push_back({tomlAsJson(session_, batch_->text())});
        }
    } catch (const Error& error) {
        if (error.fault() == Fault::Interrupt) throw;
        return passBadRecord(recordOf(batch_->text(), batch_->firstLine), error);
    }
    batch_->size = 0;
    for (const auto& [json, line] : documents) {
        Record record = batch_->append(json, static_cast<std::int64_t>(line));
        unit_ = batch_->textOf(record);
        if (const std::optional<JsonFault> fault = single_.check(unit_)) {
            passBadRecord(record, errorInRecord(*fault, unit_, record.line, '\n'));
        } else {
            offer(record, single_);
        }
    }
}

Input* Examiner::load(std::string_view text, std::optional<JsonFault>& fault) {
    if (isInBlock_ && block_.loadFromBlock(text)) return &block_;
    fault = single_.check(text);
    return fault ? nullptr : &single_;
}

Record Examiner::recordOf(std::string_view text, std::int64_t line) const {
    const auto offset = static_cast<std::size_t>(text.data() - batch_->buffer.data());
    return {.offset = offset, .size = text.size(), .line = line, .source = batch_->source + offset};
}

void Examiner::offerPart(std::string_view text, std::int64_t line, Input& document) {
    Record record = recordOf(text, line);
    offer(record, document);
}

void Examiner::offer(Record& record, Input& document) {
    batch_->holdsJson = true;
    if (isSplitting_ && document_ && options_.records) [[unlikely]] {
        document_->show(batch_->textOf(record), record.line, record.source, batch_->lineBreak);
        Scout scout(*document_);
        for (BranchCutter cutter(*document_, *options_.records, scout); cutter.step(children_);) {
            if (const std::optional<Error> miss = cutter.takeMiss())
                options_.onDamage == OnDamage::Rows ? passBadRecord(record, *miss)
                                                    : batch_->passedOver.add(record.line);
        }
        return;
    }
    record.output = batch_->output.size();
    record.form = document.isStrictText() ? Record::Form::StrictJson : Record::Form::LooseJson;
    if (!work_ || isTaken(record, document)) batch_->rows.push_back(record);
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

bool Examiner::isRuledOut() const {
    return !task_.seesAll && !isSplitting_ && !task_.filter.letsThrough(unit_);
}

void Examiner::passBadLine(const Record& record, const std::optional<JsonFault>& fault) {
    if (options_.onDamage == OnDamage::Rows) {
        return passBadRecord(
            record,
            fault
                ? errorInRecord(*fault, batch_->textOf(record), record.line, batch_->lineBreak)
                : Error(Fault::Document, fmt::format("line {} holds no JSON object", record.line)));
    }
    if (task_.keepsBadRecords && options_.onDamage != OnDamage::Skip) return addBadRow(record);
    if (looksLikeRecord(unit_, batch_->isLog) && isRuledOut()) {
        batch_->holdsJson = true;
        return;
    }
    if (batch_->passedOver.count == 0 && !batch_->isLog && batch_->isLines())
        batch_->passedOver.suggestsLog =
            unit_[0] != '{' && hasQuotedKey(LogScanner(unit_, batch_->lineBreak).entryAt(0).object);
    batch_->passedOver.add(record.line);
}

void Examiner::passBadRecord(const Record& record, const Error& error) {
    if (options_.onDamage == OnDamage::Stop) throw Error(error);
    if (options_.onDamage == OnDamage::Skip) return batch_->passedOver.add(record.line);
    batch_->damage.push_back(error);
    if (options_.onDamage != OnDamage::Rows) return;
    Record row = record;
    row.damage = static_cast<std::uint32_t>(batch_->damage.size());
    addBadRow(row);
}

void Examiner::addBadRow(Record record) {
    const std::string_view text = batch_->textOf(record);
    if (isSplitting_) {
        Record& piece = children_.pieces.emplace_back(children_.append(text, record.line));
        piece.isKnownBad = true;
        piece.damage = record.damage;
        return;
    }
    record.output = batch_->output.size();
    record.form =
        findInvalidUtf8(text) == std::string_view::npos ? Record::Form::Text : Record::Form::Bytes;
    batch_->rows.push_back(record);
}

} // namespace simfil
