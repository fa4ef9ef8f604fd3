#include "eval/rules/shorthand_translator.hpp"

#include "eval/rules/loose_terms.hpp"
#include "parser/parser.hpp"
#include "parser/shorthand.hpp"
#include "text/utf8.hpp"

#include <map>

namespace simfil {
namespace {

using shorthand::Part;

/// Turns the syntax tree of Chequer's shorthand into a term.
class ShorthandTranslator {
public:
    ShorthandTranslator(Context& context, Term subject)
        : context_(context), subject_(std::move(subject)) {}

    Term valueOf(const Part& part) {
        const std::vector<Part>& parts = part.parts;
        switch (part.kind) {
        case Part::Kind::Statements:
            for (const Part& statement : std::span(parts).first(parts.size() - 1))
                valueOf(statement);
            return valueOf(parts.back());
        case Part::Kind::List: return list(parts);
        case Part::Kind::Choice: return choice(parts);
        case Part::Kind::Chain: return chain(parts);
        case Part::Kind::Operation: return applied(subject_, part);
        case Part::Kind::Phrase: return phrase(parts);
        case Part::Kind::Steps: return steps(parts);
        case Part::Kind::Word: return loose::word(part.text);
        case Part::Kind::Context: return subject_;
        default: return loose::text(part.text);
        }
    }

private:
    /// Every term passes through here, since using a name twice doubles its query.
    Term checked(Term term) {
        context_.budget.spendOnBytes(term.query.size());
        if (term.query.size() > syntax::maxQueryBytes)
            fail<Fault::Limit>("it makes a query whose length is past the limit of 1 MiB");
        return term;
    }

    Term list(const std::vector<Part>& items) {
        const auto isPair = [](const Part& item) { return item.kind == Part::Kind::Pair; };
        const bool hasKeys = std::ranges::any_of(items, isPair);
        std::vector<Term> terms;
        std::size_t position = 0;
        std::size_t size = 0;
        for (const Part& item : items) {
            if (hasKeys)
                terms.push_back(isPair(item) ? valueOf(item.parts[0])
                                             : loose::word(std::to_string(position++)));
            terms.push_back(valueOf(isPair(item) ? item.parts[1] : item));
            context_.arena.checkRoomFor(size +=
                                        terms.back().query.size() +
                                        terms[terms.size() - (hasKeys ? 2 : 1)].query.size());
        }
        return checked(hasKeys ? loose::hashmap(terms) : loose::list(terms));
    }

    /// Names that were assigned since then cannot be read any more.
    void forgetSince(std::size_t assignments) {
        for (; assigned_.size() > assignments; assigned_.pop_back())
            names_[assigned_.back()].reset();
    }

    Term branch(const Part& part) {
        const std::size_t before = assigned_.size();
        Term term = valueOf(part);
        forgetSince(before);
        return term;
    }

    Term choice(const std::vector<Part>& parts) {
        const Term test = loose::asBool(valueOf(parts[0]));
        const Term yes = branch(parts[1]);
        const Term no = branch(parts[2]);
        return checked({ifQuery(test.query, yes.query, no.query),
                        yes.type == no.type ? yes.type : Term::Type::Any});
    }

    /// Works from left to right, whatever the operators.
    Term chain(const std::vector<Part>& parts) {
        Term value = valueOf(parts[0]);
        for (auto part = parts.begin() + 1; part != parts.end();) {
            const std::string_view name = nameOfShorthandOperator(part->text);
            if (name != "$and" && name != "$or") {
                value = applied(value, *part++);
                continue;
            }
            // A run of these needs no brackets, and so may be long.
            const std::size_t before = assigned_.size();
            Term run = loose::asBool(value);
            for (; part != parts.end() && nameOfShorthandOperator(part->text) == name; ++part) {
                run.query +=
                    fmt::format(" {} {}", name.substr(1), loose::asBool(parameterOf(*part)).query);
                run = checked(std::move(run));
            }
            forgetSince(before);
            value = loose::boolean(run.query);
        }
        return value;
    }

    Term parameterOf(const Part& operation) {
        if (operation.parts.empty())
            fail<Fault::Usage>("{} needs a value after it", excerpt(operation.text));
        return valueOf(operation.parts[0]);
    }

