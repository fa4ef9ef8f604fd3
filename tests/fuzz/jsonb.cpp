#include "fuzz/harness.hpp"

void fuzzOne(std::string_view bytes) {
    static const auto program =
        simfil::compile(fuzzSession(), "arr(**.a, **.@path, _[-1], _ == _, try(geo()))");
    // An outer header that fits gets the input past the test for JSONB.
    for (const char type : {'\xDB', '\xDC'}) {
        const std::string header{type, static_cast<char>(bytes.size() >> 8),
                                 static_cast<char>(bytes.size())};
        const std::string blob = header + std::string(bytes);
        // In memory of its exact size, so that reading past the end is noticed.
        const std::vector<char> exact(blob.begin(), blob.end());
        checkDocument({exact.data(), exact.size()}, simfil::Input::Storage::Blob, *program);
    }
}
