#pragma once

#include "eval/documents/input.hpp"

namespace simfil {

/// Records as one array, in which each node knows where its record was read.
class RecordArray {
public:
    /// Its memory counts against the arena's limit.
    RecordArray(Session& session, Arena& arena) : input_(session, true), charge_(arena) {}

    /// The text is strict JSON. The origin's texts must outlast the array.
    void add(std::string_view text, const RecordOrigin& origin);
    /// This comes after the last record, and sets the node of each origin.
    Document& open();
    void clear();

    [[nodiscard]] std::span<const RecordOrigin> origins() const { return origins_; }

private:
    std::string text_;
    std::vector<RecordOrigin> origins_;
    Input input_;
    Arena::Charge charge_;
};

} // namespace simfil
