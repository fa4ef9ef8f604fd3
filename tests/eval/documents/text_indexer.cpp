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

TEST_CASE("a text that fits a template gets the indexer's own tokens") {
    Random random(5);
    TextIndexer plain;
    std::size_t fits = 0;
    const auto scalar = [&] {
        return random.pick({"0", "-7", "12.50", "-0.5e+3", "123456789012345678901",
                            "1.234567890123456", "null", "true", "false", R"("")", R"("Zürich")",
                            R"("a\\\"\u00fc\n")", R"("longer than one lane of bytes: ,]}")"});
    };
    for (int round = 0; round < 4000; ++round) {
        const std::string form =
            random.pick({R"({"a":?,"long key of the record":[?,?],"c":{"d":?}})",
                         "[?, [], {} , ? ]", R"({ "a" : ? })"});
        const auto filled = [&] {
            std::string text;
            for (const char c : form) text += c == '?' ? scalar() : std::string(1, c);
            return text;
        };
        const auto padded = [](const std::string& text) {
            return text + std::string(RecordTemplate::padding, '\0');
        };
        const std::string lesson = filled();
        const std::string text = round % 2 == 0 ? filled() : damaged(random, filled());
        const std::string lessonBytes = padded(lesson);
        const std::string textBytes = padded(text);
        CAPTURE(lesson, text);
        TextView view;
        REQUIRE(plain.index({lessonBytes.data(), lesson.size()}, view));
        RecordTemplate pattern;
        pattern.learn(view);

        TextView fitted;
        const std::size_t size = pattern.index({textBytes.data(), text.size()}, fitted);
        if (round % 2 == 0) REQUIRE(size == text.size());
        if (size == 0) continue;
        ++fits;
        const std::string start = padded(text.substr(0, size));
        REQUIRE(plain.index({start.data(), size}, view));
        CHECK(std::equal(view.tokens, view.tokens + view.tokenCount() + 2, fitted.tokens));
        CHECK(fitted.hasEscapes == view.hasEscapes);
    }
    CHECK(fits > 2000);
}
