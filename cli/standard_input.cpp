#include "cli/standard_input.hpp"

#include "cli/options.hpp"
#include "system/process.hpp"

#include <system_error>

namespace simfil::cli {
namespace {

constexpr std::size_t longestKeptStart = std::size_t{8} << 20;

template <typename Work>
void onStandardInput(const Work& work) {
    try {
        work();
    } catch (const std::system_error& error) {
        throw std::system_error(error.code(), "cannot read standard input");
    }
}

template <typename Take>
void forEachBlock(const os::File& source, const Take& take) {
    std::string block(os::File::widePipe, '\0');
    while (const std::size_t count = source.read(block))
        take(std::string_view(block).substr(0, count));
}

bool tryWriting(const os::File& file, std::uint64_t offset, std::string_view bytes) {
    try {
        file.writeAt(offset, bytes);
        return true;
    } catch (const std::system_error&) {
        return false;
    }
}

} // namespace

bool StandardInput::beginCopy() {
    os::File input = os::File::duplicateOf(os::Stream::Input);
    const std::optional<std::uint64_t> position = input.position();
    start_ = position.value_or(0);
    kept_ = std::make_shared<Copy>();
    kept_->file = position ? std::move(input) : os::File::inMemory();
    return !position;
}

void StandardInput::keepAll() {
    onStandardInput([&] {
        if (beginCopy())
            forEachBlock(os::File::duplicateOf(os::Stream::Input),
                         [&](std::string_view block) { kept_->file.write(block); });
    });
}

// A thread passes the input on through a pipe of our own. It may wait for ever, so nobody joins it.
void StandardInput::keepStart(Console& console) {
    onStandardInput([&] {
        if (!beginCopy()) return;
        os::File source = os::File::duplicateOf(os::Stream::Input);
        source.widenPipe();
        std::pair<os::File, os::File> pipe = os::File::pipe();
        pipe.first.becomeStandardInput();
        // The thread keeps the end to read open too, so that a rewind does not break its pipe.
        std::thread([&console, source = std::move(source), pipe = std::move(pipe), kept = kept_] {
            std::size_t size = 0;
            const auto passOn = [&](std::string_view block) {
                kept->isCut =
                    kept->isCut || size > longestKeptStart || !tryWriting(kept->file, size, block);
                size += block.size();
                console.discountBytes(block.size());
                pipe.second.write(block);
            };
            try {
                onStandardInput([&] { forEachBlock(source, passOn); });
            } catch (const std::exception& error) {
                console.say(error.what());
                os::exitAtOnce(Failed);
            }
        }).detach();
    });
}

void StandardInput::rewind() const {
    if (!kept_) return;
    onStandardInput([&] {
        kept_->file.becomeStandardInput();
        kept_->file.moveTo(start_);
    });
}

} // namespace simfil::cli
