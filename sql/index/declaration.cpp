#include "sql/index/declaration.hpp"

#include "eval/plan/planner.hpp"
#include "parser/syntax_error.hpp"
#include "sql/host/statement.hpp"

namespace simfil::sql {

namespace {

void addPathOption(Session& session, PathMatcher& matcher, std::string_view option,
                   const std::string& text) {
    std::optional<PathPattern> path;
    try {
        path = std::make_unique<Planner>(session, text)->asPath();
    } catch (const syntax::SyntaxError& error) {
        fail<Fault::Usage>("in the option {}: {}", option,
                           syntax::pointAt(text, error.span(), error.what()));
    }
    if (!path)
        fail<Fault::Usage>("the option {} needs a path of names, * and **, but got '{}'", option,
                           excerpt(text));
    if (!matcher.add(*path))
        fail<Fault::Limit>("the paths of the option {} have more than {} steps", option,
                           PathMatcher::mostSteps / 2);
}

} // namespace

IndexDeclaration IndexDeclaration::parse(Session& session, std::span<const char* const> arguments) {
    if (arguments.size() < 2)
        fail<Fault::Usage>("write simfil_index(table, column[, only = 'path'][, except = 'path'][, "
                           "refresh = manual])");
    IndexDeclaration declaration{unquoted(arguments[0]), unquoted(arguments[1]), {}, false};
    for (const std::string_view option : arguments.subspan(2)) {
        const std::size_t equals = option.find('=');
        const std::string name =
            equals == std::string_view::npos
                ? ""
                : asciiLower(unquoted(trimAsciiSpace(option.substr(0, equals))));
        const std::string value = unquoted(trimAsciiSpace(option.substr(equals + 1)));
        if (name == "only" || name == "except") {
            addPathOption(
                session, name == "only" ? declaration.selection.only : declaration.selection.except,
                name, value);
        } else if (name == "refresh" &&
                   (equalsIgnoringCase(value, "manual") || equalsIgnoringCase(value, "auto"))) {
            declaration.isManual = equalsIgnoringCase(value, "manual");
        } else {
            fail<Fault::Usage>("simfil_index has no option {}; there are only = 'path', except = "
                               "'path' and refresh = manual",
                               excerpt(option));
        }
    }
    return declaration;
}

} // namespace simfil::sql
