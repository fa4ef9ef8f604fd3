#pragma once

#include "eval/base/limits.hpp"

#include <algorithm>
#include <memory>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

namespace simfil {

/// Holds computed values. The VM rewinds it when it backtracks, so a long sequence takes no more
/// room than one of its values; whatever gathers values across backtracking pins them.
///
/// A mark counts the bytes in use across all chunks. The newest chunk covers the marks from
/// `chunkStart_` to `chunkEnd_`, and `used_` lies between those. No rewind goes below `pinned_`.
/// `chunks_` and `owned_` are in the order of their marks, and `*held_` includes `used_` and the
/// weight of each owned object.
class Arena {
public:
    /// The number of bytes in use.
    using Mark = std::size_t;

    explicit Arena(const Limits& limits) : limits_(limits) {}
    /// A small arena whose memory counts against the same limit as that of `owner`, which outlives
    /// it.
    explicit Arena(Arena* owner) : limits_(owner->limits_), held_(owner->held_) {}
    Arena(const Arena&) = delete;
    Arena& operator=(const Arena&) = delete;
    ~Arena() {
        destroyOwnedFrom(0);
        *held_ -= used_;
    }

    char* allocate(std::size_t bytes) {
        bytes = aligned(bytes);
        if (used_ + bytes > chunkEnd_ || bytes > available()) [[unlikely]]
            grow(bytes);
        char* memory = top();
        used_ += bytes;
        *held_ += bytes;
        return memory;
    }

    /// Uninitialised room for objects that need no destructor.
    template <typename T>
    std::span<T> allocateArray(std::size_t count) {
        static_assert(std::is_trivially_destructible_v<T>);
        return {reinterpret_cast<T*>(allocate(count * sizeof(T))), count};
    }

    template <typename T>
    T* make(const T& object) {
        return std::construct_at(allocateArray<T>(1).data(), object);
    }

    template <typename T>
    std::span<T> copyArray(std::span<const T> items) {
        const std::span<T> room = allocateArray<T>(items.size());
        std::uninitialized_copy(items.begin(), items.end(), room.begin());
        return room;
    }

    std::string_view copy(std::string_view text) {
        return {copyArray<char>(text).data(), text.size()};
    }

    /// Extends `left` in place if it is the latest long result, which keeps repeated joining
    /// linear.
    std::string_view concatenate(std::string_view left, std::string_view right);

    /// Keeps a heap object alive as if it were allocated here, counting `weight` bytes for it.
    template <typename T>
    T& own(std::shared_ptr<T> object, std::size_t weight) {
        T& reference = *object;
        adopt(std::move(object), weight);
        return reference;
    }

    [[nodiscard]] std::size_t limit() const {
        return std::min(static_cast<std::size_t>(limits_.memory), largestLimit);
    }
    [[nodiscard]] std::size_t held() const { return *held_; }
    [[nodiscard]] std::size_t available() const { return limit() - std::min(limit(), *held_); }
    /// Throws unless that many more bytes, held elsewhere for a moment, are within the limit.
    void checkRoomFor(std::size_t bytes) const {
        if (bytes > available()) failMemoryLimit(limit());
    }

    /// Counts memory that lies elsewhere against an arena's limit, for as long as it lives.
    class Charge {
    public:
        explicit Charge(Arena& arena, std::size_t bytes = 0) : arena_(arena) { set(bytes); }
        Charge(const Charge&) = delete;
        Charge& operator=(const Charge&) = delete;
        ~Charge() { *arena_.held_ -= bytes_; }

        void set(std::size_t bytes) {
            if (bytes > bytes_) arena_.checkRoomFor(bytes - bytes_);
            *arena_.held_ += bytes - std::exchange(bytes_, bytes);
        }
        void add(std::size_t bytes) { set(bytes_ + bytes); }

    private:
        Arena& arena_;
        std::size_t bytes_ = 0;
    };

    [[nodiscard]] Mark mark() const { return used_; }
    void rewind(Mark mark) {
        if (used_ > std::max(mark, pinned_)) shrinkTo(std::max(mark, pinned_));
    }
    void pin() { pinned_ = used_; }
    [[nodiscard]] Mark pinned() const { return pinned_; }
    void unpinTo(Mark mark) { pinned_ = mark; }
    void reset() {
        pinned_ = 0;
        rewind(0);
    }

private:
    /// A block of memory whose first byte has the mark `start`.
    struct Chunk {
        std::unique_ptr<char[]> memory;
        std::size_t capacity = 0;
        Mark start = 0;
    };
    /// The latest long result of `concatenate`, with room to grow. A rewind below `end` forgets it.
    struct GrowingText {
        char* memory = nullptr;
        std::size_t size = 0;
        std::size_t capacity = 0;
        Mark end = 0;
    };
    /// A heap object that is released when the arena is rewound to `at` or below.
    struct Owned {
        Mark at = 0;
        std::size_t weight = 0;
        std::shared_ptr<const void> object;
    };

    static constexpr std::size_t largestLimit = std::size_t{1} << 60;
    static constexpr std::size_t aligned(std::size_t bytes) {
        return (bytes + 7) & ~std::size_t{7};
    }

    [[nodiscard]] char* top() const { return chunkMemory_ + (used_ - chunkStart_); }
    void grow(std::size_t bytes);
    void shrinkTo(Mark mark);
    void useNewestChunk();
    void adopt(std::shared_ptr<const void> object, std::size_t weight);
    void destroyOwnedFrom(Mark mark);

    const Limits& limits_;
    std::size_t ownHeld_ = 0;
    /// The bytes in this arena and in all that share its limit.
    std::size_t* held_ = &ownHeld_;
    Mark used_ = 0;
    Mark pinned_ = 0;
    Mark chunkStart_ = 0;
    Mark chunkEnd_ = 0;
    char* chunkMemory_ = nullptr;

    GrowingText growing_;
    std::vector<Chunk> chunks_;
    /// Small chunks wait here, so that a warm arena does not allocate.
    std::vector<Chunk> spares_;
    std::vector<Owned> owned_;
};

} // namespace simfil
