#include "cli/hints.hpp"

#include "eval/builtins/registry.hpp"
#include "eval/inspect/traps.hpp"

namespace simfil::cli {
namespace {

using syntax::Node;
using syntax::NodeKind;

constexpr std::size_t fewestFalseValues = 3;

/// Looks for signs that the split of the input into records has misled a query.
class Hinter {
public:
    Hinter(Request& request, const Printed& printed, const std::function<const Sample&()>& sample)
        : request_(request), printed_(printed), sample_(sample),
          text_(request.options.query.value_or("_")), query_(text_) {
        findNodesOnRecord();
    }

    std::optional<std::string> find() {
        for (const auto hint : {&Hinter::splitCollection, &Hinter::totalOfOneValue,
                                &Hinter::splitArray, &Hinter::falseForEach}) {
            if (std::optional<std::string> words = (this->*hint)()) return words;
        }
        return std::nullopt;
    }

private:
    /// The text that is to replace a part of the query.
    struct Change {
        syntax::Span span;
        std::string text;
    };

    /// Finds the parts of the query whose current node is the record.
    void findNodesOnRecord() {
        for (std::vector pending{&query_.nodes().back()}; !pending.empty();) {
            const Node& node = *onRecord_.emplace_back(pending.back());
            pending.pop_back();
            const Traits traits = traitsOfCall(node);
            const bool isStep = node.kind == NodeKind::Path || node.kind == NodeKind::Filter;
            for (std::size_t i = node.children.size(); i-- > 0;) {
                if (i == 0 || !(isStep || traits.evaluatesPerValue(i)))
                    pending.push_back(&query_.child(node, i));
            }
        }
    }

    [[nodiscard]] std::string changed(std::vector<Change> changes) const {
        std::ranges::sort(changes, std::greater(), [](const Change& it) { return it.span.begin; });
        std::string text = text_;
        for (const Change& change : changes) text = withReplaced(text, change.span, change.text);
        return text;
    }

    [[nodiscard]] std::string command(std::string_view flag, const std::string& query) const {
        std::string line = fmt::format("simfil{}{}", flag.empty() ? "" : " ", flag);
        bool isReplaced = false;
        for (const std::string& word : request_.options.words) {
            const bool isQuery = word == text_ && !std::exchange(isReplaced, true);
            line.append(" ").append(shellWord(isQuery ? query : word));
        }
        // A query that was typed at the prompt is not among the words.
        return isReplaced ? line : fmt::format("simfil {} {}", flag, shellWord(query));
    }

    /// Tells whether the test holds for some record of the sample.
    bool holdsSomewhere(const std::string& test) {
        try {
            const auto query = std::make_unique<BoundQuery>(
                request_.session, request_.queryOf(fmt::format("try(\n{}\n)", test)));
            const auto record = std::make_unique<Input>(request_.session, true);
            return std::ranges::any_of(sample_().records, [&](const std::string& text) {
                return !record->check(text) && query->matches(*record);
            });
        } catch (const std::runtime_error&) {
            return false;
        }
    }

    /// The option -s can be added only if this holds.
    [[nodiscard]] bool printsValues() const {
        const Options& options = request_.options;
        return !options.counts && !options.printsRecords && !options.describes && !options.mapFile;
    }

    [[nodiscard]] bool isInsideFold(const Node& node) const {
        const Node* user = query_.parentOf(node);
        while (user != nullptr && traitsOfCall(*user).folding == nullptr)
            user = query_.parentOf(*user);
        return user != nullptr;
    }

