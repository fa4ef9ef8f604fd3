#pragma once

#include "eval/documents/document.hpp"

namespace simfil {

/// Lets `**.name` pass over every container in whose bytes the name cannot occur.
class KeyFinder {
public:
    /// Containers are to be asked about in document order, all ending by `scopeEnd`.
    KeyFinder(const Document& document, std::uint32_t scopeEnd, const Key& key)
        : bytes_(document.bytes().substr(0, scopeEnd)), name_(key.text),
          stopsAtBackslash_(
              document.visitBytes([](const auto& view) { return view.keysMayHaveEscapes(); })) {}

    /// An offset at or before the next place where the key may stand; the caller keeps it between
    /// calls.
    using Candidate = std::uint32_t;

    bool mayOccurIn(Context& context, ByteRange extent, Candidate& candidate) const {
        if (candidate <= extent.begin) candidate = search(context, extent.begin);
        return candidate < extent.end;
    }

private:
    [[nodiscard]] Candidate search(Context& context, std::size_t from) const;

    std::string_view bytes_;
    std::string_view name_;
    /// An escaped key can spell the name in other bytes.
    bool stopsAtBackslash_;
};

} // namespace simfil
