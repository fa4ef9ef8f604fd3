#pragma once

#include "eval/rules/term.hpp"
#include "eval/values/context.hpp"

namespace simfil {

/// What a rule is about.
struct Subject {
    Subject(Term term, std::string presence, std::size_t level = 0)
        : value(std::move(term)), exists(std::move(presence)), depth(level) {}

    Term value;
    /// A query for whether it is there.
    std::string exists;
    std::size_t depth;

    void descend();
};

/// Gives the member of that name; in a list, that of the first element that has it. PHP writes a
/// list that also has names as an object with the key "0".
Subject memberInRule(const Term& owner, std::string_view name, bool listsMayBeObjects = false);

/// Turns key:rule documents into queries. A dialect overrides how strings, keys and comparisons are
/// read. Each test that is returned binds at least as tightly as a comparison, and is one bool.
class RuleTranslator {
public:
    explicit RuleTranslator(Context& context) : context_(context) {}
    virtual ~RuleTranslator() = default;

    virtual std::string queryFor(const Value& rule) { return translate(rule, {{"_"}, "true"}); }

protected:
    /// Makes the test for a rule that is null, false, a number or a string.
    virtual std::string meets(const Value& scalar, const Subject& subject) {
        return equals(scalar, subject);
    }
    /// Tells whether the rule just asks for equality, so that it can go into a list for look-ups.
    [[nodiscard]] virtual bool isChoice(const Value& rule) const {
        return rule.isNumber() || rule.is(Kind::String);
    }
    /// The part whose being a scalar makes a rule hold if any of its parts does.
    virtual bool findLeadingPart(const Value& rule, Value& first);
    virtual std::string pair(std::string_view key, const Value& rule, const Subject& subject);
    virtual Subject member(const Term& owner, std::string_view name) {
        return memberInRule(owner, name);
    }
    virtual std::string equals(const Value& wanted, const Subject& subject);
    virtual std::string equalsAnyOfMany(std::span<const Value> choices, const Subject& subject);
    virtual std::string inOrder(std::string_view sign, const Value& bound, const Subject& subject);
    /// The pattern is a string.
    virtual std::string matches(const Value& pattern, const Subject& subject);

    std::string translate(const Value& rule, Subject subject);
    std::string about(const Subject& inner, const Value& rule, const Subject& outer);
    std::string literal(const Value& value);
    [[nodiscard]] Context& context() const { return context_; }

private:
    /// Joins the tests of an array's rules or an object's pairs. An object's `$` overrides
    /// `needsAll`.
    std::string combineParts(const Value& parts, const Subject& subject, bool needsAll);
    std::string equalsAny(std::span<const Value> choices, const Subject& subject);
    std::string compare(std::string_view op, std::string_view sign, const Value& bound,
                        const Subject& subject);
    std::string between(const Value& bounds, const Subject& subject);
    std::string isAmong(std::string_view op, const Value& choices, const Subject& subject);
    std::string embedded(const Value& query, const Subject& subject);
    std::optional<std::string> simpleOperator(std::string_view op, const Value& operand,
                                              const Subject& subject);
    std::string applyOperator(std::string_view op, const Value& operand, Subject subject);

    Context& context_;
};

} // namespace simfil
