#pragma once

#include "system/file.hpp"
#include <cstdio>

namespace simfil::os {

/// Makes the standard streams carry bytes as they are, and a terminal take UTF-8 and escapes.
void prepareStandardStreams();

/// Gives false if it fails, with the cause in errno. A signal handler may call it.
bool writeAll(Stream stream, std::string_view bytes) noexcept;

bool isTerminal(Stream stream);
bool isPipe(Stream stream);
/// Tells whether standard output is a pipe that nobody reads any more, where the system tells.
bool hasLostReader();
/// Tells whether the shell, and not this job, has the terminal of standard error.
bool isInBackground();

/// It reads from the terminal whatever standard input is; null if there is none.
std::FILE* openTerminal();

} // namespace simfil::os
