#include "sql/binding/function.hpp"

namespace simfil::sql {

void registerFunction(const std::shared_ptr<Connection>& connection,
                      const FunctionDefinition& definition) {
    const auto release = [](void* binding) { delete static_cast<FunctionBinding*>(binding); };
    const auto& [scalar, step, finish] = definition.callbacks;
    const int count =
        definition.leastArguments == definition.mostArguments ? definition.leastArguments : -1;
    // SQLite releases the binding even if it fails.
    const int code = sqlite3_create_function_v2(
        connection->db(), definition.name, count, SQLITE_UTF8 | definition.flags,
        new FunctionBinding{connection, &definition}, scalar, step, finish, release);
    if (code != SQLITE_OK) {
        throw HostError(code, fmt::format("cannot register {}: {}", definition.name,
                                          sqlite3_errmsg(connection->db()))
                                  .c_str());
    }
}

void stepAggregate(const Call& call, MakeAggregate make) {
    auto* state =
        static_cast<Aggregate**>(sqlite3_aggregate_context(call.context, sizeof(Aggregate*)));
    if (state == nullptr) throw std::bad_alloc();
    if (*state == nullptr) *state = make(call.connection).release();
    (*state)->add(call);
}

void finishAggregate(sqlite3_context* context, MakeAggregate make) noexcept {
    try {
        auto* state = static_cast<Aggregate**>(sqlite3_aggregate_context(context, 0));
        std::unique_ptr<Aggregate> aggregate(state != nullptr ? *state : nullptr);
        Connection& connection =
            *static_cast<FunctionBinding*>(sqlite3_user_data(context))->connection;
        if (!aggregate) aggregate = make(connection);
        const Session::TimedWork timed(connection.session());
        aggregate->finish(Result(context));
    } catch (...) {
        reportCurrentException(context);
    }
}

} // namespace simfil::sql
