#include "eval/plan/analysis.hpp"

#include "eval/plan/comparisons.hpp"
#include "eval/plan/nearness.hpp"

#include <ranges>

namespace simfil {

namespace {

/// The test already needs its subject, unless it requires nothing.
Condition orElsePresence(Condition test, const Source& subject, const ValueTest& presence) {
    if (test.isAlways()) return subject.passing(presence);
    return Condition::allOf({subject.given, std::move(test)});
}

Source withoutFixed(Source source) {
    if (source.is(Source::Kind::Fixed)) return {};
    return source;
}

bool excludesZero(Meaning meaning, const Value& bound) {
    return bound.isNumber() && (meaning == Meaning::Greater ? bound.real() >= 0
                                                            : (meaning == Meaning::GreaterOrEqual ||
                                                               meaning == Meaning::Equal) &&
                                                                  bound.real() > 0);
}

} // namespace

Analysis::Analysis(Context& context, std::span<const Expression> expressions,
                   const FixedValues& fixed, std::span<const System> systems)
    : context_(context), expressions_(expressions), fixed_(fixed), systems_(systems) {
    variables_[rootSlot] = {Source::Kind::Nodes, {{}}};
}

template <typename Result>
Result Analysis::bounded(Result (Analysis::*read)(ExpressionId), ExpressionId id) {
    if (depth_ == deepest || hasGivenUp()) return {};
    ++depth_;
    Result result = (this->*read)(id);
    --depth_;
    const std::size_t size = result.size();
    work_ += size;
    context_.budget.spend(size);
    return result;
}

Condition Analysis::truthOf(ExpressionId id) { return bounded(&Analysis::readTruth, id); }
Source Analysis::sourceOf(ExpressionId id) { return bounded(&Analysis::readSource, id); }

const Source& Analysis::bind(const Expression& expression) {
    Source source = sourceOf(expression.operands[0]);
    return variables_[expression.variable] = std::move(source);
}

Condition Analysis::readTruth(ExpressionId id) {
    const Expression& expression = expressions_[id];
    const std::vector<ExpressionId>& operands = expression.operands;
    if (!expression.dependsOnDocument()) {
        const Source fixed = readSource(id);
        return fixed.is(Source::Kind::Fixed) && std::ranges::none_of(fixed.values, &Value::isTrue)
                   ? Condition::never()
                   : Condition::always();
    }
    switch (expression.form) {
    case Form::And:
    case Form::Or: return truthOfChain(id);
    case Form::Any:
    case Form::Each:
    case Form::First:
    case Form::Select:
    case Form::Present: return truthOf(operands[0]);
    case Form::Sequence:
    case Form::Try: {
        std::vector<Condition> choices;
        choices.reserve(operands.size());
        for (const ExpressionId operand : operands) choices.push_back(truthOf(operand));
        return Condition::anyOf(std::move(choices));
    }
    case Form::If:
        return Condition::anyOf(
            {Condition::allOf({truthOf(operands[0]), truthOf(operands[1])}), truthOf(operands[2])});
    case Form::Bind: bind(expression); return truthOf(operands[1]);
    case Form::Path:
    case Form::Filter: {
        const Source& subject = bind(expression);
        return orElsePresence(truthOf(operands[1]), subject, ValueTest::notNull());
    }
    case Form::Call: return truthOfCall(id);
    default: return readSource(id).passing(ValueTest::truthy());
    }
}

Condition Analysis::truthOfChain(ExpressionId id) {
    const Form form = expressions_[id].form;
    std::vector<ExpressionId> links;
    for (; expressions_[id].form == form && expressions_[id].dependsOnDocument();
         id = expressions_[id].operands[0]) {
        links.push_back(expressions_[id].operands[1]);
    }
    links.push_back(id);
    std::vector<Condition> parts;
    for (const ExpressionId link : links | std::views::reverse) parts.push_back(truthOf(link));
    return form == Form::And ? Condition::allOf(std::move(parts))
                             : Condition::anyOf(std::move(parts));
}

Condition Analysis::truthOfCall(ExpressionId id) {
    const Expression& call = expressions_[id];
    const Meaning meaning = call.primitive.meaning;
    if (meaning == Meaning::Truth) return truthOf(call.operands[0]);
    if (meaning == Meaning::Meets) return truthOfNearness(call, {});
    const bool isTest = isEquality(meaning) || isOrder(meaning) || isTextTest(meaning) ||
                        meaning == Meaning::IsSpatial || meaning == Meaning::Has;
    if (!isTest) return sourceOfCall(id).passing(ValueTest::truthy());

    const Source left = sourceOf(call.operands[0]);
    if (const Expression& word = expressions_[call.operands[1]];
        word.means(Meaning::MemberOrName) && meaning == Meaning::Equal) {
        const Source name = sourceOf(word.operands[1]);
        return Condition::anyOf(
            {comparing(context_, meaning, left, name, id),
             comparing(context_, Meaning::Has, sourceOf(word.operands[0]), name, id)});
    }
    const Source right = sourceOf(call.operands[1]);
    if (auto truth = truthOfMeasure(meaning, call.operands[0], right)) return std::move(*truth);
    if (auto truth = truthOfMeasure(mirrored(meaning), call.operands[1], left))
        return std::move(*truth);
    return comparing(context_, meaning, left, right, id);
}

/// Sees through a distance below a bound, and a count above zero.
std::optional<Condition> Analysis::truthOfMeasure(Meaning meaning, ExpressionId measure,
                                                  const Source& bound) {
    if (!bound.is(Source::Kind::Fixed) || bound.values.size() != 1 ||
        !expressions_[measure].dependsOnDocument())
        return std::nullopt;
    const Expression& expression = expressions_[measure];
    const Value& limit = bound.values[0];
    if (excludesZero(meaning, limit)) {
        if (expression.form == Form::Count) return truthOf(expression.operands[0]);
        if (!expression.means(Meaning::Size) ||
            !expressions_[expression.operands[0]].means(Meaning::Gathers))
            return std::nullopt;
        const Expression& fold = expressions_[expressions_[expression.operands[0]].operands[0]];
        const Expression& gathered = expressions_[fold.operands[0]];
        if (gathered.form != Form::Filter) return std::nullopt;
        bind(gathered);
        return truthOf(gathered.operands[1]);
    }
    const bool isInMetres = expression.means(Meaning::DistanceInMetres);
    const bool isUpper = meaning == Meaning::Less || meaning == Meaning::LessOrEqual;
    if (!isUpper || !limit.isNumber() || (!isInMetres && !expression.means(Meaning::Distance)))
        return std::nullopt;
    return truthOfNearness(expression, {isInMetres ? Reach::Kind::InMetres : Reach::Kind::InUnits,
                                        std::max(limit.real(), 0.0)});
}

Condition Analysis::truthOfNearness(const Expression& call, Reach reach) {
    const std::array sides{shapeOf(call.operands[0]), shapeOf(call.operands[1])};
    const std::size_t fixed = sides[1].is(Source::Kind::Fixed) ? 1 : 0;
    const Source& own = sides[1 - fixed];
    if (!sides[fixed].is(Source::Kind::Fixed)) return Condition::always();
    if (!own.is(Source::Kind::OwnShape)) return own.given;
    const FixedShapes shapes{sides[fixed].values,
                             expressions_[call.operands[fixed]].dependsOnDocument()};
    return Condition::allOf({own.given, nearAny(context_, shapes, reach, systems_)});
}

Source Analysis::readSource(ExpressionId id) {
    const Expression& expression = expressions_[id];
    const std::vector<ExpressionId>& operands = expression.operands;
    if (expression.form == Form::Constant)
        return {.kind = Source::Kind::Fixed, .values = {&expression.constant, 1}};
    if (!expression.dependsOnDocument()) {
        const auto known = fixed_.find(id);
        return known == fixed_.end() ? Source()
                                     : Source{.kind = Source::Kind::Fixed, .values = known->second};
    }
    switch (expression.form) {
    case Form::Variable: return variables_[expression.variable];
    case Form::Member:
        return sourceOf(operands[0])
            .stepped({PathStep::Kind::Member, std::string(expression.constant.text())});
    case Form::Children: return sourceOf(operands[0]).stepped({PathStep::Kind::AnyChild, {}, id});
    case Form::Descend:
    case Form::Holders: return sourceOf(operands[0]).stepped({PathStep::Kind::AnyDepth, {}, id});
    case Form::Preparable: return sourceOf(operands[0]);
    // These can give null in place of a fixed value, which only the other kinds allow for.
    case Form::Present:
    case Form::First:
    case Form::Select: return withoutFixed(sourceOf(operands[0]));
    case Form::Bind:
    case Form::Path: bind(expression); return withoutFixed(sourceOf(operands[1]));
    case Form::Filter: {
        Source passed = withoutFixed(bind(expression));
        passed.given = Condition::allOf({std::move(passed.given), truthOf(operands[1])});
        return passed;
    }
    case Form::If: return eitherOf(std::span(operands).subspan(1));
    case Form::Or:
    case Form::Sequence:
    case Form::Try: return eitherOf(operands);
    case Form::Call:
    case Form::Generate: return sourceOfCall(id);
    default: return {};
    }
}

Source Analysis::shapeOf(ExpressionId id) {
    const Expression& expression = expressions_[id];
    const bool converts = expression.means(Meaning::Shape) && expression.dependsOnDocument();
    return sourceOf(converts ? expression.operands[0] : id).shape();
}

Source Analysis::eitherOf(std::span<const ExpressionId> ids) {
    std::vector<Source> alternatives;
    for (const ExpressionId id : ids) alternatives.push_back(sourceOf(id));
    return Source::either(std::move(alternatives));
}

Source Analysis::sourceOfCall(ExpressionId id) {
    const Expression& call = expressions_[id];
    switch (call.primitive.meaning) {
    case Meaning::Shape:
    case Meaning::Parts: return withoutFixed(sourceOf(call.operands[0])).shape();
    case Meaning::Subscript: return sourceOfSubscript(id);
    case Meaning::FromText: return {.given = truthOf(call.operands[0])};
    default: return {};
    }
}

Source Analysis::sourceOfSubscript(ExpressionId id) {
    const Source subject = sourceOf(expressions_[id].operands[0]);
    const Source index = sourceOf(expressions_[id].operands[1]);
    if (index.is(Source::Kind::Fixed) && index.values.size() == 1 &&
        index.values[0].is(Kind::String)) {
        return subject.stepped({PathStep::Kind::Member, std::string(index.values[0].text())});
    }
    Source children = subject.stepped({PathStep::Kind::AnyChild, {}, id});
    for (const Source::Place& place : subject.places) children.places.push_back({place.path, true});
    return Source::either({std::move(children)});
}

} // namespace simfil
