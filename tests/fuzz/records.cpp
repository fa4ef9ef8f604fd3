#include "eval/files/record_reader.hpp"
#include "fuzz/harness.hpp"

using namespace simfil;

void fuzzOne(std::string_view bytes) {
    for (const std::size_t lookahead : {std::size_t{24}, RecordReader::defaultLookahead}) {
        std::string_view rest = bytes;
        const auto trickle = [&](std::span<char> buffer) {
            const std::size_t count = rest.copy(buffer.data(), 7);
            rest.remove_prefix(count);
            return count;
        };
        RecordReader reader(fuzzSession(), trickle, 1 << 20, lookahead);
        try {
            std::size_t count = 0;
            std::size_t line = 1;
            for (Record record; reader.next(record); line = record.line) {
                require(!record.text.empty() && record.line >= line && ++count <= bytes.size());
            }
        } catch (const Error& error) {
            require(findInvalidUtf8(error.what()) == std::string_view::npos);
        }
    }
}
