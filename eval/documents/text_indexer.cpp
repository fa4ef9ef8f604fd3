#include "eval/documents/text_indexer.hpp"

#include "eval/documents/token_linker.hpp"

#include <simdjson.h>

namespace simfil {
namespace {

/// False for an unknown escape. Runs before linking, while the tokens are all offsets.
bool checkEscapes(std::string_view text, std::span<const std::uint32_t> tokens, TextView& view) {
    auto nextToken = tokens.begin();
    for (std::size_t at = text.find('\\'); at != std::string_view::npos;
         at = text.find('\\', at + 2)) {
        const std::string_view escape = text.substr(at + 1);
        if (escape.empty()) return false;
        const bool isKnown = escape[0] == 'u' ? parseHexDigits(escape.substr(1), 4).has_value()
                                              : std::string_view("\"\\/bfnrt").find(escape[0]) !=
                                                    std::string_view::npos;
        if (!isKnown) return false;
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

bool TextIndexer::scanBlock(std::string_view block) {
    block_ = block.data();
    blockTokens_ = findTokens(block);
    ownTokens_.resize(std::max(ownTokens_.size(), blockTokens_.size() + 2));
    return !blockTokens_.empty();
}

bool TextIndexer::indexInBlock(std::string_view text, TextView& view) {
    const auto begin = static_cast<std::uint32_t>(text.data() - block_);
    const auto size = static_cast<std::uint32_t>(text.size());
    // The token at the end of the block stops both loops.
    const std::uint32_t* token = blockTokens_.data();
    while (*token < begin) ++token;
    std::size_t count = 0;
    for (; token[count] - begin < size; ++count) ownTokens_[count] = token[count] - begin;
    ownTokens_[count] = ownTokens_[count + 1] = size;
    blockTokens_ = {token + count, std::to_address(blockTokens_.end())};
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
