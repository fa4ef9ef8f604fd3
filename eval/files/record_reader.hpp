#pragma once

#include "eval/documents/input.hpp"
#include "eval/files/text_window.hpp"

namespace simfil {

struct Record {
    /// Valid until the next record is read.
    std::string_view text;
    /// Where it starts, from 1.
    std::size_t line = 0;
    bool isStrictJson = false;
};

/// Splits a stream into documents, holding one at a time, and tells the format from the content.
/// In formats where each record has its own frame, a bad one is delivered as it is. In the others,
/// nothing after damage can be trusted, so it is an error.
class RecordReader {
public:
    /// How much is read ahead to tell the format.
    static constexpr std::size_t defaultLookahead = std::size_t{16} << 20;

    RecordReader(Session& session, ByteSource source, std::size_t longestRecord,
                 std::size_t lookahead = defaultLookahead)
        : text_(session, std::move(source), longestRecord), checker_(session, false),
          lookahead_(lookahead) {}

    bool next(Record& record);
    [[nodiscard]] std::string_view formatName() const;

private:
    enum class Format : std::uint8_t {
        Unknown,
        FeatureCollection,
        Array,
        Lines,
        Sequence,
        Document,
        Concatenated
    };

    void detectFormat();
    void openArray(Format format, std::size_t bracket);
    bool nextFramed(Record& record);
    bool nextElement(Record& record);
    bool nextDocument(Record& record);
    void takeValue(Record& record);
    void closeArray();
    [[noreturn]] void refuse(const JsonFault& fault, std::string_view text,
                             std::size_t firstLine) const;

    TextWindow text_;
    Input checker_;
    std::size_t lookahead_;
    Format format_ = Format::Unknown;
    /// The length of the record that was delivered last, which is still in the window.
    std::size_t delivered_ = 0;
    bool isFinished_ = false;
    /// All up to the opening bracket of the records' array, to be checked with what follows it.
    std::string opening_;
};

} // namespace simfil
