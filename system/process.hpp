#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace simfil::os {

/// Gives the program's name and its arguments in UTF-8, from what `main` received. No pattern is
/// expanded.
std::vector<std::string> argumentsOf(int count, char** words);
std::optional<std::string> environmentVariable(const char* name);
std::optional<std::string> homeFolder();

/// The child of a fork has another.
std::int64_t processId();
/// It counts those that this process may run on, and is at least 1.
int coreCount();
/// It counts for all threads, and is zero where the system does not tell.
std::uint64_t bytesReadByProcess();

/// Threads that the work starts take no signals, so the host's handlers never run on one of ours.
void withoutSignals(const std::function<void()>& work);

/// It may run as a signal handler, or on a thread of its own.
using InterruptHandler = void (*)();

/// Ctrl-C runs the handler and then ends the process, so that the shell sees why. A broken pipe
/// ends it too, and a limit on the size of files becomes an error like a full disk.
void endOnInterrupt(InterruptHandler lastWords);
/// Ctrl-C only runs the handler.
void goOnAfterInterrupt(InterruptHandler handler);

/// It waits for no thread, and runs no destructor.
[[noreturn]] void exitAtOnce(int code);
[[noreturn]] void exitForBrokenPipe();

} // namespace simfil::os
