#pragma once

#include "sql/index/key_range.hpp"
#include "sql/index/proposal.hpp"

#include <map>
#include <unordered_set>

namespace simfil::sql {

/// The rows of the indexed table that match a query, as they are now, each once.
///
/// They come from a walk through the table, or from the index's candidates and then a list of keys,
/// with the rows whose key is NULL on one side. Either way may give over to the other, once: an
/// ordered walk that meets few matches, and unordered candidates that turn out to be many.
class MatchingRows final : public Rows, OpenIndex::Reader {
public:
    MatchingRows(OpenIndex& open, const DeclaredKey& declared) : open_(open), declared_(declared) {
        open_.addReader(*this);
    }
    MatchingRows(const MatchingRows&) = delete;
    MatchingRows& operator=(const MatchingRows&) = delete;
    ~MatchingRows() override { open_.removeReader(*this); }

    void wantKeys(const KeyRequest& request) override { request_ = request; }
    void setColumnsNeeded(std::bitset<4> columns) override { needsDocuments_ = columns[1]; }
    bool start(SqlArguments arguments) override;
    bool next() override;
    void column(int index, const Result& result) override;
    [[nodiscard]] std::int64_t rowid(std::int64_t position) const override;

private:
    using Loan = StatementPool::Loan;

    /// A row that is yet to be fetched, and whether the postings prove that it matches.
    struct ListedKey {
        RowKey key;
        bool isSure = false;
    };

    /// All that one start of the cursor has come to. It takes the candidates first, and then the
    /// leading nulls, the walk, the keys and the trailing nulls.
    struct Pass {
        KeyRange range;
        Loan leadingNulls;
        /// With a count, the index takes over after so many more rows.
        Loan walk;
        std::optional<std::uint64_t> rowsToWalk;
        /// It is there while it may have more candidates, or some of these are left.
        std::unique_ptr<Proposal> proposal;
        std::vector<index::Candidate> candidates;
        std::size_t nextCandidate = 0;
        std::vector<ListedKey> keys;
        std::size_t nextKey = 0;
        Loan trailingNulls;

        /// A scan that takes over leaves these out.
        std::unordered_set<std::string> givenKeys;
        /// It holds while the connection has made no more changes than so many.
        Proposal::Trust trust = Proposal::Trust::None;
        int changes = 0;
        /// They fetch a row by its key, without and with its document.
        std::array<Loan, 2> fetches;

        /// The present row is that of a statement, or else has a key or only a number. `row` is
        /// null in the last two cases, and `number` is zero in all but the last.
        const Statement* row = nullptr;
        std::optional<RowKey> key;
        index::RowNumber number = 0;
    };

    /// A join may look for a number among text keys once for each outer row. The matches of one
    /// query are then found only once, as long as the connection makes no more changes.
    struct NumberedKeys {
        std::uint64_t query = 0;
        int changes = 0;
        std::optional<std::multimap<double, RowKey>> keys;
    };

    void readToEnd() override;

    void choose();
    void chooseFor(double number);
    [[nodiscard]] bool propose();
    void beginWalk(std::optional<std::uint64_t> rowsToWalk);
    bool gather(const std::optional<RowKey>& after);
    void listKeysOf(std::span<const index::Candidate> candidates);
    void listKeysEqualTo(std::span<const RowKey> values);
    void listNotedKeys();
    void addNulls(Loan& where);
    [[nodiscard]] bool hasConnectionWritten() const;
    [[nodiscard]] bool mayScan() const;

    bool advance();
    bool nextOf(Loan& rows);
    bool nextOfWalk();
    bool nextCandidate();
    bool findCandidates();
    bool moveTo(RowKey key, bool isSure);
    bool isMatch(const Statement& row);
    [[nodiscard]] RowKey keyOf(index::RowNumber number) const;
    void requireUnchangedIndex() const;
    /// Runs the work, and tells a rollback under it from damage.
    template <typename Work>
    auto reading(const Work& work) const;

    OpenIndex& open_;
    const DeclaredKey& declared_;
    KeyRequest request_;
    bool needsDocuments_ = true;
    std::optional<Connection::Lease> lease_;
    /// It is null if all rows are wanted.
    Query* query_ = nullptr;
    std::unique_ptr<Pass> pass_;
    std::optional<NumberedKeys> numbered_;
};

} // namespace simfil::sql
