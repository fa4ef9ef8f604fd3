#include "eval/inspect/completion.hpp"
#include "eval/inspect/lint.hpp"
#include "fuzz/harness.hpp"
#include "parser/parser.hpp"

using namespace simfil;

namespace {

bool compiles(std::string_view query) {
    try {
        return compile(fuzzSession(), query) != nullptr;
    } catch (const syntax::SyntaxError&) {
        return false;
    }
}

} // namespace

void fuzzOne(std::string_view bytes) {
    try {
        Input document(fuzzSession(), true);
        document.load(R"({"a":[{"b":1}],"x y":2})", Input::Storage::Text, Input::Lifetime::Copied);
        complete(fuzzSession(), document, bytes);
    } catch (const Error& error) {
        require(error.fault() == Fault::Limit || error.fault() == Fault::Document);
    }
    std::string printed;
    try {
        printed = syntax::print(syntax::parse(bytes));
    } catch (const syntax::SyntaxError& error) {
        require(findInvalidUtf8(syntax::pointAt(bytes, error.span(), error.what())) ==
                std::string_view::npos);
        return;
    }
    try {
        const std::string canonical = syntax::print(syntax::parse(printed));
        require(canonical == printed);
        if (!compiles(bytes)) return;
        for (const Finding& finding : lintFindings(bytes)) {
            require(findInvalidUtf8(finding.message) == std::string_view::npos);
            syntax::parse(finding.fix.value_or("_"));
        }
    } catch (const syntax::SyntaxError& error) {
        // Added parentheses can take a query past the limit.
        require(std::string_view(error.what()).starts_with("query nesting"));
    }
}
