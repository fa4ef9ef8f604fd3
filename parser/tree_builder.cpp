#include "parser/tree_builder.hpp"

#include "parser/habits.hpp"
#include "parser/operators.hpp"
#include "parser/parser.hpp"
#include "parser/words.hpp"
#include "text/utf8.hpp"

#include <algorithm>

namespace simfil::syntax {
namespace {

std::string withoutBackslashes(std::string_view name) {
    std::string text;
    for (std::size_t at = 0; at < name.size(); ++at) text += name[name[at] == '\\' ? ++at : at];
    return text;
}

std::string_view betweenQuotes(std::string_view literal) {
    const std::size_t start = literal.find(literal.back()) + 1;
    return literal.substr(start, literal.size() - start - 1);
}

} // namespace

Span TreeBuilder::spanOf(Token token) const {
    const auto begin = static_cast<std::uint32_t>(token.data() - query_.data());
    return {begin, begin + static_cast<std::uint32_t>(token.size())};
}

void TreeBuilder::push(NodeKind kind, Span token, std::string text, std::size_t childCount) {
    const auto firstChild = operands_.end() - static_cast<std::ptrdiff_t>(childCount);
    Node node{kind, false, token, token, std::move(text), {firstChild, operands_.end()}};
    operands_.erase(firstChild, operands_.end());
    if (childCount > 0) {
        node.span.begin = std::min(token.begin, tree_[node.children.front()].span.begin);
        node.span.end = std::max(token.end, tree_[node.children.back()].span.end);
    }
    tree_.nodes.push_back(std::move(node));
    operands_.push_back(tree_.root());
}

void TreeBuilder::leaf(NodeKind kind, Token token) {
    push(kind, spanOf(token), std::string(token));
}

void TreeBuilder::word(Token token) {
    if (equalsIgnoringCase(token, "null")) return leaf(NodeKind::Null, token);
    if (equalsIgnoringCase(token, "true")) return leaf(NodeKind::True, token);
    if (equalsIgnoringCase(token, "false")) return leaf(NodeKind::False, token);
    if (isKeyword(token)) fail(token.begin(), "a value or a member name");
    memberWord(token);
}

void TreeBuilder::memberWord(Token token) {
    if (token == "_") return leaf(NodeKind::Current, token);
    push(token.starts_with('$') ? NodeKind::Variable : NodeKind::Name, spanOf(token),
         withoutBackslashes(token));
}

void TreeBuilder::quotedLiteral(Token token) {
    const std::string prefix = asciiLower(token.substr(0, token.find(token.back())));
    const std::string_view body = betweenQuotes(token);
    if (prefix == "b") {
        auto bytes = unescapeBytes(body);
        if (!bytes)
            throw SyntaxError(R"(the escape \x needs two hexadecimal digits, as in b'\x0a')",
                              spanOf(token));
        return push(NodeKind::Bytes, spanOf(token), std::move(*bytes));
    }
    push(prefix == "re" ? NodeKind::Pattern : NodeKind::String, spanOf(token),
         prefix.empty() ? unescapeString(body) : std::string(body));
}

void TreeBuilder::quotedMember(Token token) {
    push(NodeKind::Name, spanOf(token), unescapeString(betweenQuotes(token)));
}

void TreeBuilder::objectKey(Token token) {
    if (token.starts_with('"') || token.starts_with('\'')) return quotedLiteral(token);
    push(NodeKind::String, spanOf(token), withoutBackslashes(token));
}

void TreeBuilder::nameEntry(Token) {
    using enum NodeKind;
    if (top().kind == String && !top().parenthesized) top().kind = Name;
    const Span value = top().span;
    const bool endsInStep =
        top().kind == Path || (top().kind == Subscript && top().children.size() == 2);
    const Node& name = endsInStep ? tree_[top().children[1]] : top();
    const bool isName = top().kind == Subscript
                            ? name.kind == String
                            : name.kind == Name || name.kind == Variable || name.kind == Metadata;
    if (!isName) {
        throw SyntaxError("a comma makes these braces an object, but this entry does not end in a "
                          "name; write a key before it, as in {n: a + 1}, or join tests with 'and'",
                          value);
    }
    push(String, name.token, name.text.substr(name.kind == Metadata ? 1 : 0));
    top().span = {value.begin, value.begin};
    std::swap(operands_.back(), operands_[operands_.size() - 2]);
}

void TreeBuilder::beginExpression(Token) { operators_.emplace_back(); }

void TreeBuilder::binaryOperator(Token token) {
    std::string spelling = token == "=" ? "==" : asciiLower(token);
    if (spelling.starts_with("not")) spelling = "not in";
    const int precedence = precedenceOf(spelling);
    reduceWhileAtLeast(precedence);
    operators_.push_back({spanOf(token), std::move(spelling), precedence});
}

void TreeBuilder::endExpression(Token) {
    reduceWhileAtLeast(1);
    operators_.pop_back();
}

void TreeBuilder::reduceWhileAtLeast(int precedence) {
    for (; operators_.back().precedence >= precedence; operators_.pop_back()) {
        PendingOperator& op = operators_.back();
        Node& right = top();
        if ((op.spelling == "==" || op.spelling == "!=") && right.kind == NodeKind::Name &&
            !right.parenthesized && isAllCapitals(right.token.of(query_))) {
            right.kind = NodeKind::Symbol;
        }
        if (op.spelling == "in" || op.spelling == "not in") refuseListLiteral(right);
        push(NodeKind::Binary, op.token, std::move(op.spelling), 2);
    }
}

/// `x in [1, 2]` would subscript the current node and quietly find nothing.
void TreeBuilder::refuseListLiteral(const Node& node) const {
    if (node.kind == NodeKind::Subscript && node.children.size() > 2 &&
        query_[node.span.begin] == '[') {
        throw SyntaxError("brackets subscript the current node; write a list as arr(1, 2), or "
                          "subscripts as _[1, 2]",
                          node.span);
    }
}

void TreeBuilder::prefixOperator(Token token) { open(token); }

void TreeBuilder::applyPrefix(Token) {
    const Span token = takeOpening().token;
    push(NodeKind::Prefix, token, asciiLower(token.of(query_)), 1);
}

void TreeBuilder::postfixOperator(Token token) {
    push(NodeKind::Postfix, spanOf(token), std::string(token), 1);
}

void TreeBuilder::cast(Token type) { push(NodeKind::Cast, spanOf(type), asciiLower(type), 1); }

void TreeBuilder::path(Token) { push(NodeKind::Path, top().token, {}, 2); }

void TreeBuilder::slice(Token) { push(NodeKind::Slice, top().token, {}, 3); }

void TreeBuilder::open(Token token) {
    if (++nesting_ > maxQueryNesting) {
        throw SyntaxError("query nesting is deeper than the limit of " +
                              std::to_string(maxQueryNesting) + " brackets or prefix operators",
                          spanOf(token));
    }
    openings_.push_back({spanOf(token), operands_.size()});
}

TreeBuilder::Opening TreeBuilder::takeOpening() {
    const Opening opening = openings_.back();
    openings_.pop_back();
    --nesting_;
    return opening;
}

void TreeBuilder::close(NodeKind kind, Token bracket, std::size_t operandsBefore) {
    const Opening opening = takeOpening();
    push(kind, opening.token,
         kind == NodeKind::Call ? asciiLower(opening.token.of(query_)) : std::string(),
         operands_.size() - opening.operandCount + operandsBefore);
    top().span.end = spanOf(bracket).end;
}

void TreeBuilder::closeGroup(Token bracket) {
    top().parenthesized = true;
    top().span = {takeOpening().token.begin, spanOf(bracket).end};
}

void TreeBuilder::closeCall(Token bracket) { close(NodeKind::Call, bracket, 0); }
void TreeBuilder::closeObject(Token bracket) { close(NodeKind::Object, bracket, 0); }
void TreeBuilder::closeFilter(Token bracket) { close(NodeKind::Filter, bracket, 1); }
void TreeBuilder::closeSubscript(Token bracket) { close(NodeKind::Subscript, bracket, 1); }

void TreeBuilder::fail(const char* at, std::string_view expected) const {
    throw unexpectedToken(query_, static_cast<std::size_t>(at - query_.data()), expected);
}

} // namespace simfil::syntax
