#pragma once

#include "eval/rules/rule_translator.hpp"

namespace simfil {

/// Rules as Chequer writes them: with shorthand, and with PHP's loose comparisons.
class ChequerTranslator final : public RuleTranslator {
public:
    using RuleTranslator::RuleTranslator;

    /// A rule that is all shorthand gives its value, or false if PHP would take that for false.
    std::string queryFor(const Value& rule) override;

protected:
    std::string meets(const Value& scalar, const Subject& subject) override;
    [[nodiscard]] bool isChoice(const Value& rule) const override;
    bool findLeadingPart(const Value& rule, Value& first) override;
    std::string pair(std::string_view key, const Value& rule, const Subject& subject) override;
    Subject member(const Term& owner, std::string_view name) override;
    std::string equals(const Value& wanted, const Subject& subject) override;
    std::string equalsAnyOfMany(std::span<const Value> choices, const Subject& subject) override;
    std::string inOrder(std::string_view sign, const Value& bound, const Subject& subject) override;
    std::string matches(const Value& pattern, const Subject& subject) override;

private:
    Term termFor(const Value& value);
};

} // namespace simfil
