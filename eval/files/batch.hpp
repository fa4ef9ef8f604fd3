#pragma once

#include "eval/base/error.hpp"
#include "eval/files/file_format.hpp"

#include <exception>
#include <string>
#include <utility>
#include <vector>

namespace simfil {

/// A stretch of a batch's text. It is a piece once it is cut, and a row once it is handed on.
struct Record {
    /// The first two are documents; the others are bad records.
    enum class Form : std::uint8_t { StrictJson, LooseJson, Text, Bytes };

    /// Where it starts in the text of its batch.
    std::size_t offset = 0;
    std::size_t size = 0;
    /// Where it starts in its file, from 1.
    std::int64_t line = 0;
    Form form = Form::Text;
    /// This tells whether it is the first child of its container.
    bool isFirstChild = false;
    /// This tells whether it is one of several documents that make up a line.
    bool sharesLine = false;
    /// This tells whether a piece is bad, and has been seen to by whoever cut it.
    bool isKnownBad = false;
    /// This tells whether a piece is damage beside the records, which no query rules out.
    bool isAside = false;
    /// Where its error stands in the batch's damage, counted from 1; it is 0 if there is none.
    std::uint32_t damage = 0;
    /// Where a piece starts in the file's text.
    std::size_t source = 0;
    /// How many bytes after a piece's first are a member that the file does not have there.
    std::size_t added = 0;
    /// How many bytes before a member's value its key starts.
    std::size_t lead = 0;
    /// Where the batch's output for a row starts.
    std::size_t output = 0;

    [[nodiscard]] bool isDocument() const {
        return form == Form::StrictJson || form == Form::LooseJson;
    }
};

/// What became of the search for the container whose children are the records.
struct BranchSearch {
    bool isFound = false;
    /// What the first document without it has instead.
    std::string miss;
};

/// The lines of a batch that gave no record, and about which nothing else is said.
struct PassedOverLines {
    std::size_t count = 0;
    std::int64_t first = 0;
    /// This tells whether the first would have given one in a log.
    bool suggestsLog = false;

    void add(std::int64_t line) { first = count++ == 0 ? line : std::min(first, line); }
};

/// A stretch of one file. It is cut from the file in turn with the others, and then examined by
/// itself.
struct Batch {
    /// So many bytes follow the text, for the parser to look ahead into.
    static constexpr std::size_t padding = 64;
    static constexpr std::size_t largestKeptBuffer = std::size_t{512} << 10;

    /// Its position in the list of files, and its name there.
    std::size_t file = 0;
    std::string_view fileName;
    FileFormat format = FileFormat::Document;
    /// This tells whether its lines are read as a log's. They may be in a file whose start is all
    /// JSON.
    bool isLog = false;
    /// This tells whether its pieces are the children of the containers that the options name.
    bool isSplit = false;
    char lineBreak = '\n';
    std::int64_t firstLine = 1;
    /// Where it starts in the file's text, and how much of that it covers.
    std::size_t source = 0;
    std::size_t sourceSize = 0;
    /// The text, and room that is kept for the next use.
    std::string buffer;
    std::size_t size = 0;
    /// These are the records as they were cut, each followed by a line break. There are none where
    /// the text is lines, YAML or TOML.
    std::vector<Record> pieces;
    std::vector<Record> rows;
    /// What the work on the records wrote, in a form that it and the batch's taker agree on.
    std::string output;
    /// The errors that the output refers to.
    std::vector<Error> errors;
    /// How many documents the work was given, and how many true and false values it found.
    std::size_t documentCount = 0;
    std::size_t trueCount = 0;
    std::size_t falseCount = 0;
    /// Why records were bad, where reading went on after them.
    std::vector<Error> damage;
    PassedOverLines passedOver;
    /// This tells whether some line was a record, or looked like one to the byte search.
    bool holdsJson = false;
    BranchSearch branch;
    /// This is raised after the rows. No batch of the same file follows.
    std::exception_ptr failure;
    /// This tells whether that comes from the file, and not from a query or from the host.
    bool isFileAtFault = false;

    [[nodiscard]] bool isLines() const {
        return !isSplit && (isLog || format == FileFormat::Lines);
    }
    [[nodiscard]] bool isSequence() const { return !isSplit && format == FileFormat::Sequence; }
    [[nodiscard]] bool isWholeFile() const { return !isSplit && format == FileFormat::Document; }
    [[nodiscard]] bool isConverted() const {
        return !isSplit && (format == FileFormat::Yaml || format == FileFormat::Toml);
    }

    [[nodiscard]] std::string_view text() const { return {buffer.data(), size}; }
    [[nodiscard]] std::string_view textOf(const Record& record) const {
        return {buffer.data() + record.offset, record.size};
    }

    /// Gives the record that it has become.
    Record append(std::string_view content, std::int64_t line) {
        buffer.resize(std::max(buffer.size(), size + content.size() + 1 + padding));
        const Record record{size, content.copy(buffer.data() + size, content.size()), line};
        size += content.size();
        buffer[size++] = '\n';
        return record;
    }

    /// If the rows are few, moves them to the other buffer and swaps the two.
    void keepOnlyRows(std::string& other) {
        std::size_t kept = 0;
        for (const Record& row : rows) kept += row.size + 1;
        if (kept > size / 4 || buffer.capacity() > largestKeptBuffer) return;
        try {
            other.resize(std::max(other.size(), kept));
        } catch (const std::bad_alloc&) {
            return;
        }
        size = 0;
        for (Record& row : rows) {
            textOf(row).copy(other.data() + size, row.size);
            row.offset = std::exchange(size, size + row.size + 1);
            other[size - 1] = '\0';
        }
        buffer.swap(other);
    }

    void clear() {
        if (buffer.capacity() > largestKeptBuffer) std::string().swap(buffer);
        if (output.capacity() > largestKeptBuffer) std::string().swap(output);
        size = sourceSize = documentCount = trueCount = falseCount = 0;
        output.clear();
        errors.clear();
        pieces.clear();
        rows.clear();
        damage.clear();
        passedOver = {};
        branch = {};
        isLog = isSplit = holdsJson = isFileAtFault = false;
        failure = nullptr;
    }
};

} // namespace simfil