    /// Catches `features.*.properties.name`.
    std::optional<std::string> splitCollection() {
        std::vector<Change> changes;
        bool needsAll = false;
        for (const Node* node : onRecord_) {
            if (node->kind != NodeKind::Name || node->text != "features") continue;
            const Node* path = query_.parentOf(*node);
            const bool takesElements = path != nullptr && path->children.size() == 2 &&
                                       !path->parenthesized &&
                                       query_.child(*path, 1).kind == NodeKind::Children;
            changes.push_back(takesElements ? Change{path->span, "*"} : Change{node->span, "_"});
            needsAll = needsAll || !takesElements || isInsideFold(*node);
        }
        if (changes.empty() || sample_().format != FileFormat::FeatureCollection)
            return std::nullopt;
        constexpr std::string_view cause =
            "the records of a FeatureCollection are its features, and the query runs on each";
        if (request_.options.slurps)
            return fmt::format("under -s the current node is the array of the features\n  try: {}",
                               command("", changed(changes)));
        if ((needsAll || changes.size() > 1) && !printsValues())
            return fmt::format("{}\n  try: {}", cause, command("--format document", text_));
        if (needsAll || changes.size() > 1)
            return fmt::format("{}; -s runs it once, on an array of them\n  try: {}", cause,
                               command("-s", changed(changes)));
        const bool goesOnByName = text_.size() > changes[0].span.end + 1 &&
                                  text_[changes[0].span.end] == '.' &&
                                  isAsciiLetter(text_[changes[0].span.end + 1]);
        changes[0] = {{changes[0].span.begin, changes[0].span.end + (goesOnByName ? 1 : 0)},
                      goesOnByName ? "" : "_"};
        const std::string query = changed(changes);
        return fmt::format("{}\n  try: {}\n  as in: {}", cause, query, command("", query));
    }

    /// Catches `sum(n)`.
    std::optional<std::string> totalOfOneValue() {
        std::vector<Change> changes;
        const Node* call = nullptr;
        for (const Node* node : onRecord_) {
            if (traitsOfCall(*node).folding == nullptr || !printsValues()) continue;
            const Node& values = query_.child(*node, 0);
            const std::string_view text = query_.textOf(values);
            if (query_.hasManyValues(values) || query_.gathers(values) ||
                sample_().records.size() < 2 ||
                holdsSomewhere(fmt::format("({}\n).@kind == 'array'", text)) ||
                !holdsSomewhere(fmt::format("({}\n) != null", text)))
                continue;
            const bool isPath = values.kind == NodeKind::Name ||
                                (values.kind == NodeKind::Path && isAsciiLetter(text[0]));
            if (request_.options.slurps && !isPath) continue;
            changes.push_back({values.span, text == "_" ? "*"
                                            : text.starts_with("_{")
                                                ? fmt::format("*{}", text.substr(1))
                                            : isPath ? fmt::format("*.{}", text)
                                                     : fmt::format("*.({})", text)});
            call = node;
        }
        if (changes.empty()) return std::nullopt;
        // Under -s, a name beside the totals would have no value, so only a total is proposed.
        const bool hasOtherNames = std::ranges::any_of(onRecord_, [&](const Node* node) {
            return node->kind == NodeKind::Name && !isInsideFold(*node);
        });
        if (hasOtherNames)
            changes = {changes.back(),
                       {{0, call->span.begin}, ""},
                       {{call->span.end, static_cast<decltype(call->span.end)>(text_.size())}, ""}};
        if (request_.options.slurps)
            return fmt::format("under -s the current node is the array of all records, and * gives "
                               "them\n  try: {}",
                               command("", changed(changes)));
        return fmt::format("the query runs on each record, so {}() gets a single value each time; "
                           "-s runs it once, on all of them\n  try: {}",
                           call->text, command("-s", changed(changes)));
    }

