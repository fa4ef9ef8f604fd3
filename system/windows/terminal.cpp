#include "system/terminal.hpp"
#include "system/windows/win32.hpp"

#include <fcntl.h>

namespace simfil::os {

void prepareStandardStreams() {
    for (const Stream stream : {Stream::Input, Stream::Output, Stream::Errors}) {
        _setmode(static_cast<int>(stream), _O_BINARY);
        HANDLE handle = handleOf(static_cast<int>(stream));
        if (DWORD mode = 0; stream != Stream::Input && GetConsoleMode(handle, &mode) != 0) {
            SetConsoleMode(handle, mode | ENABLE_VIRTUAL_TERMINAL_PROCESSING);
            SetConsoleOutputCP(CP_UTF8);
        }
    }
    if (isTerminal(Stream::Input)) SetConsoleCP(CP_UTF8);
}

bool isTerminal(Stream stream) {
    DWORD mode = 0;
    return GetConsoleMode(handleOf(static_cast<int>(stream)), &mode) != 0;
}

bool isPipe(Stream stream) {
    return GetFileType(handleOf(static_cast<int>(stream))) == FILE_TYPE_PIPE;
}

/// Only the next write tells.
bool hasLostReader() { return false; }

bool isInBackground() { return false; }

std::FILE* openTerminal() { return std::fopen("CONIN$", "r"); }

} // namespace simfil::os
