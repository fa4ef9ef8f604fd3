// The arguments of CREATE VIRTUAL TABLE .. USING simfil_table(..).
#pragma once

#include "sql/host/affinity.hpp"

namespace simfil::sql {

struct TableColumns {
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
