#pragma once

#include "sql/connection/connection.hpp"
#include "sql/index/declaration.hpp"
#include "sql/index/shadow_tables.hpp"
#include "sql/index/triggers.hpp"

namespace simfil::sql {

/// An index as one connection has it open. All that it remembers is checked against the stored
/// manifest before each use, so rollbacks and other connections need no attention.
class OpenIndex {
public:
    OpenIndex(Connection& connection, TableName name, IndexDeclaration declaration);
    OpenIndex(const OpenIndex&) = delete;
    OpenIndex& operator=(const OpenIndex&) = delete;
    ~OpenIndex();

    /// Null if that is no index.
    static OpenIndex* named(Connection& connection, const TableName& name);

    /// Reads the manifest and the paths, and checks that the triggers have kept watch.
    void load();
    /// A BEFORE trigger notes -1 for a rowid that SQLite has yet to choose. If it has, this SQL
    /// gives the rows whose AFTER trigger has not run.
    std::optional<std::string> selectUnnotedKeys();
    /// For a new index, or one that is rebuilt.
    void startEmpty(IndexedTable table);
    /// The table that the index is for, whether or not it is up to date with it.
    [[nodiscard]] IndexedTable intendedTable() const;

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
    [[nodiscard]] const TableName& name() const { return name_; }
    [[nodiscard]] const IndexDeclaration& declaration() const { return declaration_; }
    [[nodiscard]] ShadowTables& shadows() { return shadows_; }
    // After `load` or `startEmpty`.
    [[nodiscard]] const IndexedTable& table() const { return table_; }
    [[nodiscard]] index::Manifest& manifest() { return manifest_; }
    [[nodiscard]] index::Paths& paths() { return *paths_; }

private:
    [[nodiscard]] std::string rebuildAdvice() const;
    /// The names of the declaration, or those that the table and its column were renamed to.
    [[nodiscard]] TriggerTarget intendedTarget(const std::optional<TriggerTarget>& watched) const;
    void checkTriggers();

    Connection& connection_;
    TableName name_;
    IndexDeclaration declaration_;
    ShadowTables shadows_;
    IndexedTable table_;
    std::optional<int> checkedSchema_;
    index::Manifest manifest_;
    std::unique_ptr<index::Paths> paths_;
    std::vector<OpenIndex*>& allOpen_;
};

} // namespace simfil::sql
