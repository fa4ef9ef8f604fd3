#include "cli/standard_input.hpp"

#include "cli/options.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>

#include <array>
#include <functional>
#include <system_error>

namespace simfil::cli {
namespace {

constexpr std::size_t longestKeptStart = std::size_t{8} << 20;
constexpr int pipeSize = 1 << 20;

int checked(int result) {
    if (result < 0)
        throw std::system_error(errno, std::generic_category(), "cannot read standard input");
    return result;
}

void forEachBlock(int descriptor, const std::function<bool(std::string_view)>& take) {
    for (std::string block(pipeSize, '\0');;) {
        const ssize_t count = ::read(descriptor, block.data(), block.size());
        if (count == 0) return;
        if (count > 0) {
            checked(take({block.data(), static_cast<std::size_t>(count)}) ? 0 : -1);
        } else if (pollfd more{descriptor, POLLIN, 0}; errno == EAGAIN) {
            ::poll(&more, 1, -1);
        } else if (errno != EINTR) {
            checked(-1);
        }
    }
}

} // namespace

bool StandardInput::beginCopy() {
    start_ = ::lseek(STDIN_FILENO, 0, SEEK_CUR);
    const bool needsCopy = start_ < 0;
    kept_ = checked(needsCopy ? ::memfd_create("simfil-input", MFD_CLOEXEC) : ::dup(STDIN_FILENO));
    start_ = std::max<off_t>(start_, 0);
    return needsCopy;
}

void StandardInput::keepAll() {
    if (beginCopy())
        forEachBlock(STDIN_FILENO, [&](std::string_view block) { return writeAll(kept_, block); });
}

// A thread passes the input on through a pipe of our own. It may wait for ever, so nobody joins it.
void StandardInput::keepStart(Console& console) {
    if (!beginCopy()) return;
    std::array<int, 2> ends{};
    checked(::pipe(ends.data()));
    const int source = checked(::dup(STDIN_FILENO));
    checked(::dup2(ends[0], STDIN_FILENO));
    for (const int end : {source, ends[1]}) ::fcntl(end, F_SETPIPE_SZ, pipeSize);
    isCut_ = std::make_shared<std::atomic<bool>>(false);
    std::thread([&console, source, onward = ends[1], kept = kept_, isCut = isCut_] {
        std::size_t size = 0;
        try {
            forEachBlock(source, [&](std::string_view block) {
                *isCut = *isCut || size > longestKeptStart ||
                         ::pwrite(kept, block.data(), block.size(), static_cast<off_t>(size)) !=
                             std::ssize(block);
                size += block.size();
                console.discountBytes(block.size());
                return writeAll(onward, block);
            });
        } catch (const std::exception& error) {
            console.say(error.what());
            ::_exit(Failed);
        }
        ::close(onward);
    }).detach();
}

void StandardInput::rewind() const {
    if (kept_ < 0) return;
    checked(::dup2(kept_, STDIN_FILENO));
    ::lseek(STDIN_FILENO, start_, SEEK_SET);
}

} // namespace simfil::cli
