// SELECT simfil_rule('{"speed": {"$gt": 50}}'), simfil_rule('"$ .speed > 50"', 'chequer')

#include "eval/rules/rule.hpp"
#include "sql/functions/functions.hpp"

namespace simfil::sql {

void ruleFunction(const Call& call) {
    const bool hasDialect = call.arguments.size() > 1;
    if (hasDialect && !equalsIgnoringCase(bytesOf(call.arguments[1]), "chequer")) {
        fail<Fault::Usage>("simfil_rule() has no dialect '{}'; there is 'chequer'",
                           excerpt(bytesOf(call.arguments[1])));
    }
    ScopedInput rule(call.connection);
    if (rule.load(hostValueOf(call.arguments[0]))) {
        call.result().text(queryForRule(rule.context(), rule.root(),
                                        hasDialect ? RuleDialect::Chequer : RuleDialect::Plain));
    }
}

} // namespace simfil::sql
