// A stand-in name goes where the cursor is, and the open brackets are closed. The tree of that
// query tells what the place is for, and gives a smaller query for the nodes that are current
// there.
#include "eval/inspect/completion.hpp"

#include "eval/builtins/registry.hpp"
#include "eval/compiler/compiler.hpp"
#include "eval/operations/containers.hpp"
#include "eval/vm/machine.hpp"
#include "parser/parser.hpp"
#include "parser/unfinished.hpp"
#include "parser/words.hpp"

#include <ranges>
#include <unordered_set>
#include <utility>

namespace simfil {
namespace {

using syntax::NodeKind;

constexpr std::size_t mostMemberCandidates = 10'000;
constexpr std::size_t mostScopeValues = 1'000'000;

std::optional<syntax::Tree> parseIfWellFormed(std::string_view query) {
    try {
        return syntax::parse(query);
    } catch (const syntax::SyntaxError&) {
        return std::nullopt;
    }
}

/// What kind of word may stand at the end of the query, and what is in scope there.
struct Place {
    enum class Kind : std::uint8_t { Start, AfterDot, Subscript, TypeName };

    Kind kind = Kind::Start;
    /// A query for the current nodes.
    std::string scope;
    std::vector<std::string> variables;
};

Place placeOf(const syntax::Tree& tree, std::string_view query, std::size_t cursor,
              bool isInString) {
    Place place;
    std::size_t unclosed = 0;
    const auto enter = [&](const std::string& opening) {
        place.scope += opening;
        ++unclosed;
    };
    const auto holdsCursor = [&](syntax::NodeId id) {
        return tree[id].span.begin <= cursor && cursor < tree[id].span.end;
    };
    for (const syntax::Node* node = &tree[tree.root()];;) {
        const auto child = std::ranges::find_if(node->children, holdsCursor);
        if (child == node->children.end()) {
            if (node->kind == NodeKind::Cast) place.kind = Place::Kind::TypeName;
            break;
        }
        const auto position = child - node->children.begin();
        const auto text = [&](std::size_t index) {
            return tree[node->children[index]].span.end > tree[node->children[index]].span.begin
                       ? tree[node->children[index]].span.of(query)
                       : "_";
        };
        const Traits traits = traitsOfCall(*node);
        const bool isKeyString = node->kind == NodeKind::Subscript && isInString &&
                                 tree[*child].kind == NodeKind::String;
        const bool isPerValue = traits.evaluatesPerValue(static_cast<std::size_t>(position));
        if (position > 0 &&
            (node->kind == NodeKind::Path || node->kind == NodeKind::Filter || isKeyString)) {
            enter(fmt::format("({}).(", text(0)));
        }
        // Twice reversed, these are the values as such functions take them.
        if (isPerValue) enter(fmt::format("reverse(reverse({})).(", text(0)));
        for (const auto name : std::views::split(isPerValue ? traits.variables : "", ' ')) {
            place.variables.emplace_back(name.begin(), name.end());
        }
        if (traits.meaning == Meaning::Binds && position == 2) {
            enter(fmt::format("{}({}, {}, ", node->text, text(0), text(1)));
            place.variables.emplace_back(text(0));
        }
        const bool followsDot =
            node->kind == NodeKind::Path && position > 0 && !tree[*child].parenthesized;
        place.kind = isKeyString  ? Place::Kind::Subscript
                     : followsDot ? Place::Kind::AfterDot
                                  : Place::Kind::Start;
        node = &tree[*child];
    }
    place.scope.append("_").append(unclosed, ')');
    return place;
}

/// Does the work of `complete`.
class Completer {
public:
    Completer(Session& session, Input& document, std::string_view query)
        : session_(session), document_(document), end_(syntax::scanUnfinished(query)),
          before_(query.substr(0, end_.start)) {}

