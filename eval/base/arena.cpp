#include "eval/base/arena.hpp"

#include <cassert>

namespace simfil {
namespace {

constexpr std::size_t smallestChunk = std::size_t{16} << 10;
/// A program may have thousands of these arenas, each with one small value.
constexpr std::size_t smallestSharingChunk = 256;
constexpr std::size_t largestSpare = std::size_t{256} << 10;
constexpr std::size_t mostSpares = 6;
constexpr std::size_t shortestGrowingText = 256;

} // namespace

void Arena::grow(std::size_t bytes) {
    checkRoomFor(bytes);
    spares_.reserve(mostSpares);
    const auto spare =
        std::ranges::find_if(spares_, [&](const Chunk& chunk) { return chunk.capacity >= bytes; });
    chunks_.reserve(chunks_.size() + 1);
    if (spare != spares_.end()) {
        chunks_.push_back(std::move(*spare));
        spares_.erase(spare);
    } else {
        const std::size_t capacity =
            std::max({held_ == &ownHeld_ ? smallestChunk : smallestSharingChunk, used_, bytes});
        chunks_.push_back({std::make_unique_for_overwrite<char[]>(capacity), capacity});
    }
    chunks_.back().start = used_;
    useNewestChunk();
}

void Arena::shrinkTo(Mark mark) {
    assert(pinned_ <= mark && mark <= used_ && used_ <= *held_);
    destroyOwnedFrom(mark);
    *held_ -= used_ - mark;
    used_ = mark;
    if (mark < growing_.end) growing_ = {};
    while (!chunks_.empty()) {
        Chunk& newest = chunks_.back();
        const bool isSmall = newest.capacity <= largestSpare;
        if (newest.start < mark || (newest.start == mark && isSmall)) break;
        if (isSmall && spares_.size() < mostSpares) spares_.push_back(std::move(newest));
        chunks_.pop_back();
    }
    useNewestChunk();
}

void Arena::useNewestChunk() {
    chunkMemory_ = chunks_.empty() ? nullptr : chunks_.back().memory.get();
    chunkStart_ = chunks_.empty() ? 0 : chunks_.back().start;
    chunkEnd_ = chunks_.empty() ? 0 : chunkStart_ + chunks_.back().capacity;
    assert(chunkStart_ <= used_ && used_ <= chunkEnd_);
}

std::string_view Arena::concatenate(std::string_view left, std::string_view right) {
    const std::size_t size = left.size() + right.size();
    char* joined = growing_.memory;
    if (joined != nullptr && left.data() == joined && left.size() == growing_.size &&
        size <= growing_.capacity) {
        growing_.size = size;
    } else {
        const bool mayGrow = left.size() >= shortestGrowingText && size * 4 <= available();
        joined = allocate(mayGrow ? size * 2 : size);
        std::ranges::copy(left, joined);
        if (mayGrow) growing_ = {joined, size, size * 2, used_};
    }
    std::ranges::copy(right, joined + left.size());
    return {joined, size};
}

void Arena::adopt(std::shared_ptr<const void> object, std::size_t weight) {
    checkRoomFor(weight);
    const Mark at = used_;
    // The object takes a place of its own, so that marks before and after it differ.
    allocate(1);
    owned_.push_back({at, weight, std::move(object)});
    *held_ += weight;
}

void Arena::destroyOwnedFrom(Mark mark) {
    for (; !owned_.empty() && owned_.back().at >= mark; owned_.pop_back()) {
        *held_ -= owned_.back().weight;
    }
}

} // namespace simfil
