// Unicode's full case mappings, without those for particular languages.

#pragma once

#include "eval/base/budget.hpp"

#include <string>

namespace simfil {

std::string inUpperCase(Budget& budget, std::string_view text);
std::string inLowerCase(Budget& budget, std::string_view text);

} // namespace simfil
