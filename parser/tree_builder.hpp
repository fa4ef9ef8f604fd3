#pragma once

#include "parser/tree.hpp"

namespace simfil::syntax {

/// Receives the grammar's tokens in source order and assembles the tree, applying precedence.
/// Every token is a view into the query.
class TreeBuilder {
public:
    using Token = std::string_view;

    TreeBuilder(std::string_view query, int nesting) : query_(query), nesting_(nesting) {}

    void leaf(NodeKind kind, Token token);
    void word(Token token);
    void memberWord(Token token);
    void quotedLiteral(Token token);
    void quotedMember(Token token);
    void objectKey(Token token);
    /// Gives an entry that has only a value the last name of that value's path as its key.
    void nameEntry(Token /*empty*/);

    void beginExpression(Token /*empty*/);
    void binaryOperator(Token token);
    void endExpression(Token /*empty*/);
    void prefixOperator(Token token);
    void applyPrefix(Token /*empty*/);
    void postfixOperator(Token token);
    void cast(Token type);
    void path(Token /*empty*/);
    void slice(Token /*empty*/);

    /// For a call the token is the function's name.
    void open(Token token);
    void closeGroup(Token bracket);
    void closeCall(Token bracket);
    void closeObject(Token bracket);
    void closeFilter(Token bracket);
    void closeSubscript(Token bracket);

    [[noreturn]] void fail(const char* at, std::string_view expected) const;
    Tree finish() { return std::move(tree_); }

private:
    /// An open bracket, and how many operands there were before it.
    struct Opening {
        Span token;
        std::size_t operandCount = 0;
    };
    /// An operator that waits for its right operand.
    struct PendingOperator {
        Span token;
        std::string spelling;
        /// Zero marks the start of an expression.
        int precedence = 0;
    };

    [[nodiscard]] Span spanOf(Token token) const;
    void push(NodeKind kind, Span token, std::string text, std::size_t childCount = 0);
    Node& top() { return tree_.nodes[operands_.back()]; }
    Opening takeOpening();
    void close(NodeKind kind, Token bracket, std::size_t operandsBefore);
    void reduceWhileAtLeast(int precedence);
    void refuseListLiteral(const Node& node) const;

    std::string_view query_;
    int nesting_;
    Tree tree_;
    std::vector<NodeId> operands_;
    std::vector<PendingOperator> operators_;
    std::vector<Opening> openings_;
};

} // namespace simfil::syntax