    /// Catches `*.name`, where the records themselves have a name, and `count(*)`.
    std::optional<std::string> splitArray() {
        if (request_.options.slurps || !printsValues()) return std::nullopt;
        const bool isMeantForAll = std::ranges::any_of(onRecord_, [&](const Node* node) {
            const Node* user = query_.parentOf(*node);
            if (node->kind != NodeKind::Children || user == nullptr) return false;
            const bool isStep = user->kind == NodeKind::Path || user->kind == NodeKind::Filter;
            if (!isStep)
                return user == &query_.nodes().back() && user->text == "count" &&
                       sample_().records.size() > 1;
            if (sample_().format == FileFormat::Document) return false;
            const Node& step = query_.child(*user, 1);
            if (user->kind == NodeKind::Path && step.kind == NodeKind::Name)
                return (printed_.trueCount == 0 || sample_().format == FileFormat::Array) &&
                       holdsSomewhere(fmt::format("has({})", inQuotes(step.text)));
            return printed_.trueCount == 0 &&
                   holdsSomewhere(
                       fmt::format("_{}", syntax::Span{node->span.end, step.span.end}.of(text_)) +
                       (user->kind == NodeKind::Filter ? "}" : ""));
        });
        if (!isMeantForAll) return std::nullopt;
        return fmt::format("the input is split into records, so * gives the members of each; -s "
                           "runs the query once, on an array of them\n  try: {}",
                           command("-s", text_));
    }

    /// Catches `level == 'error'`.
    std::optional<std::string> falseForEach() {
        const Node& root = query_.nodes().back();
        const Meaning meaning = query_.meaningOf(root);
        const bool isTest =
            query_.isComparison(root) || isSpatialTest(meaning) || meaning == Meaning::And ||
            meaning == Meaning::Or || meaning == Meaning::Has || meaning == Meaning::Every ||
            meaning == Meaning::Quantifier || (root.kind == NodeKind::Prefix && root.text == "not");
        if (!isTest || request_.options.slurps || printed_.falseCount < fewestFalseValues ||
            sample_().records.size() < 2)
            return std::nullopt;
        return fmt::format("a test prints its result for each record; -m prints the records that "
                           "pass, and -c counts them\n  try: {}",
                           command("-m", text_));
    }

    Request& request_;
    const Printed& printed_;
    const std::function<const Sample&()>& sample_;
    const std::string text_;
    const WrittenQuery query_;
    std::vector<const Node*> onRecord_;
};

/// Catches `features.*.id`, `*.id` or `[0]`, which are meant for the file and not for each record.
std::optional<std::string> hintForEdits(const Options& options, const Printed& printed,
                                        const std::function<const Sample&()>& sample) {
    const bool isMeantForFile = std::ranges::any_of(options.edits, [&](const Options::Edit& edit) {
        const WrittenQuery query(edit.query);
        const Node* first = &query.nodes().back();
        while (!first->children.empty() && first->kind != NodeKind::Call)
            first = &query.child(*first, 0);
        if (first->kind == NodeKind::Name && first->text == "features")
            return sample().format == FileFormat::FeatureCollection;
        const bool takesPosition = first != &query.nodes().back() &&
                                   query.parentOf(*first)->kind == NodeKind::Subscript &&
                                   (edit.query.starts_with('[') || edit.query.starts_with("_[")) &&
                                   isDigit(edit.query[edit.query.find('[') + 1]);
        const bool missesAll = printed.trueCount == 0 && first->kind == NodeKind::Children;
        return (takesPosition || missesAll) && sample().format == FileFormat::Array &&
               !sample().records.empty() && sample().records[0].starts_with('{');
    });
    if (!isMeantForFile) return std::nullopt;
    std::string line = "simfil --format document";
    for (const std::string& word : options.words) line.append(" ").append(shellWord(word));
    return fmt::format("the file is split into records, and an edit applies to each; --format "
                       "document edits it as one\n  try: {}",
                       line);
}

} // namespace

std::optional<std::string> hintFor(Request& request, const Printed& printed,
                                   const std::function<const Sample&()>& sample) {
    if (!request.options.edits.empty()) return hintForEdits(request.options, printed, sample);
    if (!request.options.query) return std::nullopt;
    return Hinter(request, printed, sample).find();
}

} // namespace simfil::cli
