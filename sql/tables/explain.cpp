// SELECT address, opcode, operands FROM simfil_explain('lanes.*.speed > 50')

#include "eval/inspect/disassembly.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {

namespace {

/// A row for each instruction of a compiled query.
class ExplainRows final : public ListedRows {
public:
    explicit ExplainRows(Connection& connection) : connection_(connection) {}

private:
    std::vector<Row> list(SqlArguments arguments) override {
        if (isNull(arguments[0])) return {};
        Connection::Lease lease(connection_, bytesOf(arguments[0]));
        const Program& program = lease.query().program();
        std::vector<Row> rows;
        for (const Instruction& instruction : program.code) {
            const OpcodeInfo& info = infoOf(instruction.opcode);
            rows.push_back(
                {asInteger(rows.size()), std::string(info.name),
                 describeOperands(connection_.workspace().restart(0), program, instruction),
                 std::string(info.summary)});
        }
        return rows;
    }

    Connection& connection_;
};

} // namespace

std::unique_ptr<Rows> openExplain(Connection& connection) {
    return std::make_unique<ExplainRows>(connection);
}

} // namespace simfil::sql
