#pragma once

#include "eval/index/lookup.hpp"
#include "sql/connection/connection.hpp"
#include "sql/host/statement_pool.hpp"
#include "sql/index/declaration.hpp"
#include "sql/index/indexed_table.hpp"
#include "sql/index/shadow_tables.hpp"

namespace simfil::sql {

/// An index as one connection has it open. All that it remembers is checked against the stored
/// manifest before each use, so rollbacks and other connections need no attention.
class OpenIndex {
public:
    /// A cursor that reads the postings bit by bit, and so must hear before they change.
    class Reader {
    public:
        virtual ~Reader() = default;
        /// Afterwards it no longer reads the index's own tables.
        virtual void readToEnd() = 0;
    };

    /// What every match of a query meets, in the coordinate systems that the index has seen.
    struct Plan {
        Condition condition;
        /// There is none if it would take all rows.
        std::unique_ptr<const index::Lookup> lookup;
    };

    /// How upkeep that was stopped goes on.
    struct Backlog {
        /// So many of the first noted rows have each stopped it, and are passed over.
        std::int64_t stuckRows = 0;
        /// So many calls of the triggers do nothing.
        int pause = 0;
    };

    OpenIndex(Connection& connection, TableName name, IndexDeclaration declaration);
    OpenIndex(const OpenIndex&) = delete;
    OpenIndex& operator=(const OpenIndex&) = delete;
    ~OpenIndex();

    /// Gives null if that is no index.
    static OpenIndex* named(Connection& connection, const TableName& name);

    /// Reads the manifest and the paths, and finds the table.
    void load();
    /// The first half of that.
    void loadStored();
    /// Takes the place of `load` for a new index, or one that is rebuilt.
    void startEmpty(IndexedTable table);

    void addReader(Reader& reader) { readers_.push_back(&reader); }
    void removeReader(Reader& reader) noexcept { std::erase(readers_, &reader); }
    void letReadersFinish();

    /// Runs the work, and says of any damage which index has it and what to do.
    template <typename Work>
    [[nodiscard]] decltype(auto) explainingDamage(const Work& work) const {
        try {
            return work();
        } catch (const Error& error) {
            if (error.fault() != Fault::Damage) throw;
            fail<Fault::Damage>("the index '{}' is damaged: {}; {}", excerpt(name_.table, 200),
                                error.what(), rebuildAdvice());
        }
    }

    [[nodiscard]] Connection& connection() const { return connection_; }
    [[nodiscard]] sqlite3* db() const { return connection_.db(); }
    [[nodiscard]] const TableName& name() const { return name_; }
    [[nodiscard]] const IndexDeclaration& declaration() const { return declaration_; }
    [[nodiscard]] ShadowTables& shadows() { return shadows_; }
    /// It lends the statements whose text depends on the table.
    [[nodiscard]] StatementPool& statements() { return statements_; }
    [[nodiscard]] Backlog& backlog() { return backlog_; }

    // These need `load` or `startEmpty`.

    [[nodiscard]] const IndexedTable& table() const { return table_; }
    [[nodiscard]] index::Manifest& manifest() { return manifest_; }
    [[nodiscard]] index::Paths& paths() { return *paths_; }
    /// Tells whether the triggers keep watch. If not, nothing that is stored can be relied on.
    [[nodiscard]] bool isWatching() const { return isWatching_; }
    /// It says why not, and what to do.
    [[nodiscard]] std::string whyOutOfDate() const;
    void requireWatching() const;
    /// Whether a row can leave the table unnoticed: REPLACE deletes one for a unique index without
    /// a trigger, and another trigger can end the statement before ours has run.
    bool canLoseRowsUnnoticed();
    /// The latest is kept, so that the inner side of a join plans once.
    std::shared_ptr<const Plan> planFor(Query& query);

private:
    [[nodiscard]] std::string rebuildAdvice() const;
    [[nodiscard]] bool isCalled(const TableName& name) const;
    void findTable();

    Connection& connection_;
    TableName name_;
    IndexDeclaration declaration_;
    ShadowTables shadows_;
    StatementPool statements_;
    /// These three hold for the schema of that generation.
    IndexedTable table_;
    bool isWatching_ = false;
    std::optional<bool> canLoseRows_;
    std::optional<int> checkedSchema_;
    bool hasWarned_ = false;

    index::Manifest manifest_;
    std::unique_ptr<index::Paths> paths_;
    /// The plan is for the query with that identity, and for an index with these paths and rules.
    std::shared_ptr<const Plan> plan_;
    std::tuple<std::uint64_t, std::size_t, std::uint32_t, bool> planKey_;
    Backlog backlog_;
    std::vector<Reader*> readers_;
    std::vector<OpenIndex*>& allOpen_;
};

} // namespace simfil::sql
