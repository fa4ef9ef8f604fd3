#pragma once

#include "eval/records/byte_source.hpp"

#include <string>

namespace simfil {

/// The file's bytes, unpacked if it is gzipped. It need not be seekable.
ByteSource openFileSource(const std::string& path);

} // namespace simfil
