// PHP's loose arithmetic and comparison, on which Chequer rests, as queries. No term's query is put
// inside a path or a filter, so `_` in it stays the document.
#pragma once

#include "eval/rules/term.hpp"

#include <span>

namespace simfil::loose {

/// A number if it is spelled as one.
Term word(std::string_view spelling);
Term text(std::string_view spelling);
Term boolean(std::string query);
Term null();
Term list(std::span<const Term> items);
/// Keys and values alternate.
Term hashmap(std::span<const Term> entries);

[[nodiscard]] bool spellsNumber(std::string_view text);
/// Gives null unless it is a number or spells one.
Term asNumber(const Term& term);
Term asText(const Term& term);
Term asTime(const Term& term);
/// The result is false for null, false, zero, '', '0' and what is empty.
Term asBool(const Term& term);

/// The sign is one of `== < <= > >=`.
Term compared(const Term& left, std::string_view sign, const Term& right);
Term isAmong(const Term& item, const Term& choices);
/// The sign is one of `+ - * / %`.
Term calculated(const Term& left, char sign, const Term& right);
Term absolute(const Term& term);
/// The pattern may stand between slashes, with flags after them.
Term matches(const Term& subject, const Term& pattern);
Term subkey(const Term& owner, std::string_view name);

[[noreturn]] void refuseClock(std::string_view what);

} // namespace simfil::loose
