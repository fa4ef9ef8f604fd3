// The grammar never backtracks over an action: each alternative is decided by its first token or
// by a lookahead, and from there on `required` throws. So actions can feed the builder directly.
#include "parser/parser.hpp"
#include "parser/tokens.hpp"
#include "parser/tree_builder.hpp"
#include "parser/words.hpp"

namespace simfil::syntax {
namespace {
namespace grammar {

using namespace tokens;
using Builder = TreeBuilder;

struct BuilderTag;

template <typename Context>
Builder& builderOf(const Context& context) {
    return x3::get<BuilderTag>(context);
}

template <typename Context>
std::string_view tokenOf(const Context& context) {
    return {x3::_attr(context).begin(), x3::_attr(context).end()};
}

/// Hands the text that `parser` matched to a method of the builder.
template <auto Method, typename Parser>
constexpr auto on(const Parser& parser) {
    return x3::omit[x3::raw[parser][(
        [](const auto& context) { (builderOf(context).*Method)(tokenOf(context)); })]];
}

template <NodeKind Kind, typename Parser>
constexpr auto leaf(const Parser& parser) {
    return x3::omit[x3::raw[parser][(
        [](const auto& context) { builderOf(context).leaf(Kind, tokenOf(context)); })]];
}

template <auto Method>
constexpr auto then = on<Method>(x3::eps);

template <typename Parser>
constexpr auto required(const Parser& parser, const char* expected) {
    return parser | x3::eps[([expected](const auto& context) {
               builderOf(context).fail(x3::_where(context).begin(), expected);
           })];
}

constexpr x3::rule<struct ExpressionTag> expression = "expression";
constexpr x3::rule<struct UnaryTag> unary = "unary";
constexpr x3::rule<struct PrimaryTag> primary = "primary";
constexpr x3::rule<struct StepTag> step = "step";
constexpr x3::rule<struct SuffixTag> suffix = "suffix";
constexpr x3::rule<struct ObjectTag> object = "object";
constexpr x3::rule<struct FilterTag> filter = "filter";
constexpr x3::rule<struct SubscriptsTag> subscripts = "subscripts";

constexpr const char* aValue = "a value or a member name";
constexpr auto comma = symbol<','>;
constexpr auto colon = symbol<':'>;
constexpr auto implicitCurrent = leaf<NodeKind::Current>(x3::eps);

constexpr auto group = on<&Builder::open>(symbol<'('>) >> expression >>
                       required(on<&Builder::closeGroup>(symbol<')'>), "an operator or ')'");

constexpr auto call = &(name >> symbol<'('>) >> on<&Builder::open>(name) >> symbol<'('> >>
                      (&symbol<')'> | (expression % comma)) >>
                      required(on<&Builder::closeCall>(symbol<')'>), "an operator, ',' or ')'");

constexpr auto key = string | word;
constexpr auto keyedEntry = required(on<&Builder::objectKey>(key), "a key") >>
                            required(colon, "':'") >> expression;
constexpr auto entry =
    (&((key >> colon) | symbol<'}'>) >> keyedEntry) | (expression >> then<&Builder::nameEntry>);
constexpr auto objectEnd =
    required(on<&Builder::closeObject>(symbol<'}'>), "an operator, ',' or '}'");
constexpr auto objectAhead = &(symbol<'{'> >> key >> colon);
constexpr auto emptyObjectAhead = &(symbol<'{'> >> symbol<'}'>);
constexpr auto object_def = on<&Builder::open>(symbol<'{'>) >>
                            (&symbol<'}'> | (entry % comma)) >> objectEnd;
// A comma after the first expression makes the braces an object on the subject.
constexpr auto objectAfterAll = comma >> then<&Builder::nameEntry> >>
                                (&symbol<'}'> | (entry % comma)) >> objectEnd
                                >> then<&Builder::path>;
constexpr auto filter_def = on<&Builder::open>(symbol<'{'>) >> expression >>
                            (objectAfterAll | required(on<&Builder::closeFilter>(symbol<'}'>),
                                                       "an operator or '}'"));

constexpr auto omitted = leaf<NodeKind::Null>(x3::eps);
constexpr auto bound = (&(colon | comma | symbol<']'>) >> omitted) | expression;
constexpr auto sliceTail = colon >> bound >> ((colon >> bound) | omitted) >> then<&Builder::slice>;
constexpr auto subscript = (&colon >> omitted >> sliceTail) | (expression >> -sliceTail);
constexpr auto subscripts_def = on<&Builder::open>(symbol<'['>) >> (subscript % comma) >>
                                required(on<&Builder::closeSubscript>(symbol<']'>),
                                         "an operator, ',' or ']'");

// What may stand both at the start of a path and after a dot.
constexpr auto step_def =
    group | call | leaf<NodeKind::Descendants>(letters<'*', '*'>) |
    leaf<NodeKind::Children>(symbol<'*'>) | leaf<NodeKind::Parameter>(parameter) |
    leaf<NodeKind::Root>(root) | leaf<NodeKind::Metadata>(metadata) |
    ((objectAhead | emptyObjectAhead) >> object) | (&symbol<'['> >> implicitCurrent >> subscripts);

constexpr auto afterDot =
    required(step | on<&Builder::memberWord>(word) | on<&Builder::quotedMember>(string),
             "a member name after '.'");

constexpr auto suffix_def =
    on<&Builder::postfixOperator>(ellipsis | symbol<'?'>) |
    (dot >> ((!objectAhead >> filter) | (afterDot >> then<&Builder::path>))) |
    (objectAhead >> object >> then<&Builder::path>) | filter | subscripts;

constexpr auto primary_def = leaf<NodeKind::Numeral>(number) |
                             on<&Builder::quotedLiteral>(prefixedString) | step |
                             on<&Builder::word>(word) | (&(dot | symbol<'{'>) >> implicitCurrent);

constexpr auto unary_def =
    (on<&Builder::prefixOperator>(prefixOperator) >> unary >> then<&Builder::applyPrefix>) |
    (required(primary, aValue) >> *suffix);

constexpr auto operand = unary >> *(keyword<'a', 's'> >>
                                    required(on<&Builder::cast>(name), "a type name after 'as'"));

constexpr auto infix = binaryOperator | (keyword<'n', 'o', 't'> >> keyword<'i', 'n'>);

constexpr auto expression_def =
    then<&Builder::beginExpression> >> operand >>
    *(on<&Builder::binaryOperator>(infix) >> operand) >> then<&Builder::endExpression>;

BOOST_SPIRIT_DEFINE(expression, unary, primary, step, suffix, object, filter, subscripts)

constexpr auto query = expression >> required(x3::eoi, "an operator or the end of the query");

} // namespace grammar

std::size_t lengthWithoutJsonLiterals(std::string_view query) {
    std::size_t length = query.size();
    for (std::size_t at = 0; at < query.size();) {
        std::size_t next = at + (query[at] == '\\' ? 2 : 1);
        if (query[at] == '"' || query[at] == '\'') {
            next = stringEnd(query, at);
            if (next != std::string_view::npos && query.substr(0, at).ends_with("json("))
                length -= next - at;
        } else if (query.substr(at).starts_with("--") && at + 2 < query.size() &&
                   isAsciiSpace(query[at + 2])) {
            next = query.find('\n', at);
        }
        at = next;
    }
    return length;
}
} // namespace

Tree parse(std::string_view query, int nesting) {
    if (query.size() > maxQueryBytesWithJson ||
        (query.size() > maxQueryBytes && lengthWithoutJsonLiterals(query) > maxQueryBytes)) {
        throw SyntaxError(
            "the query length of " + std::to_string(query.size()) +
                " bytes is past the limit of 1 MiB, or 16 MiB with its json('..') literals",
            {});
    }
    if (const std::size_t bad = findInvalidUtf8(query); bad != std::string_view::npos) {
        const auto at = static_cast<std::uint32_t>(bad);
        throw SyntaxError("the query is not valid UTF-8", {at, at + 1});
    }
    TreeBuilder builder(query, nesting);
    const char* first = query.begin();
    namespace x3 = boost::spirit::x3;
    if (!x3::phrase_parse(first, query.end(),
                          x3::with<grammar::BuilderTag>(builder)[grammar::query], tokens::blank)) {
        builder.fail(first, grammar::aValue);
    }
    return builder.finish();
}

} // namespace simfil::syntax
