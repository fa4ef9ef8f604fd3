// An alias shares its anchor's node, and each node knows how long it is as JSON. So a bomb of
// aliases is refused before anything is written.

#include "eval/formats/yaml_tree.hpp"

#include "eval/base/one_of.hpp"
#include "eval/formats/yaml_scalars.hpp"
#include "text/utf8.hpp"

#include <algorithm>
#include <deque>
#include <span>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace simfil {

namespace {

/// One node of a YAML document. Aliases share it.
struct YamlNode {
    /// Tagged is an object whose one member is named by a tag.
    enum class Kind : std::uint8_t { Scalar, Omitted, MergeKey, Sequence, Mapping, Tagged };

    [[nodiscard]] bool hasText() const {
        return isOneOf(kind, Kind::Scalar, Kind::Omitted, Kind::MergeKey);
    }

    Kind kind = Kind::Scalar;
    /// Only a scalar has its text here.
    std::string json;
    /// In a mapping, keys and values alternate, and the keys are strings.
    std::vector<const YamlNode*> items;
    std::size_t length = 2;
    std::size_t height = 0;
};

void appendYamlNode(std::string& out, const YamlNode& node) {
    if (node.hasText()) {
        out += node.json;
        return;
    }
    const bool isMapping = node.kind != YamlNode::Kind::Sequence;
    out += isMapping ? '{' : '[';
    for (std::size_t i = 0; i < node.items.size(); ++i) {
        if (i > 0) out += isMapping && i % 2 == 1 ? ':' : ',';
        appendYamlNode(out, *node.items[i]);
    }
    out += isMapping ? '}' : ']';
}

const YamlNode& withoutTag(const YamlNode& node) {
    return node.kind == YamlNode::Kind::Tagged ? *node.items[1] : node;
}

/// Tells whether a mapping that starts with two braces was meant as an action of a template. A
/// colon in an action's string or call, as in `{{ f "a: b" }}`, gives the inner mapping a value.
bool isTemplateAction(const YamlNode& outer) {
    if (outer.items.size() != 2 || outer.items[1]->kind != YamlNode::Kind::Omitted) return false;
    const std::vector<const YamlNode*>& inner = outer.items[0]->items;
    return !inner.empty() && (inner[1]->kind == YamlNode::Kind::Omitted ||
                              inner[0]->json.find_first_of("\\'(") != std::string::npos);
}

/// Gives the nodes whose members a `<<` with this value asks for.
std::span<const YamlNode* const> mergeSources(const YamlNode* const& value) {
    const YamlNode& content = withoutTag(*value);
    if (content.kind == YamlNode::Kind::Sequence) return content.items;
    return {&value, 1};
}

/// Tells whether only the owner of a tag could say what to merge, as in `<<: !include base.yaml`.
bool isMergeLeftToTag(const YamlNode* value) {
    return std::ranges::any_of(mergeSources(value), [&](const YamlNode* source) {
        return withoutTag(*source).kind != YamlNode::Kind::Mapping &&
               (source->kind == YamlNode::Kind::Tagged || value->kind == YamlNode::Kind::Tagged);
    });
}

/// Builds the tree of one document from its events, within a bound on what aliases expand to.
class YamlDocument {
public:
    YamlDocument(YamlEvents& events, std::size_t memory, std::size_t sourceSize)
        : events_(events), memory_(memory),
          longest_(std::min(memory, (memory / 128) + (sourceSize * 32))) {}

    /// Gives the node whose first event is the present one.
    const YamlNode& read(std::size_t depth = 0) {
        if (events_.present().type == YamlEvent::Type::Alias) return aliased();
        const YamlNode** const anchored = openAnchor();
        YamlNode* const tagged = openTag();
        YamlNode& node = newNode();
        if (events_.present().type == YamlEvent::Type::Scalar) {
            readScalar(node, tagged != nullptr);
        } else {
            if (depth == maxDocumentNesting) events_.refuse(nestingMessage());
            node.kind = events_.present().type == YamlEvent::Type::MappingStart
                            ? YamlNode::Kind::Mapping
                            : YamlNode::Kind::Sequence;
            const std::size_t line = events_.line();
            const std::size_t brace = events_.present().brace;
            const bool hasTwoBraces = events_.next().brace == brace + 1 && brace > 0;
            for (; events_.present().type != YamlEvent::Type::CollectionEnd; events_.next())
                node.items.push_back(&read(depth + 1));
            if (hasTwoBraces && isTemplateAction(node)) throw YamlTemplateAction{line};
            if (node.kind == YamlNode::Kind::Mapping) resolveKeys(node);
            measure(node);
        }
        if (tagged != nullptr) {
            tagged->items.push_back(&node);
            measure(*tagged);
        }
        const YamlNode& whole = tagged != nullptr ? *tagged : node;
        // An anchor of the same name inside it is the later one.
        if (anchored != nullptr && *anchored == nullptr) *anchored = &whole;
        return whole;
    }

private:
    [[noreturn]] void failExpansion() const {
        throw Error(Fault::Limit,
                    fmt::format("the YAML document at line {} grows past its limit of {} bytes, "
                                "which is 32 times its size plus a 128th of the memory limit",
                                events_.line(), longest_),
                    Remedy::RaiseMemory)
            .atLine(static_cast<std::int64_t>(events_.line()));
    }

