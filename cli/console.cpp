#include "cli/console.hpp"

#include "cli/options.hpp"
#include "system/process.hpp"
#include "system/terminal.hpp"
#include "text/utf8.hpp"

#include <fmt/format.h>

#include <system_error>

namespace simfil::cli {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t mostPendingBytes = std::size_t{64} << 10;
constexpr std::string_view eraseLine = "\r\033[K";

std::atomic<bool> showsProgress = false;

} // namespace

bool isControl(char32_t c) {
    return c < 0x20 || (c >= 0x7F && c <= 0x9F) || (c >= 0x202A && c <= 0x202E) ||
           (c >= 0x2066 && c <= 0x2069);
}

std::string withoutControls(std::string_view text, std::string_view allowed) {
    std::string shown;
    shown.reserve(text.size());
    while (!text.empty()) {
        const auto* odd = std::ranges::find_if(
            text, [](char c) { return !isAscii(c) || isControl(static_cast<char32_t>(c)); });
        shown.append(text.begin(), odd);
        text = {odd, text.end()};
        if (text.empty()) break;
        const CodePoint next = decodeUtf8(text);
        if (next.size == 0) {
            shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
        } else if (isControl(next.value) && allowed.find(text[0]) == std::string_view::npos) {
            shown += fmt::format("\\u{:04x}", static_cast<unsigned>(next.value));
        } else {
            shown += text.substr(0, next.size);
        }
        text.remove_prefix(std::max<std::size_t>(next.size, 1));
    }
    return shown;
}

Console::Work::Work(Console& console) : console_(console) {
    const std::scoped_lock lock(console.mutex_);
    console.isWorking_ = true;
    console.workStart_ = std::chrono::steady_clock::now();
    console.bytesBefore_ = os::bytesReadByProcess();
    console.matches_ = console.otherBytes_ = 0;
}

Console::Work::~Work() {
    const std::scoped_lock lock(console_.mutex_);
    console_.isWorking_ = false;
    console_.flush();
    eraseProgress();
}

Console::Console() {
    // Only the main thread takes an interrupt, since its handler uses that thread's connections.
    os::withoutSignals([this] { std::thread([this] { watch(); }).detach(); });
}

void Console::exit(int code) {
    const std::scoped_lock lock(mutex_);
    flush();
    os::exitAtOnce(code);
}

void Console::print(std::string_view text) {
    const std::scoped_lock lock(mutex_);
    if (pending_.append(text).size() >= mostPendingBytes) flush();
}

void Console::say(std::string_view message) {
    constexpr std::string_view prefix = "simfil: ";
    const std::scoped_lock lock(mutex_);
    flush();
    eraseProgress();
    os::writeAll(os::Stream::Errors,
                 fmt::format("{}{}\n", message.starts_with(prefix) ? "" : prefix,
                             withoutControls(message, "\n")));
}

void Console::eraseProgress() noexcept {
    if (showsProgress.exchange(false)) os::writeAll(os::Stream::Errors, eraseLine);
}

void Console::flush() {
    if (pending_.empty()) return;
    eraseProgress();
    if (!os::writeAll(os::Stream::Output, pending_)) {
        if (errno == EPIPE) os::exitForBrokenPipe();
        os::writeAll(os::Stream::Errors, fmt::format("simfil: cannot write the output: {}\n",
                                                     std::generic_category().message(errno)));
        os::exitAtOnce(Failed);
    }
    pending_.clear();
    // The program behind a pipe may now write to the terminal at any time.
    if (os::isPipe(os::Stream::Output)) hideProgress();
}

void Console::drawProgress() {
    const auto passed = std::chrono::steady_clock::now() - workStart_;
    // A job in the background must not write over its shell.
    if (hidesProgress_ || passed < 500ms || !os::isTerminal(os::Stream::Errors) ||
        os::isInBackground())
        return;
    const std::size_t all = os::bytesReadByProcess();
    const std::size_t bytes = all - std::min(all, bytesBefore_ + otherBytes_);
    showsProgress = true;
    os::writeAll(os::Stream::Errors,
                 fmt::format("{}simfil: {:.1f} MB read, {} matches, {} s", eraseLine,
                             static_cast<double>(bytes) / 1e6, matches_.load(), passed / 1s));
}

void Console::watch() {
    for (;;) {
        std::this_thread::sleep_for(100ms);
        const std::scoped_lock lock(mutex_);
        if (!isWorking_) continue;
        flush();
        if (os::hasLostReader()) {
            eraseProgress();
            os::exitForBrokenPipe();
        }
        drawProgress();
    }
}

} // namespace simfil::cli
