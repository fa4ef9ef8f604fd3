#include "eval/rules/rule.hpp"

#include "eval/compiler/compiler.hpp"
#include "eval/rules/chequer_translator.hpp"
#include "parser/syntax_error.hpp"

namespace simfil {

std::string queryForRule(Context& context, const Value& rule, RuleDialect dialect) {
    std::string query = dialect == RuleDialect::Chequer ? ChequerTranslator(context).queryFor(rule)
                                                        : RuleTranslator(context).queryFor(rule);
    try {
        static_cast<void>(compile(context.session, query));
    } catch (const syntax::SyntaxError& error) {
        fail<Fault::Usage>("in a rule: {}", error.what());
    }
    return query;
}

} // namespace simfil
