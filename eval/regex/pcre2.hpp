#pragma once

#define PCRE2_CODE_UNIT_WIDTH 8
#include <pcre2.h>

#include <array>
#include <string>

namespace simfil {

/// A deleter that calls one of PCRE2's functions.
template <auto Free>
struct FreeWith {
    template <typename T>
    void operator()(T* object) const {
        Free(object);
    }
};

/// This never gives null, which PCRE2 refuses even for an empty text.
inline PCRE2_SPTR pcreText(std::string_view text) {
    return reinterpret_cast<PCRE2_SPTR>(text.empty() ? "" : text.data());
}

inline std::string pcreMessage(int status) {
    std::array<char, 256> message{};
    pcre2_get_error_message(status, reinterpret_cast<PCRE2_UCHAR*>(message.data()), message.size());
    return message.data();
}

} // namespace simfil
