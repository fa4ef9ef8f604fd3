#include "eval/documents/input.hpp"

#include "eval/base/number_text.hpp"
#include "eval/documents/token_linker.hpp"
#include "eval/geometry/blob.hpp"
#include "eval/geometry/geojson.hpp"
#include "eval/json/encodings.hpp"

namespace simfil {
namespace {

constexpr std::size_t largestKeptDocument = std::size_t{512} << 10;
/// No JSON text longer than this has a valid JSONB header.
constexpr std::size_t longestAmbiguousBlob = 8;

[[noreturn]] void failMalformed(const JsonFault& fault, std::string_view text,
                                std::size_t byteOffset, Remedy remedy = Remedy::SkipRow) {
    throw Error(Fault::Document,
                fmt::format("malformed JSON: {}, at byte {} near '{}'", fault.cause, byteOffset,
                            excerptAround(text, fault.offset)),
                fault.kind == JsonFault::Kind::SecondDocument ? Remedy::ReadAsFile : remedy);
}

std::size_t sizeInUtf16(std::string_view utf8) {
    const auto beyondBasicPlane =
        std::ranges::count_if(utf8, [](char c) { return static_cast<unsigned char>(c) >= 0xF0; });
    return 2 * (countCharacters(utf8) + static_cast<std::size_t>(beyondBasicPlane));
}

} // namespace

std::string_view Input::PaddedText::assign(std::string_view text) {
    constexpr std::size_t padding = std::max(shortestUnpaddedText, RecordTemplate::padding);
    if (text.size() + padding > capacity_) {
        *this = {};
        const std::size_t capacity = text.size() + (text.size() / 4) + padding;
        memory_ = std::make_unique_for_overwrite<char[]>(capacity);
        capacity_ = capacity;
    }
    std::memset(std::ranges::copy(text, memory_.get()).out, 0, padding);
    return {memory_.get(), text.size()};
}

void Input::forget() {
    isReusable_ = false;
    isOpen_ = false;
    geometry_ = nullptr;
    bytes_ = {};
}

bool Input::load(std::string_view bytes, Storage storage, Lifetime lifetime) {
    if (isReusable_ && storage == storage_ && bytes == bytes_) return true;
    forget();
    if (bytes.size() > Value::largestSize) {
        fail<Fault::Limit>("the document has {} bytes, which is past the limit of 1 GiB",
                           bytes.size());
    }
    storage_ = storage;
    if (storage == Storage::Blob && openJsonb(bytes, lifetime)) return true;
    const bool mayBeAlike = storage == Storage::Text && indexer_.expectsAlike(bytes.size());
    const bool borrows = lifetime == Lifetime::Borrowed && storage == Storage::Text &&
                         !mayBeAlike && bytes.size() >= shortestUnpaddedText;
    bytes_ = borrows ? bytes : original_.assign(bytes);
    if (storage == Storage::Blob && isGeometryBlob(bytes_)) {
        geometry_ = &readGeometryBlob(workspace_.restart(bytes_.size()), bytes_);
    } else {
        isOpen_ =
            mayBeAlike ? document_.openAlike(indexer_, bytes_) : document_.open(indexer_, bytes_);
        if (!isOpen_ && !openUnusualText()) return false;
    }
    isReusable_ = !borrows;
    return true;
}

std::optional<JsonFault> Input::check(std::string_view text) {
    forget();
    bytes_ = original_.assign(text);
    return openStrict(bytes_) ? std::nullopt : openTolerantly(bytes_);
}

void Input::loadNumber(const Value& number) {
    std::string text;
    if (number.is(Kind::Int)) {
        appendInt(text, number.integer());
    } else {
        appendJsonFloat(text, number.real());
    }
    load(text, Storage::Text, Lifetime::Copied);
}

bool Input::openStrict(std::string_view padded) {
    isOpen_ = document_.open(indexer_, padded);
    return isOpen_;
}

/// The blob must be short and have a valid JSONB header. Damaged JSONB that is no text either
/// throws.
bool Input::isRatherText(std::string_view blob) {
    const auto [encoding, markSize] = detectEncoding(blob);
    std::string text(encoding == Encoding::Utf8 ? blob : "");
    const bool isWhole =
        encoding == Encoding::Utf8 ||
        appendUtf16AsUtf8(text, blob.substr(markSize), encoding, true) == blob.size() - markSize;
    const auto isValidText = [&] {
        std::string ignored;
        return isWhole && !rewriteAsStrictJson(workspace_.context.session, text, ignored);
    };
    try {
        JsonbView{blob}.checkWhole(workspace_.restart(0));
    } catch (const Error&) {
        // Text in a legacy code page is better told so.
        const bool hasBadByte =
            findInvalidUtf8(blob) != std::string_view::npos &&
            std::ranges::none_of(blob,
                                 [](char c) { return static_cast<unsigned char>(c) < '\t'; }) &&
            (blob[0] == '[' || blob[0] == '{');
        if (encoding != Encoding::Utf8 || hasBadByte || isValidText()) return true;
        throw;
    }
    return !JsonbView{blob}.isStrictlyTyped() && isValidText();
}

bool Input::openJsonb(std::string_view blob, Lifetime lifetime) {
    if (!JsonbView{blob}.hasValidHeader() ||
        (blob.size() <= longestAmbiguousBlob && isRatherText(blob)))
        return false;
    bytes_ = lifetime == Lifetime::Copied ? original_.assign(blob) : blob;
    document_.open(JsonbView{bytes_});
    isOpen_ = true;
    return true;
}

std::optional<JsonFault> Input::openTolerantly(std::string_view text) {
    std::string strict;
    strict.reserve(text.size());
    if (auto fault = rewriteAsStrictJson(workspace_.context.session, text, strict)) return fault;
    if (!openStrict(rewritten_.assign(strict))) return JsonFault{"the document is too large"};
    return std::nullopt;
}

bool Input::openUnusualText() {
    if (const auto format = foreignFormatOf(bytes_)) {
        failMalformed({fmt::format("this is {}", format->description)}, bytes_.substr(0, 16), 0,
                      format->remedy == Remedy::None ? Remedy::SkipRow : format->remedy);
    }
    if (bytes_.ends_with("json") && bytes_.find_first_of("{[\"`\n") == std::string_view::npos) {
        failMalformed({"this looks like the name of a file"}, bytes_, 0, Remedy::ReadAsFile);
    }
    const auto [encoding, markSize] = detectEncoding(bytes_);
    std::string_view text = bytes_.substr(markSize);
    std::string converted;
    if (encoding != Encoding::Utf8) {
        const bool isWhole = appendUtf16AsUtf8(converted, text, encoding, true) == text.size();
        if (!isWhole) {
            failMalformed({"the text is cut off inside a UTF-16 character", converted.size()},
                          converted, bytes_.size() - 1);
        }
        text = converted;
    }
    if (isBlank(text)) return false;
    if (encoding != Encoding::Utf8
            ? openStrict(rewritten_.assign(text))
            : markSize > 0 && text.size() >= shortestUnpaddedText && openStrict(text)) {
        return true;
    }
    if (const auto fault = openTolerantly(text)) {
        const std::string_view before = text.substr(0, fault->offset);
        failMalformed(*fault, text,
                      markSize +
                          (encoding == Encoding::Utf8 ? before.size() : sizeInUtf16(before)));
    }
    return true;
}

void Input::openAsGeoJson() {
    std::string text;
    appendGeoJson(workspace_.context, text, *geometry_);
    if (const auto fault =
            openStrict(rewritten_.assign(text)) ? std::nullopt : openTolerantly(text)) {
        failMalformed(*fault, text, 0);
    }
}

void Input::checkWhole() {
    if (isOpen_ && document_.isJsonb()) {
        JsonbView{bytes_}.checkWhole(workspace_.restart(bytes_.size()));
    }
}

void Input::shrink() {
    document_.forgetIndexes();
    if (footprint() <= largestKeptDocument) return;
    forget();
    original_ = {};
    rewritten_ = {};
    indexer_.release();
    workspace_.restart(0);
}

} // namespace simfil
