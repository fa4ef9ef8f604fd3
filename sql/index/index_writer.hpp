#pragma once

#include "eval/index/merge.hpp"
#include "eval/index/posting_buffer.hpp"
#include "sql/index/open_index.hpp"

namespace simfil::sql {

/// One change to a loaded index, which the time limit does not stop. Outside a trigger, SQLite
/// keeps what a failed statement wrote, so the stored manifest says that it is not whole until
/// `finish`.
class IndexWriter {
public:
    explicit IndexWriter(OpenIndex& open);

    /// Gives the key the next row number. Its terms must come with the next segment.
    void addRow(const RowKey& key);
    void retireRow(index::RowNumber row);
    /// The postings are those of the rows since the last segment. It gives the count of its blocks.
    std::uint64_t addSegment(const index::PostingBuffer& postings);
    [[nodiscard]] index::Merger& merger() { return merger_; }

    /// Retires some rows that have left the table unnoticed, or proves that there are none.
    void sweep();
    /// It is for an index that was just made from all rows of the table.
    void noteThatNoRowIsLost();
    void finish();

private:
    void forgetRetiredRowsOfFormat1();
    /// Gives how many lost rows it found.
    std::size_t sweepSome();

    OpenIndex& open_;
    index::Manifest& manifest_;
    ShadowTables& shadows_;
    Session untimed_;
    Budget budget_;
    index::LiveRows live_;
    index::Merger merger_;
    /// The rows from this one on are in no segment yet.
    index::RowNumber firstOfSegment_;
};

} // namespace simfil::sql
