// CREATE VIRTUAL TABLE places_index USING simfil_index(places, doc);
// SELECT key, doc FROM places_index('tags.* == $1', 'oak')

#include "sql/host/schema_hold.hpp"
#include "sql/index/matching_rows.hpp"
#include "sql/index/target.hpp"
#include "sql/index/triggers.hpp"
#include "sql/index/upkeep.hpp"
#include "sql/tables/tables.hpp"

namespace simfil::sql {

namespace {

/// A table made with `USING simfil_index`.
class IndexTable final : public CreatedTable {
public:
    IndexTable(Connection& connection, const TableName& name, IndexDeclaration declaration)
        : db_(connection.db()), open_(connection, name, std::move(declaration)) {}

    Shape shape() override {
        const SchemaHold schema(db_, open_.name().schema);
        Shape plain{{"key", "doc"}};
        if (!schema.isCurrent()) return plain;
        try {
            const IndexedTable table = findTarget(open_, Guess::OnEvidence).table;
            declared_ = {table.keyAffinity, table.keyColumnCollation};
            Shape shape{{fmt::format("key {} COLLATE {}", declared_.affinity,
                                     quoteIdentifier(declared_.collation)),
                         "doc"}};
            // By another collation than its own, the key's index finds nothing.
            if (table.isKeyRowid || equalsIgnoringCase(table.keyCollation, declared_.collation)) {
                shape.key = {table.isKeyRowid, declared_.collation,
                             table.isKeyRowid ||
                                 (table.isUtf8 && RowKey::collationNamed(declared_.collation))};
            }
            return shape;
        } catch (const Error& error) {
            // Without its table, it must still be possible to drop it.
            if (error.fault() != Fault::Usage) throw;
            return plain;
        }
    }

    std::unique_ptr<Rows> open() override {
        return std::make_unique<MatchingRows>(open_, declared_);
    }

    void create() override { createIndex(open_); }

    void destroy() override {
        dropTriggers(db_, open_.name());
        open_.shadows().drop();
    }

    void rename(const std::string& name) override {
        open_.shadows().refuseLaterFormat();
        const std::optional<TriggerTarget> watched = findTriggers(db_, open_.name());
        const std::string& schema = open_.name().schema;
        dropTriggers(db_, open_.name());
        open_.shadows().rename(name);
        if (!watched) return;
        createTriggers(db_, {schema, name},
                       IndexedTable::describe(db_, {schema, watched->table}, watched->column),
                       open_.declaration().isManual);
    }

    void run(std::string_view command, sqlite3_value* key) override {
        const std::string word = asciiLower(command);
        open_.explainingDamage([&] {
            if (word == "refresh") return refreshIndex(open_, isNull(key) ? nullptr : key);
            if (word == "optimize") return optimizeIndex(open_);
            if (word == "rebuild") return rebuildIndex(open_);
            if (word == "check") return checkIndex(open_);
            fail<Fault::Usage>("an index has no command '{}'; there are 'refresh', 'optimize', "
                               "'rebuild' and 'check'",
                               excerpt(command));
        });
    }

    void check() override {
        open_.explainingDamage([&] { checkIndex(open_); });
    }

private:
    sqlite3* db_;
    OpenIndex open_;
    DeclaredKey declared_;
};

} // namespace

std::unique_ptr<CreatedTable> connectIndex(Connection& connection, const TableName& name,
                                           std::span<const char* const> arguments) {
    return std::make_unique<IndexTable>(connection, name,
                                        IndexDeclaration::parse(connection.session(), arguments));
}

int isIndexShadow(const char* suffix) { return ShadowTables::isShadow(suffix); }

} // namespace simfil::sql
