#pragma once

#include <functional>
#include <span>

namespace simfil {

/// Fills some of the buffer and returns how much; zero only at the end. Throws if reading fails.
using ByteSource = std::function<std::size_t(std::span<char>)>;

} // namespace simfil
