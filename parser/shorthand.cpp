// As in grammar.cpp, a lookahead decides each alternative, so no action is ever taken back. White
// space can be part of a value, so there is no skipper.
#include "parser/shorthand.hpp"

#include "parser/parser.hpp"
#include "parser/shorthand_tokens.hpp"

namespace simfil::shorthand {
namespace {

using Kind = Part::Kind;

/// In a pattern, only a backslash or a quote is escaped, so that `\d` stays.
std::string unescaped(std::string_view written, bool isPattern) {
    std::string text;
    for (std::size_t at = 0; at < written.size(); ++at) {
        const bool isEscape =
            written[at] == '\\' && (!isPattern || std::string_view("\\\"'").find(written[at + 1]) !=
                                                      std::string_view::npos);
        text += written[isEscape ? ++at : at];
    }
    return text;
}

/// Keeps the parts that are not finished yet, the innermost last.
class PartBuilder {
public:
    explicit PartBuilder(std::string_view text) : text_(text), open_(1) {}

    void open(Kind kind, std::string_view token) {
        if ((kind == Kind::Statements || kind == Kind::Operation) && ++nesting_ > deepestNesting) {
            throw syntax::SyntaxError("its nesting is deeper than the limit of " +
                                          std::to_string(deepestNesting) +
                                          " brackets and operators",
                                      spanAt(token.begin()));
        }
        open_.push_back({kind, std::string(token), {}});
    }

    /// One that merely wraps another gives way to that.
    void close() {
        Part part = std::move(open_.back());
        open_.pop_back();
        if (part.kind == Kind::Statements || part.kind == Kind::Operation) --nesting_;
        const bool isWrapper = part.kind != Kind::Operation && part.kind != Kind::Arguments &&
                               part.parts.size() == 1 && part.text.empty() &&
                               (part.kind != Kind::List || part.parts[0].kind != Kind::Pair);
        open_.back().parts.push_back(isWrapper ? std::move(part.parts[0]) : std::move(part));
    }

    void leaf(Kind kind, std::string text) {
        open_.back().parts.push_back({kind, std::move(text), {}});
    }
    /// A comma makes a list even of one value.
    void noteComma() { open_.back().text = ","; }

    [[noreturn]] void fail(const char* at, std::string_view expected) const {
        const std::string_view rest = trimAsciiSpace({at, text_.end()});
        throw syntax::SyntaxError("expected " + std::string(expected) + ", but found " +
                                      (rest.empty() ? "the end" : "'" + excerpt(rest, 12) + "'"),
                                  spanAt(at));
    }

    Part finish() { return std::move(open_[0].parts[0]); }

private:
    [[nodiscard]] syntax::Span spanAt(const char* at) const {
        const auto offset = static_cast<std::uint32_t>(at - text_.data());
        return {offset, offset};
    }

