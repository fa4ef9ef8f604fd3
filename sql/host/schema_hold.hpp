#pragma once

#include "sql/host/api.hpp"

#include <memory>
#include <string>

namespace simfil::sql {

/// Lets SQL run while SQLite compiles a statement, as when it connects to a table. If another
/// connection has changed the schema, SQLite cannot load it anew just then, and all SQL would fail.
class SchemaHold {
public:
    SchemaHold(sqlite3* db, const std::string& schema);

    /// If so, it stays so while this lives. If not, SQLite will compile its statement and connect
    /// to the table once more, so that whatever is done now does not matter.
    [[nodiscard]] bool isCurrent() const { return isCurrent_; }

private:
    struct Finalize {
        void operator()(sqlite3_stmt* statement) const { sqlite3_finalize(statement); }
    };

    std::unique_ptr<sqlite3_stmt, Finalize> reading_;
    bool isCurrent_ = false;
};

} // namespace simfil::sql
