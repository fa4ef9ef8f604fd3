#pragma once

#include "eval/values/value.hpp"

namespace simfil {

/// Where a record of a document was read. A document is one record, or an array of them.
struct RecordOrigin {
    /// The record's root in the document.
    NodeId node = 0;
    std::int64_t line = 0;
    /// How many records were read before it, which an array that leaves some out cannot tell.
    std::size_t number = 0;
    std::string_view file;
    std::string_view format;
};

} // namespace simfil
