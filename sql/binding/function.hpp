// Scalar and aggregate functions as plain C++ that may throw.
#pragma once

#include "sql/connection/connection.hpp"
#include "sql/host/errors.hpp"

namespace simfil::sql {

struct FunctionDefinition;

/// The user data of a registered function.
struct FunctionBinding {
    std::shared_ptr<Connection> connection;
    const FunctionDefinition* definition;
};

/// One call of an SQL function.
struct Call {
    sqlite3_context* context;
    SqlArguments arguments;
    Connection& connection;

    [[nodiscard]] Result result() const { return Result(context); }
};

/// What SQLite calls: `scalar` for a scalar function, and the other two for an aggregate.
struct Callbacks {
    void (*scalar)(sqlite3_context*, int, sqlite3_value**) = nullptr;
    void (*step)(sqlite3_context*, int, sqlite3_value**) = nullptr;
    void (*finish)(sqlite3_context*) = nullptr;
};

/// All that is needed to register one SQL function.
struct FunctionDefinition {
    const char* name;
    /// The message about a wrong count shows these.
    const char* parameters;
    int leastArguments;
    int mostArguments;
    int flags;
    Callbacks callbacks;
};

void registerFunction(const std::shared_ptr<Connection>& connection,
                      const FunctionDefinition& definition);

template <void (*Function)(const Call&)>
void invoke(sqlite3_context* context, int count, sqlite3_value** arguments) noexcept {
    try {
        const auto& [connection, definition] =
            *static_cast<FunctionBinding*>(sqlite3_user_data(context));
        if (count < definition->leastArguments || count > definition->mostArguments) {
            fail<Fault::Usage>("wrong number of arguments; write {}({})", definition->name,
                               definition->parameters);
        }
        connection->session().checkStatementTime();
        const Session::TimedWork timed(connection->session());
        Function({context, {arguments, static_cast<std::size_t>(count)}, *connection});
    } catch (...) {
        reportCurrentException(context);
    }
}

template <void (*Function)(const Call&)>
constexpr Callbacks scalarFunction{invoke<Function>};

/// The state of one group. SQLite finishes each one that it began, even after an error.
class Aggregate {
public:
    virtual ~Aggregate() = default;
    virtual void add(const Call& call) = 0;
    virtual void finish(const Result& result) = 0;
};

using MakeAggregate = std::unique_ptr<Aggregate> (*)(Connection&);

void stepAggregate(const Call& call, MakeAggregate make);
void finishAggregate(sqlite3_context* context, MakeAggregate make) noexcept;

template <MakeAggregate Make>
void stepWith(const Call& call) {
    stepAggregate(call, Make);
}

template <MakeAggregate Make>
constexpr Callbacks aggregateFunction{
    nullptr, invoke<stepWith<Make>>,
    [](sqlite3_context* context) { finishAggregate(context, Make); }};

} // namespace simfil::sql
