#pragma once

#include <atomic>
#include <chrono>
#include <mutex>
#include <string>
#include <thread>

namespace simfil::cli {

/// Marks that reorder text count too.
bool isControl(char32_t c);

/// Gives the text with control characters, marks that reorder text and bad bytes as escapes. In
/// JSON, these can only stand in strings, so it stays the same JSON.
std::string withoutControls(std::string_view text, std::string_view allowed = "");

/// Standard output and standard error. A thread flushes the one, shows progress on the other if it
/// is a terminal, and ends the process when nobody reads any more. It lives until `exit`.
class Console {
public:
    /// Progress is shown while one of these lives.
    class Work {
    public:
        explicit Work(Console& console);
        Work(const Work&) = delete;
        Work& operator=(const Work&) = delete;
        ~Work();

    private:
        Console& console_;
    };

    Console();
    Console(const Console&) = delete;
    Console& operator=(const Console&) = delete;
    ~Console() = default;

    /// Flushes, and ends the process without waiting for any thread.
    [[noreturn]] void exit(int code);

    /// Prints the text as it is, without escaping anything.
    void print(std::string_view text);
    /// One message on standard error, with the program's name before it.
    void say(std::string_view message);
    /// Progress would disturb input that is being typed.
    void hideProgress() { hidesProgress_ = true; }
    void countMatches(std::size_t count) { matches_ += count; }
    /// Bytes that the process reads, but that are no input.
    void discountBytes(std::size_t count) { otherBytes_ += count; }

    /// A signal handler may call it.
    static void eraseProgress() noexcept;

private:
    [[noreturn]] void watch();
    void flush();
    void drawProgress();

    std::mutex mutex_;
    std::string pending_;
    bool isWorking_ = false;
    std::atomic<bool> hidesProgress_ = false;
    std::chrono::steady_clock::time_point workStart_;
    std::size_t bytesBefore_ = 0;
    std::atomic<std::size_t> matches_ = 0;
    std::atomic<std::size_t> otherBytes_ = 0;
};

} // namespace simfil::cli
