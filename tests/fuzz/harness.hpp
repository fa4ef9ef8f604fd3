#pragma once

#include "parser/syntax_error.hpp"
#include "support/evaluate.hpp"

#include <cstdlib>

/// Each target defines this.
void fuzzOne(std::string_view bytes);

// NOLINTNEXTLINE(misc-definitions-in-headers, readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
    fuzzOne({data, size});
    return 0;
}

inline void require(bool holds) {
    if (!holds) std::abort();
}

/// With limits low enough that no input is slow.
inline simfil::Session& fuzzSession() {
    static simfil::Session session;
    session.limits() = {.steps = 20'000, .memory = 4 << 20, .regexSteps = 10'000, .threads = 1};
    return session;
}

/// Runs the program on a document that could be read, and checks that the document, once written
/// as JSON, is strict and gives the same values.
inline void checkDocument(std::string_view bytes, simfil::Input::Storage storage,
                          const simfil::Program& program) {
    using namespace simfil;
    Input input(fuzzSession(), true);
    std::string json;
    std::optional<std::string> values;
    try {
        if (!input.load(bytes, storage, Input::Lifetime::Shared)) return;
        values = evaluate(fuzzSession(), program, input);
        input.checkWhole();
        Workspace workspace(fuzzSession());
        appendJson(workspace.restart(bytes.size()), json, input.root(workspace.context));
    } catch (const Error& error) {
        require(findInvalidUtf8(error.what()) == std::string_view::npos);
        return;
    }
    require(input.load(json, Input::Storage::Text, Input::Lifetime::Copied) &&
            input.isStrictText());
    const std::optional<std::string> again = evaluate(fuzzSession(), program, input);
    require(!values || !again || *values == *again);
}
