#include "cli/value_writer.hpp"

#include "cli/console.hpp"
#include "cli/separated_table.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/json_writer.hpp"
#include "eval/operations/packed_value.hpp"
#include "eval/operations/text.hpp"

namespace simfil::cli {
namespace {

/// A row is its cells, each a column and a text with their sizes before them, and then this size.
constexpr std::size_t endOfRow = SIZE_MAX;

void appendSized(std::string& out, std::string_view text) {
    appendPlain(out, text.size());
    out += text;
}

std::string_view takeSized(std::string_view& bytes, std::size_t size) {
    const std::string_view text = bytes.substr(0, size);
    bytes.remove_prefix(size);
    return text;
}

/// The JSON must be minified.
void appendIndented(std::string& out, std::string_view json) {
    std::size_t depth = 0;
    const auto breakLine = [&] { out.append(1, '\n').append(2 * depth, ' '); };
    for (std::size_t at = 0; at < json.size(); ++at) {
        const char c = json[at];
        if (c == '"') {
            const std::size_t start = at++;
            while (json[at] != '"') at += json[at] == '\\' ? 2 : 1;
            out += json.substr(start, at + 1 - start);
        } else if (const std::string_view pair = json.substr(at, 2); pair == "{}" || pair == "[]") {
            out += pair;
            ++at;
        } else if (c == '}' || c == ']') {
            --depth;
            breakLine();
            out += c;
        } else {
            out += c;
            depth += c == '{' || c == '[' ? 1 : 0;
            if (c == ':') out += ' ';
            if (c == '{' || c == '[' || c == ',') breakLine();
        }
    }
}

} // namespace

void escapeControlsFrom(std::size_t start, std::string& lines) {
    // In JSON, only characters that start with these bytes can still be controls.
    for (const char suspect : {'\x7F', '\xC2', '\xE2'}) {
        for (std::size_t at = lines.find(suspect, start); at != std::string::npos;
             at = lines.find(suspect, at + 1)) {
            if (!isControl(decodeUtf8(std::string_view(lines).substr(at)).value)) continue;
            lines.replace(start, std::string::npos,
                          withoutControls(std::string_view(lines).substr(start), "\n"));
            return;
        }
    }
}

void takeRow(std::string_view& rows, std::vector<Cell>& cells) {
    cells.clear();
    for (auto size = takePlain<std::size_t>(rows); size != endOfRow;
         size = takePlain<std::size_t>(rows)) {
        const std::string_view column = takeSized(rows, size);
        cells.push_back({column, takeSized(rows, takePlain<std::size_t>(rows))});
    }
}

void ValueWriter::writeValue(Context& context, const Value& value, const RecordOrigin* origin,
                             std::string& out) {
    const std::size_t start = out.size();
    const Arena::Mark mark = context.arena.mark();
    try {
        if (options_.printsRows()) {
            writeRow(context, value, origin, out);
        } else if (startLine(origin, out);
                   options_.isRaw && (value.is(Kind::String) || value.is(Kind::Bytes))) {
            out.append(textOf(context, value)) += '\n';
        } else {
            const std::size_t json = out.size();
            writeJsonLine(context, value, out);
            if (options_.isRaw) escapeControlsFrom(json, out);
        }
    } catch (...) {
        out.resize(start);
        throw;
    }
    context.arena.rewind(mark);
}

bool ValueWriter::printsAsWritten(std::string_view text) const {
    unsigned breaks = 0;
    for (const char c : text) breaks |= static_cast<unsigned>(static_cast<unsigned char>(c) < ' ');
    return options_.layout == Options::Layout::Lines && breaks == 0;
}

void ValueWriter::writeAsWritten(std::string_view text, const RecordOrigin* origin,
                                 std::string& out) const {
    startLine(origin, out);
    const std::size_t start = out.size();
    out.append(text) += '\n';
    if (options_.isRaw) escapeControlsFrom(start, out);
}

void ValueWriter::writeRecord(Context& context, Input& record, std::string& out) {
    const RecordOrigin* origin = record.document().originOf(0);
    if (record.isStrictText() && printsAsWritten(record.bytes()))
        return writeAsWritten(record.bytes(), origin, out);
    writeValue(context, record.root(context), origin, out);
}

void ValueWriter::startLine(const RecordOrigin* origin, std::string& out) const {
    if (options_.printsPlaces && origin != nullptr)
        fmt::format_to(std::back_inserter(out), "{}:{}:", withoutControls(origin->file),
                       origin->line);
}

void ValueWriter::writeJsonLine(Context& context, const Value& value, std::string& out) {
    if (options_.layout == Options::Layout::Pretty) {
        scratch_.clear();
        appendJson(context, scratch_, value, NumberStyle::AllAsWritten);
        appendIndented(out, scratch_);
    } else if (out.size() < context.arena.available() / 2) {
        appendJson(context, out, value);
    } else {
        // The writer counts all that a string holds against the memory limit.
        scratch_.clear();
        appendJson(context, scratch_, value);
        out += scratch_;
    }
    out += '\n';
}

void ValueWriter::writeRow(Context& context, const Value& value, const RecordOrigin* origin,
                           std::string& out) {
    if (options_.printsPlaces && origin != nullptr)
        writeCell(context, "file:line",
                  Value::ofString(fmt::format("{}:{}", origin->file, origin->line)), out);
    if (!value.is(Kind::Object)) writeCell(context, "value", value, out);
    for (Cursor cursor = value.is(Kind::Object) ? childrenOf(value) : Cursor(); !cursor.atEnd();) {
        context.budget.spend(1);
        Value key;
        Cursor ahead = cursor;
        const std::string_view digits =
            options_.keepsDigits() && value.isStored()
                ? value.document().numberText(value.document().take(ahead, true).value)
                : "";
        const Value member = takeChild(context, value, cursor, &key);
        if (digits.empty()) {
            writeCell(context, key.text(), member, out);
        } else {
            appendSized(out, key.text());
            appendSized(out, digits);
        }
    }
    appendPlain(out, endOfRow);
}

void ValueWriter::writeCell(Context& context, std::string_view column, const Value& value,
                            std::string& out) {
    scratch_.clear();
    if (value.isContainer() || value.is(Kind::Geometry) || value.is(Kind::Float)) {
        appendJson(context, scratch_, value,
                   options_.keepsDigits() ? NumberStyle::AllAsWritten : NumberStyle::AsWritten);
    } else if (!value.isNull()) {
        appendText(context, scratch_, value);
    }
    if (options_.layout != Options::Layout::Table && !value.isNumber())
        spellAsField(scratch_, options_);
    appendSized(out, column);
    appendSized(out, scratch_);
}

} // namespace simfil::cli
