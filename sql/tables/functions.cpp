// SELECT name, signature, summary, example FROM simfil_functions

#include "eval/builtins/registry.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {

namespace {

/// A row for each built-in.
class FunctionRows final : public ListedRows {
    std::vector<Row> list(SqlArguments) override {
        std::vector<Row> rows;
        for (const Builtin* builtin : allBuiltins()) {
            const std::string name = fmt::format(
                "{}{}", builtin->notation == Notation::Cast ? "as " : "", builtin->name);
            rows.push_back({name, std::string(builtin->signature), std::string(builtin->summary),
                            std::string(builtin->example)});
        }
        return rows;
    }
};

} // namespace

std::unique_ptr<Rows> openFunctions(Connection&) { return std::make_unique<FunctionRows>(); }

} // namespace simfil::sql
