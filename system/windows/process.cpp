#include "system/process.hpp"
#include "system/windows/win32.hpp"

#include <shellapi.h>

#include <algorithm>
#include <atomic>
#include <bit>
#include <memory>
#include <span>

namespace simfil::os {

namespace {

std::atomic<InterruptHandler> interruptHandler = nullptr;
std::atomic<bool> goesOn = false;

BOOL WINAPI takeInterrupt(DWORD event) {
    if (event != CTRL_C_EVENT) return FALSE;
    interruptHandler.load()();
    return goesOn ? TRUE : FALSE;
}

} // namespace

/// What `main` receives is in a legacy code page, and the C library may have expanded its patterns.
std::vector<std::string> argumentsOf(int /*count*/, char** /*words*/) {
    int count = 0;
    const std::unique_ptr<LPWSTR, decltype(&LocalFree)> words(
        CommandLineToArgvW(GetCommandLineW(), &count), LocalFree);
    require(words != nullptr);
    std::vector<std::string> arguments;
    for (const wchar_t* word : std::span(words.get(), static_cast<std::size_t>(count)))
        arguments.push_back(narrow(word));
    return arguments;
}

std::optional<std::string> environmentVariable(const char* name) {
    std::wstring value(GetEnvironmentVariableW(wide(name).c_str(), nullptr, 0), L'\0');
    if (value.empty()) return std::nullopt;
    value.resize(GetEnvironmentVariableW(wide(name).c_str(), value.data(),
                                         static_cast<DWORD>(value.size())));
    return narrow(value);
}

std::optional<std::string> homeFolder() { return environmentVariable("USERPROFILE"); }

std::int64_t processId() { return GetCurrentProcessId(); }

int coreCount() {
    DWORD_PTR own = 0;
    DWORD_PTR all = 0;
    GetProcessAffinityMask(GetCurrentProcess(), &own, &all);
    // The mask is empty where the process spans several groups of cores.
    return own != 0 ? std::popcount(own)
                    : static_cast<int>(
                          std::max<DWORD>(GetActiveProcessorCount(ALL_PROCESSOR_GROUPS), 1));
}

std::uint64_t bytesReadByProcess() {
    IO_COUNTERS counters{};
    return GetProcessIoCounters(GetCurrentProcess(), &counters) != 0 ? counters.ReadTransferCount
                                                                     : 0;
}

/// Windows runs a handler on a thread of its own.
void withoutSignals(const std::function<void()>& work) { work(); }

void endOnInterrupt(InterruptHandler lastWords) {
    if (interruptHandler.exchange(lastWords) == nullptr) SetConsoleCtrlHandler(takeInterrupt, TRUE);
    goesOn = false;
}

void goOnAfterInterrupt(InterruptHandler handler) {
    endOnInterrupt(handler);
    goesOn = true;
}

void exitAtOnce(int code) {
    TerminateProcess(GetCurrentProcess(), static_cast<UINT>(code));
    std::_Exit(code);
}

/// This is the code that a POSIX shell reports for it.
void exitForBrokenPipe() { exitAtOnce(141); }

} // namespace simfil::os