    /// Where the present node is to be entered once it is read, or null if it has no anchor.
    [[gnu::noinline]] const YamlNode** openAnchor() {
        const std::string_view anchor = events_.present().anchor;
        if (anchor.empty()) return nullptr;
        return &anchors_.insert_or_assign(std::string(anchor), nullptr).first->second;
    }

    /// Gives the object that is to hold the present node under its tag, or null if it needs none.
    [[gnu::noinline]] YamlNode* openTag() {
        const std::optional<std::string> name = foreignYamlTagName(events_.present().tag);
        if (!name) return nullptr;
        spend(name->size());
        YamlNode& tagged = newNode();
        tagged.kind = YamlNode::Kind::Tagged;
        tagged.items.push_back(&newString(*name));
        return &tagged;
    }

    const YamlNode& newString(std::string_view text) {
        YamlNode& node = newNode();
        node.json = inQuotes(text);
        node.length = node.json.size();
        return node;
    }

    YamlNode& newNode() {
        if (nodes_.size() * sizeof(YamlNode) > memory_) failMemoryLimit(memory_);
        return nodes_.emplace_back();
    }

    /// Counts what is copied while reading, which the length of the result does not show.
    void spend(std::size_t bytes) {
        copied_ += bytes;
        if (copied_ > longest_) failExpansion();
    }

    [[gnu::noinline]] const YamlNode& aliased() {
        const auto known = anchors_.find(std::string(events_.present().text));
        if (known == anchors_.end())
            events_.refuse(fmt::format("the alias *{} has no anchor before it",
                                       excerpt(events_.present().text)));
        if (known->second == nullptr)
            events_.refuse(
                fmt::format("the alias *{} stands inside its own anchor, which JSON cannot hold",
                            excerpt(events_.present().text)));
        return *known->second;
    }

    [[gnu::noinline]] void readScalar(YamlNode& node, bool hasForeignTag) {
        const YamlEvent& event = events_.present();
        auto json = yamlScalarAsJson(event.text, hasForeignTag ? "" : event.tag, event.isPlain);
        if (!json)
            events_.refuse(fmt::format("{} does not fit its tag {}", inQuotes(excerpt(event.text)),
                                       excerpt(event.tag)));
        if (event.text == "<<" &&
            (event.tag.empty() ? event.isPlain : event.tag.ends_with(":merge")))
            node.kind = YamlNode::Kind::MergeKey;
        if (event.isOmitted()) node.kind = YamlNode::Kind::Omitted;
        node.json = std::move(*json);
        node.length = node.json.size();
    }

    [[gnu::noinline]] void measure(YamlNode& node) {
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
        return newString(json);
    }

    /// Merged members stand where their `<<` does, and give way to the mapping's own and to earlier
    /// ones.
    [[gnu::noinline]] void resolveKeys(YamlNode& mapping) {
        std::vector<const YamlNode*> written = std::exchange(mapping.items, {});
        std::unordered_set<std::string_view> taken;
        std::unordered_set<std::string_view> takenByOtherTypes;
        for (std::size_t i = 0; i + 1 < written.size(); i += 2) {
            if (written[i]->kind == YamlNode::Kind::MergeKey) {
                spend(mergeSources(written[i + 1]).size());
                continue;
            }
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
            if (written[i]->kind != YamlNode::Kind::MergeKey || isMergeLeftToTag(value)) {
                mapping.items.insert(mapping.items.end(), {written[i], value});
                continue;
            }
            for (const YamlNode* listed : mergeSources(value)) {
                const YamlNode* source = &withoutTag(*listed);
                if (source->kind != YamlNode::Kind::Mapping)
                    events_.refuse("<< needs a mapping or a list of mappings");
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
    /// An entry is null while its node is being read.
    std::unordered_map<std::string, const YamlNode*> anchors_;
};

} // namespace

std::vector<ConvertedDocument> convertYamlEvents(YamlEvents& events, std::size_t memory,
                                                 std::size_t sourceSize) {
    std::vector<ConvertedDocument> documents;
    while (events.next().type != YamlEvent::Type::StreamEnd) {
        if (events.present().type != YamlEvent::Type::DocumentStart || events.next().isOmitted())
            continue;
        ConvertedDocument& converted = documents.emplace_back(ConvertedDocument{"", events.line()});
        YamlDocument document(events, memory, sourceSize);
        appendYamlNode(converted.json, document.read());
        memory -= std::min(memory, converted.json.size());
    }
    return documents;
}

} // namespace simfil
