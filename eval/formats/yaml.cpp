// An alias shares its anchor's node, and each node knows how long it is as JSON. So a bomb of
// aliases is refused before anything is written.

#include "eval/formats/conversion.hpp"
#include "eval/formats/yaml_events.hpp"
#include "eval/formats/yaml_scalars.hpp"
#include "parser/utf8.hpp"

#include <deque>
#include <unordered_map>
#include <unordered_set>

namespace simfil {

namespace {

struct YamlNode {
    enum class Kind : std::uint8_t { Scalar, MergeKey, Sequence, Mapping };

    Kind kind = Kind::Scalar;
    /// Of a scalar.
    std::string json;
    /// In a mapping, keys and values alternate, and the keys are strings.
    std::vector<const YamlNode*> items;
    std::size_t length = 2;
    std::size_t height = 0;
};

void appendYamlNode(std::string& out, const YamlNode& node) {
    if (node.kind < YamlNode::Kind::Sequence) {
        out += node.json;
        return;
    }
    const bool isMapping = node.kind == YamlNode::Kind::Mapping;
    out += isMapping ? '{' : '[';
    for (std::size_t i = 0; i < node.items.size(); ++i) {
        if (i > 0) out += isMapping && i % 2 == 1 ? ':' : ',';
        appendYamlNode(out, *node.items[i]);
    }
    out += isMapping ? '}' : ']';
}

class YamlDocument {
public:
    YamlDocument(YamlEvents& events, std::size_t memory, std::size_t sourceSize)
        : events_(events), memory_(memory),
          longest_(std::min(memory, (memory / 128) + (sourceSize * 32))) {}

    /// The node whose first event is the present one.
    const YamlNode& read(std::size_t depth = 0) {
        if (events_.type() == FYET_ALIAS) return aliased();
        const std::string anchor(events_.anchor());
        if (!anchor.empty()) anchors_[anchor] = nullptr;
        YamlNode& node = newNode();
        if (events_.type() == FYET_SCALAR) {
            readScalar(node);
        } else {
            if (depth == maxDocumentNesting) events_.refuse(nestingMessage());
            node.kind = events_.type() == FYET_MAPPING_START ? YamlNode::Kind::Mapping
                                                             : YamlNode::Kind::Sequence;
            while (events_.next() != FYET_MAPPING_END && events_.type() != FYET_SEQUENCE_END)
                node.items.push_back(&read(depth + 1));
            finish(node);
        }
        // An anchor of the same name inside it is the later one.
        if (!anchor.empty() && anchors_[anchor] == nullptr) anchors_[anchor] = &node;
        return node;
    }

private:
    [[noreturn]] void failExpansion() const {
        fail<Fault::Limit, Remedy::RaiseMemory>(
            "the YAML document at line {} grows past its limit of {} bytes, which is 32 times its "
            "size plus a 128th of the memory limit",
            events_.line(), longest_);
    }

    YamlNode& newNode() {
        if (nodes_.size() * sizeof(YamlNode) > memory_) failMemoryLimit(memory_);
        return nodes_.emplace_back();
    }

    /// For what is copied while reading, which the length of the result does not show.
    void spend(std::size_t bytes) {
        copied_ += bytes;
        if (copied_ > longest_) failExpansion();
    }

    [[gnu::noinline]] const YamlNode& aliased() {
        const auto known = anchors_.find(std::string(events_.text()));
        if (known == anchors_.end())
            events_.refuse(
                fmt::format("the alias *{} has no anchor before it", excerpt(events_.text())));
        if (known->second == nullptr)
            events_.refuse(
                fmt::format("the alias *{} stands inside its own anchor, which JSON cannot hold",
                            excerpt(events_.text())));
        return *known->second;
    }

    [[gnu::noinline]] void readScalar(YamlNode& node) {
        const std::string_view text = events_.text();

        auto json = yamlScalarAsJson(text, events_.tag(), events_.isPlain());
        if (!json)
            events_.refuse(fmt::format("{} does not fit its tag {}", inQuotes(excerpt(text)),
                                       excerpt(events_.tag())));
        if (text == "<<" &&
            (events_.tag().empty() ? events_.isPlain() : events_.tag().ends_with(":merge")))
            node.kind = YamlNode::Kind::MergeKey;
        node.json = std::move(*json);
        node.length = node.json.size();
    }

    [[gnu::noinline]] void finish(YamlNode& node) {
        if (node.kind == YamlNode::Kind::Mapping) resolveKeys(node);
        for (const YamlNode* item : node.items) {
            node.height = std::max(node.height, item->height);
            node.length += item->length + 1;
            if (node.length > longest_) failExpansion();
        }
        if (++node.height > maxDocumentNesting) events_.refuse(nestingMessage());
    }

