// SELECT simfil_rule('{"speed": {"$gt": 50}}')

#include "eval/rules/rule.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {

void ruleFunction(const Call& call) {
    ScopedInput rule(call.connection);
    if (rule.load(hostValueOf(call.arguments[0]))) {
        call.result().text(queryForRule(rule.context(), rule.root()));
    }
}

} // namespace simfil::sql
