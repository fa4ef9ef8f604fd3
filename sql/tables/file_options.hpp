// The hidden columns of the tables that read files.
#pragma once

#include "eval/files/file_list.hpp"
#include "eval/files/read_options.hpp"
#include "sql/binding/table.hpp"

namespace simfil::sql {

/// Each has `simfil_` before it.
inline constexpr auto fileOptionNames =
    std::to_array<const char*>({"format", "errors", "records", "exclude", "hidden"});

/// What those columns ask for.
struct FileOptions {
    ReadOptions reading;
    FileChoice choice;
};

/// The values stand in the order of the names, and null or NULL means the default.
FileOptions fileOptionsFrom(Session& session, SqlArguments values);

} // namespace simfil::sql