    const YamlNode& asText(const YamlNode& key) {
        spend(key.length);
        std::string json;
        appendYamlNode(json, key);
        YamlNode& text = newNode();
        text.json = inQuotes(json);
        text.length = text.json.size();
        return text;
    }

    /// Merged members stand where their `<<` does, and give way to the mapping's own and to earlier
    /// ones.
    void resolveKeys(YamlNode& mapping) {
        std::vector<const YamlNode*> written = std::exchange(mapping.items, {});
        std::unordered_set<std::string_view> taken;
        std::unordered_set<std::string_view> takenByOtherTypes;
        for (std::size_t i = 0; i + 1 < written.size(); i += 2) {
            if (written[i]->kind == YamlNode::Kind::MergeKey) continue;
            const YamlNode* key =
                written[i]->json.starts_with('"') ? written[i] : &asText(*written[i]);
            spend(key->length);
            if (!(key == written[i] ? taken : takenByOtherTypes).insert(key->json).second)
                events_.refuse(fmt::format("the key {} repeats in the mapping that ends here",
                                           excerpt(key->json)));
            written[i] = key;
        }
        taken.merge(takenByOtherTypes);
        for (std::size_t i = 0; i + 1 < written.size(); i += 2) {
            const YamlNode* value = written[i + 1];
            if (written[i]->kind != YamlNode::Kind::MergeKey) {
                mapping.items.insert(mapping.items.end(), {written[i], value});
                continue;
            }
            for (const YamlNode* source :
                 value->kind == YamlNode::Kind::Sequence ? value->items : std::vector{value}) {
                if (source->kind != YamlNode::Kind::Mapping)
                    events_.refuse("<< needs a mapping or a list of mappings");
                spend(1);
                for (std::size_t k = 0; k + 1 < source->items.size(); k += 2) {
                    spend(source->items[k]->length);
                    if (taken.insert(source->items[k]->json).second)
                        mapping.items.insert(mapping.items.end(),
                                             {source->items[k], source->items[k + 1]});
                }
            }
        }
    }

    YamlEvents& events_;
    std::size_t memory_;
    std::size_t longest_;
    std::size_t copied_ = 0;
    std::deque<YamlNode> nodes_;
    /// Null while the node is being read.
    std::unordered_map<std::string, const YamlNode*> anchors_;
};

std::string withLineFeeds(std::string_view text) {
    std::string lines;
    lines.reserve(text.size());
    for (std::size_t at = 0; at < text.size(); ++at) {
        if (!text.substr(at).starts_with("\r\n")) lines += text[at] == '\r' ? '\n' : text[at];
    }
    return lines;
}

/// libfyaml holds a token for each open bracket before it gives the first event.
void checkBrackets(std::string_view text, std::size_t line) {
    constexpr std::size_t mostOpenBrackets = 50 * maxDocumentNesting;
    std::size_t open = 0;
    for (const char c : text) {
        line += c == '\n' ? 1 : 0;
        open =
            c == '[' || c == '{' ? open + 1 : open - (open > 0 && (c == ']' || c == '}') ? 1 : 0);
        if (open > mostOpenBrackets)
            fail<Fault::Document>("malformed YAML: {}, at line {}", nestingMessage(), line);
    }
}

std::vector<ConvertedDocument> convertYamlStream(Session& session, std::string_view text,
                                                 std::size_t firstLine) {
    std::vector<ConvertedDocument> documents;
    auto memory = static_cast<std::size_t>(session.limits().memory);
    for (YamlEvents events(session, text, firstLine); events.next() != FYET_STREAM_END;) {
        if (events.type() != FYET_DOCUMENT_START) continue;
        events.next();
        ConvertedDocument& converted = documents.emplace_back(ConvertedDocument{"", events.line()});
        YamlDocument document(events, memory, text.size());
        appendYamlNode(converted.json, document.read());
        memory -= std::min(memory, converted.json.size());
    }
    return documents;
}

} // namespace

std::vector<ConvertedDocument> yamlAsJson(Session& session, std::string_view text,
                                          std::size_t firstLine) {
    // Reading takes about this much memory for each byte.
    constexpr std::size_t memoryFactor = 32;
    const auto memory = static_cast<std::size_t>(session.limits().memory);
    if (text.size() > memory / memoryFactor) failMemoryLimit(memory);
    requirePlainText("YAML", text, firstLine);
    std::string lines = withLineFeeds(text);
    checkBrackets(lines, firstLine);
    for (;; session.checkInterrupt()) {
        try {
            return convertYamlStream(session, lines, firstLine);
        } catch (const YamlEvents::Respelling& better) {
            lines.replace(better.begin, better.size, better.text);
        }
    }
}

} // namespace simfil