    std::string_view text_;
    std::vector<Part> open_;
    int nesting_ = 0;
};

namespace grammar {

using namespace tokens;

struct BuilderTag;

/// Calls the action with the builder and the text that the parser matched.
template <typename Parser, typename Action>
constexpr auto on(const Parser& parser, const Action& action) {
    return x3::omit[x3::raw[parser][([action](const auto& context) {
        action(x3::get<BuilderTag>(context),
               std::string_view(x3::_attr(context).begin(), x3::_attr(context).end()));
    })]];
}

template <Kind Which, typename Parser>
constexpr auto opening(const Parser& parser) {
    return on(parser,
              [](PartBuilder& builder, std::string_view token) { builder.open(Which, token); });
}

constexpr auto close = on(x3::eps, [](PartBuilder& builder, std::string_view) { builder.close(); });

template <Kind Which, typename Parser>
constexpr auto part(const Parser& parser) {
    return opening<Which>(x3::eps) >> parser >> close;
}

template <Kind Which, typename Parser>
constexpr auto leaf(const Parser& parser) {
    return on(parser, [](PartBuilder& builder, std::string_view token) {
        builder.leaf(Which, unescaped(token, false));
    });
}

template <bool IsPattern>
constexpr auto quotedText = on(quoted, [](PartBuilder& builder, std::string_view token) {
    builder.leaf(Kind::Text, unescaped(token.substr(1, token.size() - 2), IsPattern));
});

template <typename Parser>
constexpr auto required(const Parser& parser, const char* expected) {
    return parser | on(x3::eps, [expected](PartBuilder& builder, std::string_view at) {
               builder.fail(at.begin(), expected);
           });
}

constexpr x3::rule<struct StatementsTag> statements = "statements";
constexpr x3::rule<struct ChainTag> chain = "chain";
constexpr x3::rule<struct OperationTag> operation = "operation";
constexpr x3::rule<struct PhraseTag> phrase = "phrase";
constexpr x3::rule<struct PieceTag> piece = "piece";

constexpr auto closingBracket = required(blanks >> symbol<')'>, "an operator or ')'");
constexpr auto
    arguments = symbol<'('> >>
                part<Kind::Arguments>(&(blanks >> symbol<')'>) | statements) >> closingBracket;
constexpr auto subkey = &(symbol<'.'> >> wordCharacter) >> symbol<'.'> >> leaf<Kind::Subkey>(word);
constexpr auto typecast = symbol<'@'> >> required(leaf<Kind::Typecast>(word), "a name after '@'");
constexpr auto steps = *((subkey | typecast) >> -arguments);
constexpr auto context = leaf<Kind::Context>(x3::eps);

constexpr auto pieceAhead = &(wordCharacter | symbol<'('> | symbol<'.'> | symbol<'@'> | quoted);
constexpr auto piece_def =
    quotedText<false> | leaf<Kind::Word>(number | word) |
    part<Kind::Steps>((symbol<'('> >> statements >> closingBracket >> steps) |
                      (context >> -(symbol<'.'> >> !wordCharacter) >> steps));

// White space counts between values, but not before one in quotes.
constexpr auto gap = (blanks >> &quoted) | -leaf<Kind::Text>(+space);
constexpr auto phrase_def = part<Kind::Phrase>((leaf<Kind::Word>(negativeNumber) | piece) >>
                                               *(&(blanks >> pieceAhead) >> gap >> piece));
constexpr auto phraseAhead = &(negativeNumber | pieceAhead);

constexpr auto pattern =
    quotedText<true> | on(barePattern, [](PartBuilder& builder, std::string_view token) {
        builder.leaf(Kind::Text, std::string(token));
    });
constexpr auto parameter = -((phraseAhead >> phrase) | operation);
constexpr auto operation_def =
    ((opening<Kind::Operation>(patternOperator) >> blanks >> (pattern | parameter)) |
     (opening<Kind::Operation>(anyOperator) >> blanks >> parameter)) >>
    close;

constexpr auto chain_def = blanks >> part<Kind::Chain>(required((phraseAhead >> phrase) |
                                                                    (&anyOperator >> context),
                                                                "a value or an operator") >>
                                                       *(blanks >> operation));

constexpr auto choice = part<Kind::Choice>(
    chain >> -(blanks >> symbol<'?'> >> chain >> required(blanks >> colon, "':'") >> chain));
constexpr auto item = part<Kind::Pair>(choice >> -(blanks >> colon >> choice));
constexpr auto comma = blanks >> on(symbol<','>, [](PartBuilder& builder, std::string_view) {
                           builder.noteComma();
                       });
constexpr auto endAhead = &(blanks >> (symbol<')'> | symbol<';'> | x3::eoi));
constexpr auto list = part<Kind::List>(comma | (item >> *(comma >> (endAhead | item))));

constexpr auto statements_def =
    part<Kind::Statements>(list >> *(blanks >> symbol<';'> >> (endAhead | list)));

BOOST_SPIRIT_DEFINE(statements, chain, operation, phrase, piece)

// In `$gt 10` the dollar belongs to the operator.
constexpr auto start =
    required(&(symbol<'@'> | (symbol<'$'> >> letter)) | (symbol<'$'> >> &(space | sign)),
             R"(a space or an operator after the '$', or \$ for text)");
constexpr auto whole = start >> statements >> required(blanks >> x3::eoi, "an operator or the end");

} // namespace grammar
} // namespace

Part parse(std::string_view text) {
    if (text.size() > syntax::maxQueryBytes)
        throw syntax::SyntaxError("its length is past the limit of 1 MiB", {});
    PartBuilder builder(text);
    const char* first = text.begin();
    namespace x3 = boost::spirit::x3;
    if (!x3::parse(first, text.end(), x3::with<grammar::BuilderTag>(builder)[grammar::whole]))
        builder.fail(first, "a value or an operator");
    return builder.finish();
}

} // namespace simfil::shorthand
