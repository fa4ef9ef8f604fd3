#include "cli/separated_table.hpp"

#include "eval/operations/packed_value.hpp"

#include <system_error>

namespace simfil::cli {
namespace {

constexpr std::size_t mostWaitingBytes = std::size_t{4} << 20;

/// A spreadsheet looks past spaces, and takes the quotes off a field of TSV.
bool startsLikeFormula(std::string_view text, bool isTsv) {
    const std::size_t first = text.find_first_not_of(isTsv ? " \"" : " ");
    return first != std::string_view::npos &&
           std::string_view("=+-@\t\r").find(text[first]) != std::string_view::npos;
}

template <typename Work>
void onTemporaryFile(const Work& work) {
    try {
        work();
    } catch (const std::system_error& error) {
        throw std::system_error(
            error.code(), "cannot keep the rows in a temporary file; TMPDIR names its folder");
    }
}

} // namespace

void spellAsField(std::string& text, const Options& options) {
    const bool isTsv = options.layout == Options::Layout::Tsv;
    if (!options.isRaw && startsLikeFormula(text, isTsv)) text.insert(0, 1, '\'');
    const auto isPlain = [](char c) {
        return c >= ' ' && c < '\x7F' && c != ',' && c != '"' && c != '\\';
    };
    if (std::ranges::all_of(text, isPlain)) return;
    const bool isQuoted = !isTsv && text.find_first_of(",\"\r\n") != std::string::npos;
    std::string field(isQuoted ? "\"" : "");
    for (const char c : text) {
        if (const std::size_t special = std::string_view("\t\n\r\\").find(c);
            isTsv && special != std::string_view::npos) {
            field.append(1, '\\') += std::string_view("tnr\\")[special];
        } else {
            field.append(c == '"' && isQuoted ? 2 : 1, c);
        }
    }
    if (isQuoted) field += '"';
    text = options.isRaw ? field : withoutControls(field, "\t\n\r");
}

SeparatedTable::SeparatedTable(const Options& options)
    : options_(options), separator_(options.layout == Options::Layout::Tsv ? '\t' : ',') {}

std::size_t SeparatedTable::columnOf(std::string_view name, std::size_t guess) {
    if (guess < names_.size() && names_[guess] == name) return guess;
    if (const auto known = columns_.find(name); known != columns_.end()) return known->second;
    columns_.emplace(name, names_.size());
    names_.emplace_back(name);
    return names_.size() - 1;
}

void SeparatedTable::addRow(std::span<const Cell> cells) {
    fields_.clear();
    std::size_t column = SIZE_MAX;
    for (const Cell& cell : cells) {
        column = columnOf(cell.column, column + 1);
        fields_.resize(std::max(fields_.size(), column + 1));
        if (!fields_[column]) fields_[column] = cell.text;
    }
    RowHead head{fields_.empty() ? 0 : fields_.size() - 1,
                 std::max<std::size_t>(fields_.size(), 1)};
    for (const auto& field : fields_) head.size += field.value_or("").size();
    appendPlain(waiting_, head);
    for (const auto& field : fields_) {
        if (&field != fields_.data()) waiting_ += separator_;
        waiting_ += field.value_or("");
    }
    if (waiting_.size() >= mostWaitingBytes) spill();
}

void SeparatedTable::spill() {
    onTemporaryFile([&] {
        if (!file_) file_ = os::File::temporary();
        file_.write(waiting_);
    });
    waiting_.clear();
}

void SeparatedTable::print(Console& console) {
    if (names_.empty()) return;
    std::string header;
    for (std::string& name : names_) {
        spellAsField(name, options_);
        header.append(name) += &name == &names_.back() ? '\n' : separator_;
    }
    console.print(header == "\n" && separator_ == ',' ? "\"\"\n" : header);
    if (file_) {
        spill();
        onTemporaryFile([&] {
            file_.moveTo(0);
            std::string block(mostWaitingBytes / 16, '\0');
            while (const std::size_t count = file_.read(block))
                printRows(console, waiting_.append(block, 0, count));
        });
    }
    printRows(console, waiting_);
}

void SeparatedTable::printRows(Console& console, std::string& bytes) const {
    std::string_view rest = bytes;
    std::string line;
    while (rest.size() >= sizeof(RowHead)) {
        std::string_view row = rest;
        const auto [size, width] = takePlain<RowHead>(row);
        if (row.size() < size) break;
        line.assign(row.substr(0, size)).append(names_.size() - width, separator_);
        // Readers of CSV pass over an empty line.
        if (line.empty() && separator_ == ',') line = "\"\"";
        console.print(line += '\n');
        rest = row.substr(size);
    }
    bytes.erase(0, bytes.size() - rest.size());
}

} // namespace simfil::cli
