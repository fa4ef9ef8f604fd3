#pragma once

#include "eval/compiler/compiler.hpp"
#include "eval/files/record_work.hpp"
#include "eval/plan/planner.hpp"
#include "eval/vm/machine.hpp"
#include "sql/host/values.hpp"

namespace simfil::sql {

/// A compiled query with its machine, as SQL uses it: its errors show the spot in the text.
class Query {
public:
    Query(Session& session, std::string_view text, CompileOptions options = {});

    [[nodiscard]] Purpose purpose() const { return purpose_; }

    [[nodiscard]] const Program& program() const { return *program_; }
    [[nodiscard]] Machine& machine() { return machine_; }
    /// A cursor uses this, since its document must outlast the call that brought it.
    Input& ownInput();

    void bind(SqlArguments parameters) {
        if (!parameters.empty() || program_->parameterCount > 0) bindEach(parameters);
    }
    /// The call must have bound all parameters before. A bit is set for each that cannot have
    /// changed.
    void rebind(SqlArguments parameters, unsigned unchanged) { bindEach(parameters, unchanged); }

    /// Takes over the first so many parameters of another.
    void bindLike(const Query& other, std::size_t count);

    void bindOne(std::size_t index, const HostValue& value);

    /// Gives a number that no other query of the connection has, and that changes with a parameter.
    std::uint64_t identity();
    /// Gives the query with its first so many parameters, whose bytes last until they are bound
    /// again.
    [[nodiscard]] QueryText asText(std::size_t parameterCount) const;

    /// What every match meets, with the parameters that are bound; see Planner::plan.
    Condition plan(std::span<const System> systems = {});

    /// Gives false if the document is NULL or blank.
    bool start(Input& input, const HostValue& document, Input::Lifetime lifetime);

    /// Gives the next value that is not null.
    bool next(Value& value);
    bool nextOrNull(Value& value);
    /// See Machine::valueOn.
    Value valueOn(const Value& subject);
    bool hasTrueValue();
    /// Gives the error with its spot in the query's text, if it has one.
    [[nodiscard]] Error shown(const Error& error) const { return error.inQuery(program_->source); }

    /// Gives back whatever is large.
    void shrink();

private:
    void requireParameters(std::size_t count) const;
    void bindEach(SqlArguments parameters, unsigned unchanged = 0);

    std::unique_ptr<const Program> program_;
    Purpose purpose_;
    /// This is zero until it is asked for.
    std::uint64_t identity_ = 0;
    Machine machine_;
    std::unique_ptr<Input> ownInput_;
    std::unique_ptr<Planner> planner_;
};

} // namespace simfil::sql
