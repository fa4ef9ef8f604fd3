#include "system/terminal.hpp"

#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

namespace simfil::os {

void prepareStandardStreams() {}

bool isTerminal(Stream stream) { return ::isatty(static_cast<int>(stream)) != 0; }

bool isPipe(Stream stream) {
    struct stat status{};
    return ::fstat(static_cast<int>(stream), &status) == 0 && S_ISFIFO(status.st_mode);
}

bool hasLostReader() {
    pollfd output{STDOUT_FILENO, 0, 0};
    return ::poll(&output, 1, 0) > 0 && (output.revents & POLLERR) != 0;
}

bool isInBackground() {
    const pid_t owner = ::tcgetpgrp(STDERR_FILENO);
    return owner > 0 && owner != ::getpgrp();
}

std::FILE* openTerminal() { return std::fopen("/dev/tty", "r"); }

} // namespace simfil::os
