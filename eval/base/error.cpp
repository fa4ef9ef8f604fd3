#include "eval/base/error.hpp"

#include "parser/syntax_error.hpp"

namespace simfil {

Error Error::inQuery(std::string_view query) const {
    Error placed = *this;
    if (span_ && !query_ && fault_ != Fault::Interrupt)
        placed.query_ = std::make_shared<const std::string>(query);
    return placed;
}

std::string Error::message(std::string_view advice) const {
    const std::string words = fmt::format("{}{}{}", what(), advice.empty() ? "" : "; ", advice);
    return query_ && span_ ? syntax::pointAt(*query_, *span_, words) : words;
}

} // namespace simfil
