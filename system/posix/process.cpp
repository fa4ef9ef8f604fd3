#include "system/process.hpp"

#include <sched.h>
#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <csignal>
#include <fstream>
#include <thread>

namespace simfil::os {

namespace {

std::atomic<InterruptHandler> interruptHandler = nullptr;

/// Blocks signals while it lives, so that a new thread inherits that mask.
class BlockedSignals {
public:
    BlockedSignals() {
        sigset_t all;
        sigfillset(&all);
        pthread_sigmask(SIG_SETMASK, &all, &previous_);
    }
    BlockedSignals(const BlockedSignals&) = delete;
    BlockedSignals& operator=(const BlockedSignals&) = delete;
    ~BlockedSignals() { pthread_sigmask(SIG_SETMASK, &previous_, nullptr); }

private:
    sigset_t previous_{};
};

void dieOf(int signal) {
    static_cast<void>(std::signal(signal, SIG_DFL));
    sigset_t only;
    sigemptyset(&only);
    sigaddset(&only, signal);
    pthread_sigmask(SIG_UNBLOCK, &only, nullptr);
    static_cast<void>(std::raise(signal));
}

} // namespace

std::vector<std::string> argumentsOf(int count, char** words) { return {words, words + count}; }

std::optional<std::string> environmentVariable(const char* name) {
    // NOLINTNEXTLINE(concurrency-mt-unsafe): only a host that changes its environment could race.
    const char* value = std::getenv(name);
    return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
}

std::optional<std::string> homeFolder() { return environmentVariable("HOME"); }

std::int64_t processId() { return ::getpid(); }

int coreCount() {
#ifdef CPU_COUNT
    if (cpu_set_t cores; sched_getaffinity(0, sizeof cores, &cores) == 0) return CPU_COUNT(&cores);
#endif
    return static_cast<int>(std::max(std::thread::hardware_concurrency(), 1U));
}

std::uint64_t bytesReadByProcess() {
    std::string name;
    std::uint64_t count = 0;
    std::ifstream("/proc/self/io") >> name >> count;
    return count;
}

void withoutSignals(const std::function<void()>& work) {
    const BlockedSignals blocked;
    work();
}

void endOnInterrupt(InterruptHandler lastWords) {
    interruptHandler = lastWords;
    // The parent may have had these ignored.
    static_cast<void>(std::signal(SIGPIPE, SIG_DFL));
    static_cast<void>(std::signal(SIGXFSZ, SIG_IGN));
    static_cast<void>(std::signal(SIGINT, [](int signal) {
        interruptHandler.load()();
        dieOf(signal);
    }));
}

void goOnAfterInterrupt(InterruptHandler handler) {
    interruptHandler = handler;
    // Without SA_RESTART, a read that waits ends too.
    struct sigaction action{};
    action.sa_handler = [](int) { interruptHandler.load()(); };
    sigaction(SIGINT, &action, nullptr);
}

void exitAtOnce(int code) { ::_exit(code); }

void exitForBrokenPipe() {
    dieOf(SIGPIPE);
    exitAtOnce(128 + SIGPIPE);
}

} // namespace simfil::os
