#include "eval/index/live_rows.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace simfil::index {

void LiveRows::Part::set(RowNumber row, bool isLive) {
    unsigned char& byte = bits[row % rowsPerPart / 8];
    const unsigned bit = 1U << row % 8;
    byte = static_cast<unsigned char>(isLive ? byte | bit : byte & ~bit);
}

void LiveRows::turnTo(std::uint64_t number) {
    auto found = parts_.find(number);
    if (found == parts_.end()) {
        Part part;
        if (std::string stored; storage_.readMapPart(number, stored)) {
            const std::string_view bits = unsealed(stored, number);
            if (bits.size() != part.bits.size()) failDamaged("the map of its rows is malformed");
            std::ranges::copy(bits, part.bits.begin());
        } else {
            part.isKnown = !hasRowsOfFormat1(number);
        }
        found = parts_.emplace(number, part).first;
    }
    latest_ = &found->second;
    latestNumber_ = number;
}

LiveRows::Part& LiveRows::knownPartOf(RowNumber row) {
    Part& part = partOf(row);
    if (part.isKnown) return part;
    const RowNumber first = row - (row % rowsPerPart);
    for (const RowNumber live : storage_.rowsWithKeys(first, first + rowsPerPart))
        part.set(live, true);
    part.isKnown = part.needsStoring = true;
    return part;
}

std::uint64_t LiveRows::count(RowNumber first, RowNumber end) {
    std::uint64_t live = 0;
    for (RowNumber row = first; row < end;) {
        const Part& part = knownPartOf(row);
        if (row % rowsPerPart != 0 || end - row < rowsPerPart) {
            live += part.has(row++) ? 1 : 0;
            continue;
        }
        for (const unsigned char byte : part.bits)
            live += static_cast<unsigned>(std::popcount(byte));
        row += rowsPerPart;
    }
    return live;
}

void LiveRows::set(RowNumber row, bool isLive) {
    Part& part = knownPartOf(row);
    part.set(row, isLive);
    part.needsStoring = true;
}

void LiveRows::store() {
    for (auto& [number, part] : parts_) {
        if (!std::exchange(part.needsStoring, false)) continue;
        std::string bytes;
        if (hasRowsOfFormat1(number) || part.bits != Part().bits) {
            bytes.assign(part.bits.begin(), part.bits.end());
            seal(bytes, number);
        }
        storage_.writeMapPart(number, bytes);
    }
}

} // namespace simfil::index
