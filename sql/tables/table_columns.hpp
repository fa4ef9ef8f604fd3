// The arguments of CREATE VIRTUAL TABLE .. USING simfil_table(..).
#pragma once

#include "sql/host/affinity.hpp"

namespace simfil::sql {

/// The query that gives the table's rows, and its columns.
struct TableColumns {
    /// A column, whose value is that of its query on the row's value.
    struct Column {
        std::string name;
        Affinity affinity = Affinity::Blob;
        std::string query;
    };

    /// Throws an error that names the column. The queries are not compiled.
    static TableColumns parse(std::span<const char* const> arguments);

    std::string rowQuery;
    std::vector<Column> columns;
};

} // namespace simfil::sql
