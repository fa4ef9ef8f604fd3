#include "eval/documents/text_indexer.hpp"

#include "eval/documents/token_linker.hpp"

#include <simdjson.h>

namespace simfil {
namespace {

/// Gives false for an unknown escape. Runs before linking, while the tokens are all offsets.
bool checkEscapes(std::string_view text, std::span<const std::uint32_t> tokens, TextView& view) {
    auto nextToken = tokens.begin();
    for (std::size_t at = text.find('\\'); at != std::string_view::npos;
         at = text.find('\\', at + 2)) {
        if (strictEscapeLength(text.substr(at + 1)) == 0) return false;
        view.hasEscapes = true;
        if (nextToken != tokens.end() && *nextToken <= at) {
            nextToken = std::upper_bound(nextToken, tokens.end(), at);
        }
        if (nextToken != tokens.end() && text[*nextToken] == ':') view.hasEscapedKeys = true;
    }
    return true;
}

bool checkAndLink(std::string_view text, std::span<std::uint32_t> tokens, TextView& view) {
    view = {text.data(), tokens.data(), static_cast<std::uint32_t>(text.size())};
    return !tokens.empty() && checkEscapes(text, tokens, view) && linkTokens(text, tokens);
}

} // namespace

/// Keeps simdjson out of the header.
struct TextIndexer::Scanner {
    std::unique_ptr<simdjson::internal::dom_parser_implementation> kernel;
};

TextIndexer::TextIndexer() = default;
TextIndexer::~TextIndexer() = default;

std::span<std::uint32_t> TextIndexer::findTokens(std::string_view text) {
    if (text.empty() || text.size() > Value::largestSize) return {};
    if (capacity() < text.size()) {
        release();
        auto scanner = std::make_unique<Scanner>();
        const std::size_t room = std::max<std::size_t>(text.size() + (text.size() / 4), 1024);
        if (simdjson::get_active_implementation()->create_dom_parser_implementation(
                room, 1, scanner->kernel) != simdjson::SUCCESS) {
            throw std::bad_alloc();
        }
        scanner_ = std::move(scanner);
    }
    // Only simdjson's second stage needs padding; the first copies the last block itself.
    auto& kernel = *scanner_->kernel;
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(text.data());
    if (kernel.stage1(bytes, text.size(), simdjson::stage1_mode::regular) != simdjson::SUCCESS) {
        return {};
    }

    // simdjson leaves two more tokens after these, both at the end of the text.
    return {kernel.structural_indexes.get(), kernel.n_structural_indexes};
}

bool TextIndexer::index(std::string_view text, TextView& view) {
    return checkAndLink(text, findTokens(text), view);
}

bool TextIndexer::indexAlike(std::string_view text, TextView& view) {
    constexpr int costOfMisfit = 4;
    constexpr int longPause = 4096;
    if (!text.empty() && template_.index(text, view) == text.size()) {
        credit_ = std::min(credit_ + 1, fullCredit);
        followsMisfit_ = false;
        return true;
    }
    credit_ -= costOfMisfit;
    if (credit_ < 0) std::tie(pause_, credit_) = std::pair(longPause, fullCredit);
    if (!index(text, view)) return false;
    if (std::exchange(followsMisfit_, true)) template_.learn(view);
    return true;
}

void TextIndexer::beginBlock(std::string_view block, bool isAllJson) {
    block_ = block;
    mayScanBlock_ = isAllJson;
    fits_ = misfits_ = 0;
    blockTokens_.reset();
}

bool TextIndexer::indexInBlock(std::string_view text, TextView& view) {
    if (blockTokens_) return indexScanned(text, view);
    if (text.empty() || template_.index(text, view) != text.size()) return indexMisfit(text, view);
    ++fits_;
    followsMisfit_ = false;
    return true;
}

bool TextIndexer::indexMisfit(std::string_view text, TextView& view) {
    // A misfit costs about as much more than its share of a scan as eight fits save.
    const bool isRare = ++misfits_ <= 4 + (fits_ / 8);
    if (!isRare && std::exchange(mayScanBlock_, false)) {
        block_ = {text.data(), block_.data() + block_.size()};
        if (const std::span<const std::uint32_t> tokens = findTokens(block_); !tokens.empty()) {
            ownTokens_.resize(std::max(ownTokens_.size(), tokens.size() + 2));
            blockTokens_ = tokens;
            followsMisfit_ = true;
            return indexScanned(text, view);
        }
    }
    if (!isAsciiSpace(*(text.data() + text.size())) || !index(text, view)) return false;
    if (std::exchange(followsMisfit_, true) && isRare) template_.learn(view);
    return true;
}

bool TextIndexer::indexScanned(std::string_view text, TextView& view) {
    const std::span<const std::uint32_t> rest =
        blockTokens_.value_or(std::span<const std::uint32_t>());
    const auto begin = static_cast<std::uint32_t>(text.data() - block_.data());
    const auto size = static_cast<std::uint32_t>(text.size());
    // The token at the end of the block stops both loops.
    const std::uint32_t* token = rest.data();
    while (*token < begin) ++token;
    std::size_t count = 0;
    for (; token[count] - begin < size; ++count) ownTokens_[count] = token[count] - begin;
    ownTokens_[count] = ownTokens_[count + 1] = size;
    blockTokens_ = std::span(token + count, std::to_address(rest.end()));
    return checkAndLink(text, std::span(ownTokens_).first(count), view);
}

std::size_t TextIndexer::capacity() const { return scanner_ ? scanner_->kernel->capacity() : 0; }

void TextIndexer::release() { scanner_.reset(); }

std::string TextIndexer::libraryVersion() {
    return fmt::format("{}.{}.{}", int{simdjson::SIMDJSON_VERSION_MAJOR},
                       int{simdjson::SIMDJSON_VERSION_MINOR},
                       int{simdjson::SIMDJSON_VERSION_REVISION});
}

std::string TextIndexer::kernelName() { return simdjson::get_active_implementation()->name(); }

} // namespace simfil