    Term applied(const Term& value, const Part& operation) {
        const std::string_view name = nameOfShorthandOperator(operation.text);
        if (name == "=>") return inContext(value, operation);
        const bool isAlone = operation.parts.empty();
        const bool leadsToOperation = !isAlone && operation.parts[0].kind == Part::Kind::Operation;
        if (name == "$abs" || name == "$size") {
            const bool takesValue =
                isAlone || leadsToOperation ||
                (name == "$size" && operation.parts[0].kind == Part::Kind::Word);
            const Term measured = takesValue ? value : parameterOf(operation);
            Term measure = checked(name == "$abs" ? loose::absolute(measured)
                                                  : Term{fmt::format("try(#{})", measured.query)});
            if (isAlone || !takesValue) return measure;
            return leadsToOperation ? applied(measure, operation.parts[0])
                                    : loose::compared(measure, "==", parameterOf(operation));
        }
        const bool negates = name == "$not" || name == "!";
        return checked(withParameter(value, name,
                                     negates && leadsToOperation
                                         ? applied(value, operation.parts[0])
                                         : parameterOf(operation)));
    }

    [[gnu::noinline]] Term withParameter(const Term& value, std::string_view name,
                                         const Term& parameter) {
        const auto negated = [](const Term& test) {
            return loose::boolean("not " + loose::asBool(test).query);
        };
        constexpr auto signs = std::to_array<std::pair<std::string_view, std::string_view>>(
            {{"$eq", "=="}, {"$gt", ">"}, {"$gte", ">="}, {"$lt", "<"}, {"$lte", "<="}});
        for (const auto& [known, sign] : signs) {
            if (name == known) return loose::compared(value, sign, parameter);
        }
        if (name.size() == 1 && std::string_view("+-*/%").find(name) != std::string_view::npos)
            return loose::calculated(value, name[0], parameter);
        if (name == ":=") return assign(value, parameter);
        const bool isTest = parameter.type == Term::Type::Bool && parameter.query != "false";
        if (name == "$not" && parameter.type == Term::Type::List)
            return negated(loose::isAmong(value, parameter));
        if (name == "$ne" || (name == "$not" && !isTest) || (name == "!" && parameter.spelling))
            return negated(loose::compared(value, "==", parameter));
        if (name == "$not" || name == "!") return negated(parameter);
        if ((name == "$in" || name == "$nin" || name == "$between") && parameter.spelling)
            fail<Fault::Usage>("{0} needs a list in brackets, as in {0} (1, 5)", name);
        if (name == "$and" || name == "$or")
            return loose::boolean(fmt::format("{} {} {}", loose::asBool(value).query,
                                              name.substr(1), loose::asBool(parameter).query));
        if (name == "$regex") return loose::matches(value, parameter);
        if (name == "!~") return negated(loose::matches(value, parameter));
        if (name == "$in") return loose::isAmong(value, parameter);
        if (name == "$nin") return negated(loose::isAmong(value, parameter));
        if (name == "$between") {
            return loose::boolean(fmt::format(
                "{} and {}", loose::compared(value, ">=", {parameter.query + "[0]"}).query,
                loose::compared(value, "<=", {parameter.query + "[1]"}).query));
        }
        refuseOperator(name);
    }

    [[noreturn]] static void refuseOperator(std::string_view name) {
        fail<Fault::Usage>("there is no operator {}; {}", excerpt(name),
                           name.starts_with('$')
                               ? R"(write text that starts with a dollar as \$)"
                               : "put a space between two operators, and quotes around text");
    }

    Term inContext(const Term& value, const Part& operation) {
        const std::size_t before = assigned_.size();
        const Term outer =
            std::exchange(subject_, {fmt::format("$context{}", ++contexts_), value.type});
        const Term result = parameterOf(operation);
        const Term inner = std::exchange(subject_, outer);
        forgetSince(before);
        return checked({letQuery(inner.query, value, result.query), result.type});
    }

    Term assign(const Term& name, const Term& value) {
        if (!name.spelling) fail<Fault::Usage>("the name before := must not depend on the data");
        if (name.spelling == "time" || name.spelling == "file")
            fail<Fault::Usage>("@{} is a global typecast, and cannot be assigned", *name.spelling);
        context_.arena.checkRoomFor(assignedBytes_ += value.query.size());
        names_[assigned_.emplace_back(*name.spelling)] = value;
        return value;
    }

