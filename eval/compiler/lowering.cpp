#include "eval/compiler/lowering.hpp"

#include "eval/builtins/access.hpp"
#include "eval/builtins/registry.hpp"
#include "eval/builtins/spatial.hpp"
#include "eval/expression/call_site.hpp"
#include "parser/parser.hpp"
#include "text/utf8.hpp"

#include <utility>

namespace simfil {
namespace {

using syntax::Node;
using syntax::NodeKind;

/// How many of the first children are evaluated where the node itself is, before it.
std::size_t operandCountOf(const Node& node) {
    using enum NodeKind;
    if (node.kind == Binary) return 2;
    return node.kind == Path || node.kind == Filter || node.kind == Subscript ||
                   node.kind == Prefix || node.kind == Postfix || node.kind == Cast
               ? 1
               : 0;
}

/// The arguments from `next` on that have several values are bound first, so that those before
/// them stand inside their loops, where they can be prepared.
ExpressionId callInsideLoops(ExpressionBuilder& builder, const Primitive& primitive,
                             std::vector<ExpressionId>& arguments, std::size_t next) {
    const auto isSingle = [&](ExpressionId id) { return builder[id].isSingle; };
    if (std::ranges::all_of(std::span(arguments).subspan(next), isSingle))
        return builder.call(primitive, arguments);
    return builder.withEach(arguments[next], [&](ExpressionId value) {
        arguments[next] = value;
        return callInsideLoops(builder, primitive, arguments, next + 1);
    });
}

} // namespace

// Operators are walked with a work list, so only brackets recurse.
ExpressionId Lowering::lower(syntax::NodeId root) {
    std::vector<std::pair<syntax::NodeId, std::size_t>> pending{{root, 0}};
    std::vector<ExpressionId> results;
    ++nesting_;
    while (!pending.empty()) {
        const auto [id, done] = pending.back();
        const Node& node = tree_[id];
        if (const auto replacement = done == 0 ? replacementOf(id) : std::nullopt) {
            pending.pop_back();
            results.push_back(*replacement);
            continue;
        }
        if (done < operandCountOf(node)) {
            ++pending.back().second;
            pending.emplace_back(node.children[done], 0);
            continue;
        }
        pending.pop_back();
        pointAt(node);
        const ExpressionId result = combine(node, std::span(results).last(done));
        results.resize(results.size() - done);
        results.push_back(result);
    }
    --nesting_;
    return results[0];
}

ExpressionId Lowering::lowerOn(Slot current, syntax::NodeId root,
                               std::span<const Binding> bindings) {
    const Slot outer = std::exchange(current_, current);
    bindings_.insert(bindings_.end(), bindings.begin(), bindings.end());
    const ExpressionId result = lower(root);
    bindings_.resize(bindings_.size() - bindings.size());
    current_ = outer;
    return result;
}

ExpressionId Lowering::lowerEmbedded(std::string_view query, syntax::Span literal) {
    try {
        const syntax::Tree tree = syntax::parse(query, nesting_);
        const std::unique_ptr<Lowering> inner = forEmbedded(tree);
        inner->current_ = current_;
        inner->bindings_ = bindings_;
        inner->embeddedIn_ = spanOf(literal);
        inner->nesting_ = nesting_;
        return inner->lower(tree.root());
    } catch (const syntax::SyntaxError& error) {
        throw syntax::SyntaxError(
            fmt::format("in the placeholder {{{}}}: {}", excerpt(query), error.what()),
            spanOf(literal), error.kind());
    }
}

ExpressionId Lowering::combine(const Node& node, std::span<const ExpressionId> operands) {
    switch (node.kind) {
    case NodeKind::Binary: return binary(node, operands[0], operands[1]);
    case NodeKind::Prefix: return builtin(Notation::Prefix, node, operands);
    case NodeKind::Postfix: return builtin(Notation::Postfix, node, operands);
    case NodeKind::Cast: return builtin(Notation::Cast, node, operands);
    case NodeKind::Metadata: return builtin(Notation::Metadata, node, operands);
    case NodeKind::Call: return builtin(Notation::Function, node, operands);
    case NodeKind::Path: return path(node, operands[0]);
    case NodeKind::Subscript: return subscripts(node, operands[0]);
    case NodeKind::Object: return object(node);
    case NodeKind::Filter: {
        const Slot slot = builder_.newSlots();
        return builder_.filter(operands[0], slot, lowerOn(slot, node.children[1], {}));
    }
    default: return leaf(node);
    }
}

[[gnu::noinline]] ExpressionId Lowering::leaf(const Node& node) {
    switch (node.kind) {
    case NodeKind::True:
    case NodeKind::False: return builder_.constant(Value::ofBool(node.kind == NodeKind::True));
    case NodeKind::Numeral: return builder_.numeral(node.text);
    case NodeKind::String: return builder_.text(node.text);
    case NodeKind::Bytes: return builder_.text(node.text, Kind::Bytes);
    case NodeKind::Pattern: return builder_.pattern(node.text);
    case NodeKind::Current: return currentNode();
    case NodeKind::Root: return builder_.variable(rootSlot);
    case NodeKind::Parameter:
        return builder_.parameter(static_cast<std::size_t>(node.text[1] - '1'));
    case NodeKind::Children: return builder_.make(Form::Children, {currentNode()});
    case NodeKind::Descendants: return builder_.descendants(currentNode());
    case NodeKind::Symbol:
        return builder_.call(
            {.name = "member or name", .function = memberOrName, .meaning = Meaning::MemberOrName},
            {currentNode(), builder_.text(node.text)});
    case NodeKind::Variable:
        if (const auto value = bound(node)) return *value;
        [[fallthrough]];
    case NodeKind::Name: return member(currentNode(), node);
    default: return builder_.constant({});
    }
}

std::optional<ExpressionId> Lowering::bound(const Node& node) const {
    if (node.kind != NodeKind::Variable) return std::nullopt;
    const auto found =
        std::ranges::find(bindings_.rbegin(), bindings_.rend(), node.text, &Binding::name);
    return found == bindings_.rend() ? std::nullopt : std::optional(found->value);
}

ExpressionId Lowering::builtin(Notation notation, const Node& node,
                               std::span<const ExpressionId> operands) {
    const Builtin& found = resolveBuiltin(notation, node);
    CallSite site(*this, found, node, operands);
    return found.lower(site);
}

[[gnu::noinline]] ExpressionId Lowering::binary(const Node& node, ExpressionId left,
                                                ExpressionId right) {
    if (!wants(Probes::MembersAndOperators)) {
        return builtin(Notation::Infix, node, std::array{left, right});
    }
    const Meaning meaning = resolveBuiltin(Notation::Infix, node).traits.meaning;
    if (meaning == Meaning::And || meaning == Meaning::Or)
        return eagerLogic(node, meaning == Meaning::And, left, right);
    const Probe probe{
        Probe::Role::Operator,        node.text, node.token, tree_[node.children[0]].span,
        tree_[node.children[1]].span, 0,         false,      meaning};
    if (isSpatialTest(meaning)) {
        left = asShape(builder_, left);
        right = asShape(builder_, right);
    }
    return builder_.withEach(left, [&](ExpressionId a) {
        if (isMembership(meaning)) {
            return builtin(Notation::Infix, node,
                           std::array{a, builder_.observe(probe, {right, a})});
        }
        return builder_.withEach(right, [&](ExpressionId b) {
            const ExpressionId observed = builder_.observe(probe, {a, b});
            return builtin(Notation::Infix, node, std::array{observed, b});
        });
    });
}

/// Runs the right side even where the left decides, so that what it reads is seen in every row.
ExpressionId Lowering::eagerLogic(const Node& node, bool isAnd, ExpressionId left,
                                  ExpressionId right) {
    return builder_.withEach(left, [&](ExpressionId a) {
        const ExpressionId isNeeded = builder_.condition(a, builder_.constant(Value::ofBool(isAnd)),
                                                         builder_.constant(Value::ofBool(!isAnd)));
        const ExpressionId values =
            builder_.filter(builder_.make(Form::Try, {right, builder_.constant({})}),
                            builder_.newSlots(), isNeeded);
        return builder_.withEach(values, [&](ExpressionId b) {
            return builtin(Notation::Infix, node, std::array{a, b});
        });
    });
}

[[gnu::noinline]] ExpressionId Lowering::member(ExpressionId subject, const Node& name,
                                                syntax::Span left) {
    if (wants(Probes::MembersAndOperators)) {
        subject = builder_.observe({Probe::Role::Member,
                                    name.text,
                                    name.token,
                                    left,
                                    {},
                                    0,
                                    builder_[subject].form == Form::Descend},
                                   {subject});
    }
    return builder_.member(subject, name.text);
}

ExpressionId Lowering::path(const Node& node, ExpressionId subject) {
    const Node& step = tree_[node.children[1]];
    if (step.kind == NodeKind::Name || (step.kind == NodeKind::Variable && !bound(step))) {
        return member(subject, step, tree_[node.children[0]].span);
    }
    if (step.kind == NodeKind::Children) {
        return builder_.make(Form::Present, {builder_.make(Form::Children, {subject})});
    }
    if (step.kind == NodeKind::Descendants) return builder_.descendants(subject);
    const Slot slot = builder_.newSlots();
    return builder_.make(Form::Path, {subject, lowerOn(slot, node.children[1], {})}, slot);
}

ExpressionId Lowering::subscripts(const Node& node, ExpressionId subject) {
    const auto ids = std::span(node.children).subspan(1);
    if (ids.size() == 1 && tree_[ids[0]].kind != NodeKind::Slice) {
        if (const NodeKind kind = tree_[ids[0]].kind;
            kind == NodeKind::Numeral || kind == NodeKind::String || kind == NodeKind::Children) {
            return builder_.make(Form::Present, {subscript(node, ids[0], subject)});
        }
    }
    const Slot slot = builder_.newSlots();
    std::vector<ExpressionId> picks;
    for (const syntax::NodeId id : ids) {
        picks.push_back(subscript(node, id, builder_.variable(slot)));
    }
    return builder_.make(Form::Path, {subject, builder_.sequence(std::move(picks))}, slot);
}

ExpressionId Lowering::subscript(const Node& whole, syntax::NodeId id, ExpressionId subject) {
    const Node& index = tree_[id];
    if (index.kind == NodeKind::Children) return builder_.make(Form::Children, {subject});
    if (index.kind == NodeKind::String) {
        return member(subject, index, tree_[whole.children[0]].span);
    }
    const bool isSlice = index.kind == NodeKind::Slice;
    std::vector<ExpressionId> arguments{subject};
    for (const syntax::NodeId part :
         isSlice ? std::span(index.children) : std::span<const syntax::NodeId>(&id, 1)) {
        arguments.push_back(lower(part));
    }
    pointAt(whole);
    const Primitive pick = isSlice ? Primitive{"slice", nullptr, Cost::Cheap, sliceOf}
                                   : Primitive{.name = "subscript",
                                               .function = subscriptOf,
                                               .meaning = Meaning::Subscript};
    if (index.kind == NodeKind::Numeral) return builder_.call(pick, std::move(arguments));
    arguments[0] =
        builder_.preparable({"index characters", prepareForPositions, Cost::Costly}, subject);
    return callInsideLoops(builder_, pick, arguments, 1);
}

ExpressionId Lowering::object(const Node& node) {
    std::vector<ExpressionId> entries;
    entries.reserve(node.children.size());
    for (const syntax::NodeId id : node.children) entries.push_back(lower(id));
    pointAt(node);
    return builder_.call({.name = "object", .function = objectOf, .meaning = Meaning::Constructs},
                         std::move(entries));
}

} // namespace simfil
