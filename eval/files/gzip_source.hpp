#pragma once

#include "eval/files/byte_source.hpp"

namespace simfil {

/// The source unpacked if it is gzip data, and otherwise as it is.
/// zlib's gzread will not do: it drops whatever follows the packed data, without a word.
ByteSource unpackedIfGzip(ByteSource source);

} // namespace simfil