    Term phrase(const std::vector<Part>& pieces) {
        Term joined{"", Term::Type::Text};
        std::string spelled;
        const auto append = [&](const Term& piece) {
            joined.query.append(joined.query.empty() ? "" : " + ").append(piece.query);
            joined = checked(std::move(joined));
        };
        for (const Part& piece : pieces) {
            const Term text = loose::asText(valueOf(piece));
            if (text.spelling) {
                context_.arena.checkRoomFor(spelled.append(*text.spelling).size());
                continue;
            }
            append(loose::text(std::exchange(spelled, "")));
            append(text);
        }
        if (joined.query.empty()) return checked(loose::text(spelled));
        append(loose::text(spelled));
        return {"(" + joined.query + ")", Term::Type::Text};
    }

    Term steps(const std::vector<Part>& parts) {
        Term value = valueOf(parts[0]);
        for (auto step = parts.begin() + 1; step != parts.end(); ++step) {
            const bool isCall = step + 1 != parts.end() && step[1].kind == Part::Kind::Arguments;
            if (step->kind == Part::Kind::Typecast) {
                value = typecast(step->text, value, isCall ? &step[1] : nullptr,
                                 step + 1 != parts.end() && step[1].kind == Part::Kind::Subkey
                                     ? step[1].text
                                     : "");
            } else if (step->kind == Part::Kind::Subkey) {
                if (isCall)
                    fail<Fault::Usage>(
                        "the method {}() needs a PHP object, but JSON has only members",
                        excerpt(step->text));
                value = loose::subkey(value, step->text);
            }
            value = checked(std::move(value));
        }
        return value;
    }

    Term typecast(const std::string& name, const Term& value, const Part* arguments,
                  std::string_view subkey) {
        if (name == "file")
            fail<Fault::Usage>("@file needs the file system, which a query cannot reach");
        if (name == "time") {
            if (arguments == nullptr)
                loose::refuseClock(subkey.empty() ? "@time" : "@time." + excerpt(subkey));
            if (arguments->parts.empty()) return loose::asTime(value);
            const Term given = valueOf(arguments->parts[0]);
            if (given.type == Term::Type::List) fail<Fault::Usage>("@time() takes one value");
            return loose::asTime(given);
        }
        const auto found = names_.find(name);
        if (found == names_.end()) {
            fail<Fault::Usage>("there is no typecast @{}; there are @time() and the names that := "
                               "assigns, and others need PHP",
                               excerpt(name));
        }
        if (arguments != nullptr)
            fail<Fault::Usage>("@{} is a value, and cannot be called", excerpt(name));
        if (const std::optional<Term>& assigned = found->second) return *assigned;
        fail<Fault::Usage>(
            "@{} was assigned under a condition or in another context; assign it before that",
            excerpt(name));
    }

    Context& context_;
    Term subject_;
    /// A name stands for its value's query; nothing where that no longer holds.
    std::map<std::string, std::optional<Term>> names_;
    std::vector<std::string> assigned_;
    std::size_t assignedBytes_ = 0;
    std::size_t contexts_ = 0;
};

} // namespace

std::string_view nameOfShorthandOperator(std::string_view spelling) {
    constexpr auto names =
        std::to_array<std::pair<std::string_view, std::string_view>>({{"=", "$eq"},
                                                                      {"==", "$eq"},
                                                                      {"!=", "$ne"},
                                                                      {">", "$gt"},
                                                                      {">=", "$gte"},
                                                                      {"<", "$lt"},
                                                                      {"<=", "$lte"},
                                                                      {"~", "$regex"},
                                                                      {"&&", "$and"},
                                                                      {"||", "$or"}});
    const auto* found =
        std::ranges::find_if(names, [&](const auto& name) { return name.first == spelling; });
    return found != names.end() ? found->second : spelling;
}

Term termForShorthand(Context& context, std::string_view shorthand, const Term& subject) {
    const std::string place = fmt::format("in the shorthand '{}'", excerpt(shorthand, 60));
    try {
        return ShorthandTranslator(context, subject).valueOf(shorthand::parse(shorthand));
    } catch (const syntax::SyntaxError& error) {
        fail<Fault::Usage>("{}: {} (column {})", place, error.what(),
                           syntax::columnOf(shorthand, error.span().begin));
    } catch (const Error& error) {
        throw error.within(place);
    }
}

} // namespace simfil
