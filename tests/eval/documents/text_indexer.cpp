#include "eval/documents/input.hpp"
#include "eval/operations/containers.hpp"
#include "support/catch.hpp"
#include "support/random_documents.hpp"

#include <simdjson.h>
#include <sys/mman.h>
#include <unistd.h>

using namespace simfil;

namespace {

/// Places a text so that its terminating zero is the last byte before a page that cannot be read.
class GuardedText {
public:
    GuardedText()
        : memory_(static_cast<char*>(mmap(nullptr, size_ * 2, PROT_READ | PROT_WRITE,
                                          MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))) {
        mprotect(memory_ + size_, size_, PROT_NONE);
    }
    GuardedText(const GuardedText&) = delete;
    GuardedText& operator=(const GuardedText&) = delete;
    ~GuardedText() { munmap(memory_, size_ * 2); }

    [[nodiscard]] std::string_view place(const std::string& text) const {
        char* start = memory_ + size_ - text.size() - 1;
        std::copy_n(text.c_str(), text.size() + 1, start);
        return {start, text.size()};
    }

private:
    std::size_t size_ = static_cast<std::size_t>(getpagesize()) * 16;
    char* memory_;
};

std::string damaged(Random& random, std::string text) {
    const std::string piece =
        random.pick({"",  "",  ",", ":", "\"", "\\", "[",    "]",    "{",        "}",
                     "0", "-", ".", "e", " ",  "t",  "\x01", "\xC3", "\xF0\x9F", "[1,2]"});
    return random.oneIn(8) ? text.substr(0, random.below(text.size())) + piece
                           : text.replace(random.below(text.size()), random.below(2), piece);
}

} // namespace

TEST_CASE("every SIMD kernel refuses what simdjson's full parser refuses, and reads nothing past "
          "the text") {
    const simdjson::implementation* const usual = simdjson::get_active_implementation();
    const GuardedText guarded;
    for (const simdjson::implementation* kernel : simdjson::get_available_implementations()) {
        if (!kernel->supported_by_runtime_system()) continue;
        simdjson::get_active_implementation() = kernel;
        simdjson::dom::parser reference;
        Session session;
        Workspace workspace(session);
        Input input(session, true);
        Random random(3);
        for (int round = 0; round < 4000; ++round) {
            const std::string whole = RandomDocuments(random).value().json;
            const std::string text = round % 4 == 0 ? whole : damaged(random, whole);
            CAPTURE(kernel->name(), text);
            bool isStrict = false;
            try {
                isStrict = input.load(guarded.place(text), Input::Storage::Text,
                                      Input::Lifetime::Borrowed) &&
                           input.isStrictText();
            } catch (const Error& error) {
                REQUIRE(error.fault() == Fault::Document);
            }
            if (isStrict) {
                static_cast<void>(memberOf(workspace.context, input.root(workspace.context),
                                           Key("version_added")));
            }
            // simdjson also refuses numbers that are well-formed but too large for it.
            const simdjson::error_code verdict = reference.parse(text).error();
            const bool mayDiffer =
                verdict == simdjson::NUMBER_ERROR && (holds(text, "900719925") || holds(text, "e"));
            REQUIRE((mayDiffer || isStrict == (verdict == simdjson::SUCCESS)));
        }
    }
    simdjson::get_active_implementation() = usual;
}

TEST_CASE("short decimals are rounded correctly") {
    Random random(4);
    for (int round = 0; round < 20'000; ++round) {
        const std::string text =
            fmt::format("{}{}.{:0{}}", random.pick({"", "-"}), random.below(100'000),
                        random.below(1'000'000'000), random.below(11));
        CAPTURE(text);
        REQUIRE(readShortDecimal(text).real() == std::stod(text));
    }
    for (const char* text :
         {"", "-", "01", "1.", ".5", "1e3", "1.2.3", "1 ", "12345678901234567"}) {
        CHECK(readShortDecimal(text).isNull());
    }
}
