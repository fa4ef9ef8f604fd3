#include "eval/rules/chequer_translator.hpp"

#include "eval/operations/containers.hpp"
#include "eval/rules/loose_terms.hpp"
#include "eval/rules/shorthand_translator.hpp"

namespace simfil {
namespace {

bool startsWith(const Value& rule, std::string_view prefix) {
    return rule.is(Kind::String) && rule.text().starts_with(prefix);
}

} // namespace

std::string ChequerTranslator::queryFor(const Value& rule) {
    if (!startsWith(rule, "$")) return RuleTranslator::queryFor(rule);
    const Term value = termForShorthand(context(), rule.text(), {"_"});
    if (value.type == Term::Type::Bool || value.type == Term::Type::Null ||
        value.type == Term::Type::List)
        return value.query;
    return fmt::format("let($value, {}, $value? and {} and $value)", value.query,
                       loose::asBool({"$value", value.type}).query);
}

Term ChequerTranslator::termFor(const Value& value) {
    if (value.is(Kind::String)) return loose::text(value.text());
    if (value.isContainer()) return {literal(value), Term::Type::List};
    return value.isNull()     ? loose::null()
           : value.isNumber() ? loose::word(literal(value))
                              : Term{literal(value), Term::Type::Bool};
}

std::string ChequerTranslator::meets(const Value& scalar, const Subject& subject) {
    if (startsWith(scalar, "$"))
        return loose::asBool(termForShorthand(context(), scalar.text(), subject.value)).query;
    return equals(startsWith(scalar, "\\$") ? Value::ofString(scalar.text().substr(1)) : scalar,
                  subject);
}

bool ChequerTranslator::isChoice(const Value& rule) const {
    return RuleTranslator::isChoice(rule) && !startsWith(rule, "$") && !startsWith(rule, "\\$");
}

/// A PHP array that mixes elements with pairs becomes an object with the key "0".
bool ChequerTranslator::findLeadingPart(const Value& rule, Value& first) {
    return RuleTranslator::findLeadingPart(rule, first) ||
           findMember(context(), rule, Key("0"), first);
}

std::string ChequerTranslator::pair(std::string_view key, const Value& rule,
                                    const Subject& subject) {
    if (key.empty()) return RuleTranslator::pair(key, rule, subject);
    if (std::ranges::all_of(key, isDigit)) return translate(rule, subject);
    if (key.starts_with("\\$") || key.starts_with("\\@"))
        return about(member(subject.value, key.substr(1)), rule, subject);
    if (key[0] == '$') {
        const std::string_view name = key == "$!" ? "$not" : nameOfShorthandOperator(key.substr(1));
        if (name != key.substr(1)) return RuleTranslator::pair(name, rule, subject);
        if (std::ranges::all_of(name, isAsciiLetter))
            return RuleTranslator::pair(key, rule, subject);
    }
    const bool hasTypecast =
        key[0] == '@' || (key[0] == '.' && key.find('@') != std::string_view::npos &&
                          key.find('(') != std::string_view::npos);
    if (key[0] == '$' || hasTypecast) {
        const Term value = termForShorthand(
            context(), key[0] == '.' ? fmt::format("$ {}", key) : key, subject.value);
        return about({value, fmt::format("({} != null)", value.query)}, rule, subject);
    }
    if (key.ends_with("()") || (key[0] == '.' && key.find("().") != std::string_view::npos))
        fail<Fault::Usage>("in a rule, the method {} needs a PHP object, but JSON has only members",
                           excerpt(key));
    return RuleTranslator::pair(key, rule, subject);
}

Subject ChequerTranslator::member(const Term& owner, std::string_view name) {
    return {loose::subkey(owner, name), owner.type == Term::Type::Time
                                            ? owner.query + "?"
                                            : memberInRule(owner, name, true).exists};
}

std::string ChequerTranslator::equals(const Value& wanted, const Subject& subject) {
    return inOrder("==", wanted, subject);
}

std::string ChequerTranslator::equalsAnyOfMany(std::span<const Value> choices,
                                               const Subject& subject) {
    std::vector<Value> numbers;
    std::vector<Value> texts;
    std::string others;
    for (const Value& choice : choices) {
        const bool isText = choice.is(Kind::String);
        if (subject.value.type != Term::Type::Any || (!isText && !choice.isNumber())) {
            others += " or " + equals(choice, subject);
        } else if (isText && !loose::spellsNumber(choice.text())) {
            texts.push_back(choice);
        } else {
            numbers.push_back(isText ? Value::ofNumber(parseNumber(trimAsciiSpace(choice.text())))
                                     : choice);
        }
    }
    return fmt::format("({} contains {} or {} in {}{})", literal(Value::ofArray(texts)),
                       subject.value.query, loose::asNumber(subject.value).query,
                       literal(Value::ofArray(numbers)), others);
}

std::string ChequerTranslator::inOrder(std::string_view sign, const Value& bound,
                                       const Subject& subject) {
    return loose::compared(subject.value, sign, termFor(bound)).query;
}

std::string ChequerTranslator::matches(const Value& pattern, const Subject& subject) {
    return loose::matches(subject.value, termFor(pattern)).query;
}

} // namespace simfil
