#pragma once

#include "eval/documents/nodes.hpp"
#include "eval/regex/regex.hpp"
#include "eval/vm/observer.hpp"
#include "eval/vm/opcodes.hpp"

#include <deque>

namespace simfil {

inline constexpr std::size_t maxParameters = 9;

/// Each variable and temporary has a slot of its own, so no fork finds its slots overwritten.
using Slot = std::uint32_t;
inline constexpr Slot rootSlot = 0;

/// A fold's slots, from the first.
enum FoldSlot : std::uint8_t { FoldState, FoldIndex, FoldValue, FoldPin, FoldSlotCount };

/// A compiled query. Running it does not change it.
struct Program {
    static constexpr std::uint32_t none = std::numeric_limits<std::uint32_t>::max();

    /// Where an instruction came from, and the innermost `try` around it.
    struct Origin {
        syntax::Span span;
        std::uint32_t handler = none;
    };
    /// Where an error inside a `try` unwinds to, and the address at which the code goes on.
    struct Handler {
        Slot guard = 0;
        std::uint32_t address = 0;
        /// The lasting value in whose code the `try` stands.
        std::uint32_t lasting = none;
    };

    /// The lasting values that go stale together.
    struct LastingScope {
        enum class Span : std::uint8_t { Parameters, Document, Binding };

        Span span = Span::Parameters;
        /// A bit per parameter that they depend on.
        std::uint16_t parameters = 0;
    };

    Program(Session& session, std::string_view query) : source(query), folding(session) {}

    std::string source;
    std::vector<Instruction> code;
    std::vector<Origin> origins;
    std::vector<Handler> handlers;
    std::vector<Value> constants;
    std::vector<Key> keys;
    std::vector<Primitive> primitives;
    std::vector<Probe> probes;
    std::vector<LastingScope> scopes;
    /// Each value that is computed once and kept has the index of its scope here.
    std::vector<std::uint32_t> scopeOfLasting;
    std::uint32_t documentScope = none;
    Slot slotCount = rootSlot + 1;

    /// The highest `$n`, and where it stands.
    std::size_t parameterCount = 0;
    syntax::Span highestParameter;
    /// A bit for each `$n` that it has.
    std::uint16_t usedParameters = 0;
    /// This is false if the root is only ever read as a geometry, so that a geometry blob needs no
    /// GeoJSON.
    bool navigatesRoot = true;

    // What constants and keys point into.
    std::deque<std::string> texts;
    std::deque<Regex> patterns;
    Workspace folding;
};

} // namespace simfil
