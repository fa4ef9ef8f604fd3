#pragma once

#include "eval/expression/expression.hpp"

namespace simfil {

/// Which probes a program has for its Observer.
enum class Probes : std::uint8_t { None, Traces, MembersAndOperators };

enum class Purpose : std::uint8_t {
    /// The query's values.
    Values,
    /// The program tells for each value whether it is not null.
    Presence,
    /// The nodes that it leads to: also null ones, and each member of a name that repeats.
    Nodes,
    /// The program gives those nodes, and a MissingMember for each trailing name that leads to no
    /// member.
    Places,
    /// Its first value on each subject that the host brings; see Machine::valueOn.
    ValueOnSubject,
};

/// The choices that make different programs of one query text.
struct CompileOptions {
    /// When this is off, nothing is folded, kept or fused, and every path takes the general,
    /// forking code.
    bool optimizes = true;
    Probes probes = Probes::None;
    Purpose purpose = Purpose::Values;
};

/// Makes expressions, works out what the code generator needs to know of each, and folds constants.
class ExpressionBuilder {
public:
    using Id = ExpressionId;

    ExpressionBuilder(Program& program, CompileOptions options)
        : program_(program), options_(options) {}

    /// The reference is valid until the next expression is made.
    [[nodiscard]] const Expression& operator[](Id id) const { return expressions_[id]; }
    [[nodiscard]] Program& program() { return program_; }
    [[nodiscard]] const CompileOptions& options() const { return options_; }

    /// What errors in the expressions made from now on point at.
    void setSpan(syntax::Span span) { span_ = span; }
    Slot newSlots(std::size_t count = 1);
    void checkInterruptNowAndThen();

    Id make(Form form, std::vector<Id> operands, Slot variable = Expression::noVariable);
    Id constant(const Value& value);
    Id integer(std::int64_t value) { return constant(Value::ofInt(value)); }
    Id numeral(std::string_view text);
    Id text(std::string_view text, Kind kind = Kind::String);
    /// A malformed one is a syntax error.
    Id pattern(std::string_view source);
    Id variable(Slot slot);
    Id parameter(std::size_t index);
    Id member(Id subject, std::string_view name);
    Id descendants(Id subject);
    /// See Form::Holders.
    Id holders(Id subject, const Value& key);
    Id call(const Primitive& primitive, std::vector<Id> arguments);
    /// See Form::Preparable.
    Id preparable(const Primitive& primitive, Id values);
    /// Makes one array of the values. Form::Fold leaves out the nulls.
    Id collect(Id values, Form form = Form::Fold);
    /// Collects too, but each value adds `items`, which read it from the slots that start at
    /// `fold`.
    Id collectItems(Id values, Form form, Slot fold, std::vector<Id> items);
    /// Puts a new expression in the place of another. It must yield the same values.
    void replace(Id id, Id replacement) { expressions_[id] = expressions_[replacement]; }
    Id copy(Id id);
    /// Copies the expression and all below it.
    Id deepCopy(Id id);
    [[nodiscard]] const std::vector<Expression>& all() const { return expressions_; }

    /// Gives all values of each, one after the other.
    Id sequence(std::vector<Id> items);
    /// Gives one bool: whether some value is true.
    Id any(Id values) { return make(Form::Any, {values}); }
    Id first(Id values) { return (*this)[values].isSingle ? values : make(Form::First, {values}); }
    Id last(Id values);
    Id condition(Id test, Id whenTrue, Id otherwise);
    /// Gives the values for which `test` is true, where it reads each from `slot`.
    Id filter(Id values, Slot slot, Id test);

    /// `makeBody` once for each value; it receives an expression for it that can be used
    /// repeatedly.
    template <typename MakeBody>
    Id withEach(Id values, const MakeBody& makeBody) {
        if ((*this)[values].isAtom()) return makeBody(values);
        const Slot slot = newSlots();
        return make(Form::Bind, {values, makeBody(variable(slot))}, slot);
    }

    /// Registers the probe, and gives the constant that names it to the observer.
    Id probe(Probe probe);
    /// Reports the values to the observer, and yields the first.
    Id observe(Probe probe, std::vector<Id> values);

private:
    Id add(Expression expression);
    [[nodiscard]] bool yieldsOneValue(const Expression& expression) const;
    std::optional<Value> fold(const Primitive& primitive, const std::vector<Id>& arguments);

    Program& program_;
    CompileOptions options_;
    syntax::Span span_;
    std::vector<Expression> expressions_;
    std::size_t interruptCalls_ = 0;
};

} // namespace simfil
