#pragma once

#include "eval/index/term_extractor.hpp"

namespace simfil::sql {

/// The arguments of `USING simfil_index(table, column, option = value, ...)`.
struct IndexDeclaration {
    std::string table;
    std::string column;
    index::Selection selection;
    /// This tells whether the triggers only note changes, and so need no extension.
    bool isManual = false;

    static IndexDeclaration parse(Session& session, std::span<const char* const> arguments);
};

} // namespace simfil::sql