    Completions run() {
        found_.start = end_.start;
        if (end_.isInComment) return std::move(found_);
        const std::string withOperand =
            fmt::format("{}{}{}", before_, end_.isInString ? "'x'" : "x", end_.closers);
        if (const auto tree = parseIfWellFormed(withOperand)) {
            offerOperands(placeOf(*tree, withOperand, end_.start, end_.isInString));
        } else if (!end_.isInString &&
                   parseIfWellFormed(fmt::format("{} or x{}", before_, end_.closers))) {
            offerOperators();
        }
        return std::move(found_);
    }

private:
    [[nodiscard]] bool fits(std::string_view name) const {
        return equalsIgnoringCase(name.substr(0, end_.typed.size()), end_.typed);
    }

    void offer(std::string_view name, std::string_view kind) {
        if (fits(name)) found_.candidates.push_back({std::string(name), kind});
    }

    void offerWords(Notation notation, std::string_view kind) {
        for (const Builtin* builtin : allBuiltins()) {
            if (builtin->notation == notation &&
                (isAsciiLetter(builtin->name[0]) || notation == Notation::Metadata)) {
                offer(builtin->name, kind);
            }
        }
    }

    void offerOperators() {
        // Right after a bracket or a quote, a word needs a space first.
        if (end_.typed.empty() && !isAsciiSpace(before_.back())) return;
        offerWords(Notation::Infix, "keyword");
        offer("as", "keyword");
    }

    void offerOperands(const Place& place) {
        if (place.kind == Place::Kind::TypeName) return offerWords(Notation::Cast, "keyword");
        if (end_.isInString && place.kind == Place::Kind::Start) return;
        offerMembers(place);
        if (end_.isInString) return;
        for (const std::string& variable : place.variables) offer(variable, "keyword");
        offerWords(Notation::Function, "function");
        offerWords(Notation::Metadata, "keyword");
        if (place.kind == Place::Kind::AfterDot) return;
        offerWords(Notation::Prefix, "keyword");
        for (const std::string_view literal : {"true", "false", "null"}) offer(literal, "keyword");
    }

    void offerMembers(const Place& place) {
        try {
            const auto program = compile(session_, place.scope);
            const auto machine = std::make_unique<Machine>(session_, *program);
            machine->start(document_);
            Value current;
            for (std::size_t seen = 0; seen < mostScopeValues && machine->next(current); ++seen) {
                offerMembersOf(machine->context(), current, place.kind);
            }
        } catch (const syntax::SyntaxError&) {
            // What stands before the cursor calls a function wrongly; there are no members to know.
            return;
        } catch (const Error& error) {
            if (error.fault() != Fault::Evaluation) throw;
        }
    }

    void offerMembersOf(Context& context, const Value& current, Place::Kind kind) {
        const Value container = navigable(context, current);
        if (container.is(Kind::Array) && !end_.isInString &&
            !std::exchange(hasOfferedElements_, true)) {
            offer("*", "keyword");
        }
        if (!container.is(Kind::Object)) return;
        forEachEntry(context, container, [&](const Value& key, const Value&) {
            const std::string_view name = key.text();
            if (!fits(name) || members_.size() == mostMemberCandidates ||
                !members_.emplace(name).second) {
                return;
            }
            found_.candidates.push_back({end_.isInString ? inQuotes(name)
                                         : kind == Place::Kind::AfterDot
                                             ? syntax::memberAfterDot(name)
                                             : syntax::memberAtStart(name),
                                         "member"});
        });
    }

    Session& session_;
    Input& document_;
    syntax::UnfinishedEnd end_;
    std::string_view before_;
    Completions found_;
    std::unordered_set<std::string> members_;
    bool hasOfferedElements_ = false;
};

} // namespace

Completions complete(Session& session, Input& document, std::string_view typed) {
    if (typed.size() > syntax::maxQueryBytes || findInvalidUtf8(typed) != std::string_view::npos) {
        return {};
    }
    return Completer(session, document, typed).run();
}

} // namespace simfil
