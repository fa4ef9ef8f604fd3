#include "parser/operators.hpp"
#include "parser/parser.hpp"
#include "parser/words.hpp"
#include "text/utf8.hpp"

#include <span>

namespace simfil::syntax {
namespace {

int bindingOf(const Node& node) {
    switch (node.kind) {
    case NodeKind::Binary: return precedenceOf(node.text);
    case NodeKind::Cast: return castPrecedence;
    case NodeKind::Prefix: return prefixPrecedence;
    default: return postfixPrecedence;
    }
}

bool mayFollowDot(const Node& node) {
    using enum NodeKind;
    for (const NodeKind kind :
         {Current, Root, Parameter, Variable, Metadata, Children, Descendants, Call}) {
        if (node.kind == kind) return true;
    }
    return node.kind == Object && !node.children.empty();
}

/// A dot right after a number would become part of it.
bool needsParenthesesBefore(const Node& first, const Node& whole) {
    return bindingOf(first) < bindingOf(whole) ||
           (first.kind == NodeKind::Numeral && bindingOf(whole) == postfixPrecedence);
}

/// Writes a tree as query text.
class Printer {
public:
    explicit Printer(const Tree& tree) : tree_(tree) {}

    void expression(NodeId id) {
        const std::vector<NodeId> spine = tree_.leftSpine(id);
        const auto wrapped = [&](std::size_t i) {
            return needsParenthesesBefore(tree_[spine[i]], tree_[spine[i - 1]]);
        };
        for (std::size_t i = 1; i < spine.size(); ++i) out_ += wrapped(i) ? "(" : "";
        start(tree_[spine.back()]);
        for (std::size_t i = spine.size() - 1; i > 0; --i) {
            out_ += wrapped(i) ? ")" : "";
            extension(tree_[spine[i - 1]]);
        }
    }

    std::string take() { return std::move(out_); }

private:
    void operand(NodeId id, bool parenthesized) {
        out_ += parenthesized ? "(" : "";
        expression(id);
        out_ += parenthesized ? ")" : "";
    }

    void list(std::span<const NodeId> items, std::string_view separator) {
        for (const NodeId& item : items) {
            if (&item != items.data()) out_ += separator;
            expression(item);
        }
    }

    void name(std::string_view text, bool afterDollar) {
        const bool escapeFirst =
            isDigit(text[0]) || (!afterDollar && (text == "_" || isKeyword(text)));
        for (std::size_t at = 0; at < text.size();) {
            const std::string_view character = text.substr(at, decodeUtf8(text.substr(at)).size);
            if (nameCharacterLength(character) == 0 || (at == 0 && escapeFirst)) out_ += '\\';
            out_ += character;
            at += character.size();
        }
    }

    void bytes(std::string_view content) {
        out_ += "b'";
        for (const char& byte : content) appendHex(out_ += "\\x", {&byte, 1});
        out_ += '\'';
    }

    /// A pattern is raw, so its quote must be one that it does not hold unescaped.
    void pattern(std::string_view source) {
        char quote = '\'';
        for (std::size_t at = 0; at < source.size(); at += source[at] == '\\' ? 2 : 1) {
            if (source[at] == '\'') quote = '"';
        }
        out_.append("re").append(1, quote).append(source).append(1, quote);
    }

    void object(const Node& node) {
        out_ += '{';
        for (std::size_t i = 0; i < node.children.size(); i += 2) {
            out_ += i > 0 ? ", " : "";
            list(std::span(node.children).subspan(i, 2), ": ");
        }
        out_ += '}';
    }

    void start(const Node& node) {
        switch (node.kind) {
        case NodeKind::Null: out_ += "null"; break;
        case NodeKind::True: out_ += "true"; break;
        case NodeKind::False: out_ += "false"; break;
        case NodeKind::Current: out_ += '_'; break;
        case NodeKind::String: appendQuoted(out_, node.text); break;
        case NodeKind::Bytes: bytes(node.text); break;
        case NodeKind::Pattern: pattern(node.text); break;
        case NodeKind::Name:
            if (node.text.empty()) {
                out_ += "_.\"\"";
            } else {
                name(node.text, false);
            }
            break;
        case NodeKind::Variable:
            out_ += '$';
            name(std::string_view(node.text).substr(1), true);
            break;
        case NodeKind::Slice: list(node.children, ":"); break;
        case NodeKind::Object: object(node); break;
        case NodeKind::Prefix:
            out_ += node.text + ' ';
            operand(node.children[0], bindingOf(tree_[node.children[0]]) < prefixPrecedence);
            break;
        case NodeKind::Call:
            out_ += node.text + '(';
            list(node.children, ", ");
            out_ += ')';
            break;
        default: out_ += node.text;
        }
    }

    void extension(const Node& node) {
        const NodeId lastId = node.children.back();
        const Node& last = tree_[lastId];
        switch (node.kind) {
        case NodeKind::Path:
            out_ += '.';
            if (last.kind == NodeKind::Name) {
                out_ += memberAfterDot(last.text);
            } else {
                operand(lastId, !mayFollowDot(last));
            }
            break;
        case NodeKind::Filter:
            out_ += '{';
            expression(lastId);
            out_ += '}';
            break;
        case NodeKind::Subscript:
            out_ += '[';
            list(std::span(node.children).subspan(1), ", ");
            out_ += ']';
            break;
        case NodeKind::Cast: out_ += " as " + node.text; break;
        case NodeKind::Binary:
            out_ += ' ' + node.text + ' ';
            // Bare, an all-capitals name could turn into a Symbol.
            operand(lastId, bindingOf(last) <= bindingOf(node) ||
                                (last.kind == NodeKind::Name && isAllCapitals(last.text)));
            break;
        default: out_ += node.text;
        }
    }

    const Tree& tree_;
    std::string out_;
};

} // namespace

std::string print(const Tree& tree) {
    Printer printer(tree);
    printer.expression(tree.root());
    return printer.take();
}

} // namespace simfil::syntax
