#pragma once

#include "eval/base/session.hpp"
#include "eval/files/byte_source.hpp"

#include <string>

namespace simfil {

/// Gives the bytes of a file, a pipe, or with `-` standard input. Waiting for a pipe can be
/// interrupted.
ByteSource openFileSource(Session& session, const std::string& path);

/// Gives the bytes of a regular file from that offset on, which counts from the end if it is
/// negative. Anything else cannot be read twice, and gives no source.
ByteSource reopenFileSource(Session& session, const std::string& path, std::int64_t offset);

/// Gives nothing if the path leads to no regular file.
std::optional<std::size_t> regularFileSize(const std::string& path);

} // namespace simfil
