#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <utility>

namespace simfil::os {

enum class Stream : std::uint8_t { Input, Output, Errors };

/// Tells one file from another, and a file from itself after a change.
struct FileVersion {
    std::uint64_t device = 0;
    std::uint64_t number = 0;
    std::uint64_t size = 0;
    std::uint64_t changeTime = 0;
    std::uint64_t nameCount = 0;

    bool operator==(const FileVersion&) const = default;
};

/// An open file or pipe, whose bytes are never translated. Failures throw std::system_error.
class File {
public:
    static constexpr std::size_t widePipe = std::size_t{1} << 20;

    File() = default;
    /// It takes over the descriptor, and throws errno if that is negative.
    explicit File(int descriptor);
    File(File&& other) noexcept { swap(other); }
    File& operator=(File&& other) noexcept {
        File(std::move(other)).swap(*this);
        return *this;
    }
    ~File();

    /// It does not wait for the writer of a named pipe.
    static File openForReading(const std::string& path);
    static File duplicateOf(Stream stream);
    /// Such a file can be read and written, and is gone once it is closed.
    static File temporary();
    /// Makes a temporary file, in memory where the system offers that.
    static File inMemory();
    /// The first is the end to read.
    static std::pair<File, File> pipe();

    explicit operator bool() const { return descriptor_ >= 0; }
    [[nodiscard]] int descriptor() const { return descriptor_; }
    [[nodiscard]] bool isRegular() const { return isRegular_; }
    [[nodiscard]] FileVersion version() const;

    /// It gives zero at the end, and nothing if no byte came in that time.
    [[nodiscard]] std::optional<std::size_t> readWithin(std::span<char> buffer,
                                                        std::chrono::milliseconds time) const;
    [[nodiscard]] std::size_t read(std::span<char> buffer) const;
    void write(std::string_view bytes) const;
    /// It leaves the position alone, at which another thread may be reading.
    void writeAt(std::uint64_t offset, std::string_view bytes) const;
    /// A pipe has none.
    [[nodiscard]] std::optional<std::uint64_t> position() const;
    void moveTo(std::uint64_t offset) const;

    /// Lets a pipe hold `widePipe` bytes, where the system can, so that its ends wait less.
    void widenPipe() const;
    /// From now on standard input gives this file, and shares its position.
    void becomeStandardInput() const;

private:
    void swap(File& other) noexcept {
        std::swap(descriptor_, other.descriptor_);
        std::swap(isRegular_, other.isRegular_);
    }

    int descriptor_ = -1;
    bool isRegular_ = false;
};

inline std::size_t File::read(std::span<char> buffer) const {
    for (;;) {
        if (const auto count = readWithin(buffer, std::chrono::hours(1))) return *count;
    }
}

/// A new file that takes another's place in one step, or else vanishes. Failures throw
/// std::system_error.
class Successor {
public:
    /// The path must be that of a regular file, and no link.
    explicit Successor(std::string target);
    Successor(const Successor&) = delete;
    Successor& operator=(const Successor&) = delete;
    ~Successor();

    [[nodiscard]] const File& file() const { return file_; }
    /// Gives it the old file's owner and rights, as far as the user may, and writes it to the disk.
    void complete(const File& old) const;
    /// The old file must be closed by now.
    void takeOver();

private:
    std::string target_;
    File file_;
    /// It is empty while the file has no name, which it gets as late as the system allows.
    std::string name_;
};

} // namespace simfil::os
