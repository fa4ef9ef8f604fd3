#include "eval/files/record_reader.hpp"

#include "eval/files/log_entries.hpp"
#include "eval/files/value_ends.hpp"
#include "text/utf8.hpp"

namespace simfil {

void RecordReader::readToEnd() {
    while (text_.has(text_.held().size())) {
    }
}

DetectedFormat RecordReader::chooseFormat() {
    using enum FileFormat;
    std::optional<FileFormat> format = options_.format;
    if (!format && (namedFormat_ == Yaml || namedFormat_ == Toml) && !startsAsJson(text_))
        format = namedFormat_;
    if (!format && !namedFormat_ && provesToBeYaml(text_, options_.lookahead)) format = Yaml;
    if (format && !isAllJson(*format)) return {*format, format == Log};
    text_.advance(skipBlanks(text_, 0));
    return format ? DetectedFormat{*format}
                  : detectJsonFormat(text_, options_, namedFormat_ == Log);
}

void RecordReader::begin() {
    using enum FileFormat;
    const auto [format, isLog] = chooseFormat();
    format_ = format;
    isLog_ = isLog;
    if (options_.records && !isLog && isAllJson(format) && format != Lines && format != Sequence) {
        branches_.emplace(text_, *options_.records, scout_);
    } else if (format == Array || format == FeatureCollection) {
        openArray();
    }
}

bool RecordReader::next(Batch& batch) {
    try {
        if (!format_) begin();
        if (isFinished_) return false;
        batch.format = format_.value_or(FileFormat::Document);
        cut(batch);
        return true;
    } catch (const Error& error) {
        const bool isOneLongDocument = error.fault() == Fault::Limit && !options_.records &&
                                       text_.lineAt(0) == 1 && text_.held().starts_with('{') &&
                                       text_.held().size() > options_.lookahead;
        throw isOneLongDocument ? withAdviceToSplit(error, text_.held()) : Error(error);
    }
}

void RecordReader::cut(Batch& batch) {
    batch.isLog = isLog_;
    batch.isSplit = branches_.has_value();
    batch.firstLine = text_.lineAt(0);
    batch.source = text_.position();
    if (batch.isLines()) {
        cutLines(batch);
    } else if (format_ == FileFormat::Yaml) {
        cutYamlDocument(batch);
    } else if (format_ == FileFormat::Toml) {
        readToEnd();
        batch.size = batch.append(text_.held(), 1).size;
        isFinished_ = true;
    } else {
        cutPieces(batch);
    }
    batch.lineBreak = text_.lineBreak();
}

void RecordReader::cutLines(Batch& batch) {
    batch.size = text_.takeLines(batch.buffer, options_.batchSize);
    isFinished_ = batch.size == 0;
    // A record of several lines must lie in one batch.
    if (const std::size_t open =
            isLog_ ? startOfOpenEntry(batch.text(), text_.lineBreak()) : TextWindow::npos;
        open != TextWindow::npos) {
        text_.giveBack(batch.text().substr(open));
        batch.size = open;
        if (open == 0) cutLongLogEntry(batch);
    }
    batch.buffer.resize(std::max(batch.buffer.size(), batch.size + Batch::padding));
    batch.buffer[batch.size] = '\n';
}

void RecordReader::cutLongLogEntry(Batch& batch) {
    constexpr std::size_t longestReadByLines = std::size_t{16} << 10;
    std::size_t end = 0;
    for (std::size_t open = 0; open == 0 && text_.has(end);) {
        // A short entry waits for one more line only, as a pipe may have no more to give.
        const std::size_t next = end > longestReadByLines ? 2 * end : end;
        end = text_.has(next) ? text_.findLineEnd(next) + 1 : text_.held().size();
        end =
            std::max(end, text_.held().substr(0, options_.batchSize).rfind(text_.lineBreak()) + 1);
        open = startOfOpenEntry(text_.held().substr(0, end), text_.lineBreak());
        if (open > 0) end = std::min(end, open);
    }
    batch.size = batch.append(text_.held().substr(0, end), batch.firstLine).size;
    text_.advance(end);
}

void RecordReader::cutPieces(Batch& batch) {
    // A pipe may keep us waiting for the next record, so a batch ends with what has come.
    for (bool hasMore = true; hasMore;
         hasMore = !isFinished_ && batch.size < options_.batchSize && text_.held().size() > 2) {
        batch.lineBreak = text_.lineBreak();
        if (branches_) {
            isFinished_ = !branches_->step(batch);
            if (const std::optional<Error> miss = branches_->takeMiss()) noteMiss(*miss, batch);
        } else {
            format_ == FileFormat::Sequence ? cutSequenceText(batch) : cutValue(batch);
        }
    }
}

void RecordReader::noteMiss(const Error& miss, Batch& batch) const {
    const std::int64_t line = miss.line().value_or(0);
    if (options_.onDamage != OnDamage::Rows) return batch.passedOver.add(line);
    batch.damage.push_back(miss);
    Record& piece = batch.pieces.emplace_back(batch.append("", line));
    piece.isKnownBad = true;
    piece.damage = static_cast<std::uint32_t>(batch.damage.size());
}

std::size_t RecordReader::widenedIfText(std::size_t size) {
    std::string ignored;
    const auto fault = rewriteAsStrictJson(text_.session(), text_.held().substr(0, size), ignored);
    if (!fault) return size;
    if (!hasCutContainer_ && options_.onDamage != OnDamage::Stop) refuseText(*fault, text_);
    while (text_.has(size) && text_[size] != text_.lineBreak() && text_[size] != '{') ++size;
    return size;
}

void RecordReader::cutYamlDocument(Batch& batch) {
    const std::size_t end = endOfYamlDocument(text_, 0);
    batch.size = batch.append(text_.held().substr(0, end), batch.firstLine).size;
    text_.advance(end);
    isFinished_ = end == 0;
}

void RecordReader::cutSequenceText(Batch& batch) {
    isFinished_ = !text_.has(0);
    const std::size_t end = text_.find('\x1E', 0);
    const std::string_view content = trimAsciiSpace(text_.held().substr(0, end));
    if (!isBlank(content)) {
        const auto start = static_cast<std::size_t>(content.data() - text_.held().data());
        batch.pieces.emplace_back(batch.append(content, text_.lineAt(start))).source =
            text_.position() + start;
    }
    text_.advance(end + 1);
}

void RecordReader::openArray() {
    const bool isPlain = format_ == FileFormat::Array;
    const std::optional<std::size_t> bracket =
        isPlain ? (text_.has(0) && text_[0] == '[' ? std::optional<std::size_t>(0) : std::nullopt)
                : findFeatures(text_, options_.lookahead);
    if (!bracket)
        fail<Fault::Document>("what starts at line {} is no {}", text_.lineAt(0),
                              isPlain ? "array" : "FeatureCollection");
    opening_ = text_.held().substr(0, *bracket + 1);
    const std::string closed = opening_ + (isPlain ? "]" : "]}");
    std::string ignored;
    if (const auto fault = rewriteAsStrictJson(text_.session(), closed, ignored))
        throw errorInRecord(*fault, closed, text_.lineAt(0), text_.lineBreak());
    if (!isPlain)
        inheritance_ =
            Inheritance(text_.session(), opening_ + "]," + scout_.membersAfter(*bracket) + '}');
    text_.advance(*bracket + 1);
}

void RecordReader::cutValue(Batch& batch) {
    const bool isInArray = !opening_.empty();
    text_.advance(skipBlanks(text_, 0));
    if (previous_ != 0 && (isInArray || previous_ == '{' || previous_ == '[') && text_.has(0) &&
        text_[0] == ',') {
        text_.advance(skipBlanks(text_, 1));
    } else if (previous_ != 0 && isInArray && text_.has(0) && text_[0] != ']') {
        refuseText({"expected ',' or ']'"}, text_);
    }
    if (!text_.has(0)) {
        if (isInArray)
            fail<Fault::Document>("the file is cut off at line {}, inside its array of records",
                                  text_.lineAt(0));
        isFinished_ = true;
        return;
    }
    if (isInArray && text_[0] == ']') return closeArray();
    if (previous_ != 0 && format_ == FileFormat::Document)
        refuseText({"text follows the end of the document"}, text_);

    std::size_t size = sizeOfClosedValue(text_);
    const bool isContainer = text_[0] == '{' || text_[0] == '[';
    if (!isInArray && !isContainer) size = widenedIfText(size);
    hasCutContainer_ = hasCutContainer_ || isContainer;
    previous_ = text_[0] == 0 ? ' ' : text_[0];
    inheritance_.cutPiece(text_, size, batch);
}

void RecordReader::closeArray() {
    isFinished_ = true;
    readToEnd();
    std::string ignored;
    const std::string emptied = opening_ + std::string(text_.held());
    auto fault = rewriteAsStrictJson(text_.session(), emptied, ignored);
    if (!fault) {
        if (format_ == FileFormat::FeatureCollection && previous_ != 0)
            inheritance_.requireComplete(text_, emptied);
        return;
    }
    fault->offset -= std::min(fault->offset, opening_.size());
    if (fault->kind == JsonFault::Kind::SecondDocument) {
        fault->cause = "a second document follows one that is too large to be a record; put each "
                       "in a file of its own";
    }
    refuseText(*fault, text_);
}

} // namespace simfil
