// The vocabulary that the views of documents share.
#pragma once

#include "eval/json/tolerant_json.hpp"
#include "eval/values/value.hpp"

#include <bit>
#include <cstring>

namespace simfil {

inline constexpr NodeId noNode = std::numeric_limits<NodeId>::max();

/// The children of a container that are still to come.
struct Cursor {
    NodeId position = 0;
    NodeId end = 0;

    [[nodiscard]] bool atEnd() const { return position >= end; }
};

/// One child. In an object it starts with its key; in an array `start` is the value.
struct Entry {
    NodeId start = 0;
    NodeId value = 0;
};

/// Where a member was found last, which holds for every text of that layout.
struct MemberMemo {
    std::uint64_t layout = 0;
    NodeId object = 0;
    NodeId value = 0;
};

inline std::uint64_t loadWord(const char* bytes) {
    static_assert(std::endian::native == std::endian::little);
    std::uint64_t word = 0;
    std::memcpy(&word, bytes, sizeof word);
    return word;
}

/// A member name, prepared so that one comparison of eight bytes rules out most keys in JSON text.
struct Key {
    constexpr explicit Key(std::string_view name)
        : text(name), isPlain(name.find('"') == std::string_view::npos &&
                              name.find('\\') == std::string_view::npos) {
        for (std::size_t i = 0; i < sizeof prefix && i <= name.size(); ++i) {
            prefix |= std::uint64_t{static_cast<unsigned char>(i < name.size() ? name[i] : '"')}
                      << (8 * i);
            mask |= std::uint64_t{0xFF} << (8 * i);
        }
    }

    [[nodiscard]] bool equals(std::string_view other) const {
        if (other.size() != text.size()) return false;
        if (text.size() >= sizeof prefix) {
            return loadWord(other.begin()) == prefix && endsAt(other.begin());
        }
        for (std::size_t i = 0; i < text.size(); ++i) {
            if (other[i] != text[i]) return false;
        }
        return true;
    }

    /// Compares as many bytes as the name has, of which the first eight are known to match.
    [[nodiscard]] bool endsAt(const char* bytes) const {
        const std::size_t last = text.size() - sizeof prefix;
        return last <= sizeof prefix ? loadWord(bytes + last) == loadWord(text.data() + last)
                                     : std::memcmp(bytes, text.data(), text.size()) == 0;
    }

    std::string_view text;
    /// This tells whether equal bytes in JSON text mean an equal key.
    bool isPlain;
    /// The first bytes of the name and its closing quote.
    std::uint64_t prefix = 0;
    std::uint64_t mask = 0;
};

} // namespace simfil
