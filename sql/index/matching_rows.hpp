#pragma once

#include "sql/binding/table.hpp"
#include "sql/index/proposal.hpp"

namespace simfil::sql {

/// Statements on the indexed table that no cursor is using, by their text.
using IdleStatements = std::map<std::string, std::unique_ptr<Statement>>;

/// The rows that the index proposes and the VM then accepts, as they are now.
class MatchingRows final : public Rows {
public:
    MatchingRows(OpenIndex& open, IdleStatements& idle) : open_(open), idle_(idle) {}
    MatchingRows(const MatchingRows&) = delete;
    MatchingRows& operator=(const MatchingRows&) = delete;
    ~MatchingRows() override { putStatementBack(); }

    bool start(SqlArguments arguments) override;
    bool next() override;
    void column(int index, const Result& result) override {
        result.copy(rows_.mapped()->value(index));
    }
    void wantKey(std::optional<std::int64_t> key) override { wantedKey_ = key; }
    [[nodiscard]] std::int64_t rowid(std::int64_t position) const override;

private:
    enum class Stage : std::uint8_t { Scan, NullKeys, Keys };

    void choose(Query& query);
    void enter(Stage stage);
    void putStatementBack() noexcept;
    bool fetchNext();
    bool isMatch();

    OpenIndex& open_;
    IdleStatements& idle_;
    std::optional<Connection::Lease> lease_;
    Query* query_ = nullptr;
    std::optional<std::int64_t> wantedKey_;
    Stage stage_ = Stage::Scan;
    IdleStatements::node_type rows_;
    std::vector<RowKey> keys_;
    std::size_t nextKey_ = 0;
};

} // namespace simfil::sql
