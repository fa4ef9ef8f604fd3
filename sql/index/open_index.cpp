#include "sql/index/open_index.hpp"

#include <ranges>

namespace simfil::sql {

namespace {

struct OpenIndexes {
    std::vector<OpenIndex*> all;
};

} // namespace

OpenIndex::OpenIndex(Connection& connection, TableName name, IndexDeclaration declaration)
    : connection_(connection), name_(std::move(name)), declaration_(std::move(declaration)),
      shadows_(connection.db(), name_), allOpen_(connection.session().shared<OpenIndexes>().all) {
    allOpen_.push_back(this);
}

OpenIndex::~OpenIndex() { std::erase(allOpen_, this); }

OpenIndex* OpenIndex::named(Connection& connection, const TableName& name) {
    // This also makes SQLite connect to it.
    if (!hasColumn(connection.db(), name, "simfil_command")) return nullptr;
    for (OpenIndex* open : connection.session().shared<OpenIndexes>().all | std::views::reverse) {
        if (equalsIgnoringCase(open->name_.schema, name.schema) &&
            equalsIgnoringCase(open->name_.table, name.table))
            return open;
    }
    return nullptr;
}

std::string OpenIndex::rebuildAdvice() const {
    return fmt::format("rebuild it with INSERT INTO {}(simfil_command) VALUES ('rebuild')",
                       name_.schema == "main" ? quoteIdentifier(name_.table) : name_.quoted());
}

TriggerTarget OpenIndex::intendedTarget(const std::optional<TriggerTarget>& watched) const {
    TriggerTarget target{declaration_.table, declaration_.column};
    if (!watched) return target;
    // A migration renames the old one and gives its name to a new one.
    const auto has = [&](const std::string& column) {
        return hasColumn(connection_.db(), {name_.schema, target.table}, column);
    };
    if (!has(target.column) && !has(watched->column)) target.table = watched->table;
    if (!has(target.column)) target.column = watched->column;
    return target;
}

IndexedTable OpenIndex::intendedTable() const {
    const TriggerTarget target = intendedTarget(findTriggers(connection_.db(), name_));
    return IndexedTable::describe(connection_.db(), {name_.schema, target.table}, target.column);
}

void OpenIndex::checkTriggers() {
    const std::optional<TriggerTarget> watched = findTriggers(connection_.db(), name_);
    const TriggerTarget target = intendedTarget(watched);
    if (!watched || !equalsIgnoringCase(watched->table, target.table) ||
        !equalsIgnoringCase(watched->column, target.column)) {
        fail<Fault::Usage>("the index '{}' may be out of date, because its triggers no longer "
                           "watch '{}' of table '{}'; {}",
                           excerpt(name_.table, 200), excerpt(target.column, 200),
                           excerpt(target.table, 200), rebuildAdvice());
    }
    table_ = IndexedTable::describe(connection_.db(), {name_.schema, target.table}, target.column);
}

void OpenIndex::load() {
    manifest_ = shadows_.readManifest();
    if (!manifest_.isWhole) index::failDamaged("a change to it stopped midway");
    if (const int schema = shadows_.schemaGeneration(); checkedSchema_ != schema) {
        checkTriggers();
        checkedSchema_ = schema;
    }
    const auto isCurrent = [&] {
        return paths_ && paths_->size() == manifest_.pathCount &&
               paths_->checksum() == manifest_.pathChecksum;
    };
    if (isCurrent()) return;
    paths_ = std::make_unique<index::Paths>();
    shadows_.readPaths(*paths_);
    if (!isCurrent()) index::failDamaged("its paths do not match their checksum");
}

std::optional<std::string> OpenIndex::selectUnnotedKeys() {
    if (!table().isKeyRowid ||
        !StatementUse(shadows_.kept("SELECT 1 FROM {changes} WHERE key = -1"))->step())
        return std::nullopt;
    // An automatic rowid lies above all rows that have not changed since they were indexed.
    const std::string isUnnoted = fmt::format("NOT EXISTS (SELECT 1 FROM {} c WHERE c.key = +{})",
                                              shadows_.nameOf("changes"), table().keyColumn());
    return fmt::format(
        "SELECT {0} FROM {1} t WHERE {2} AND {0} > coalesce((SELECT {0} FROM {1} t WHERE {2} AND "
        "EXISTS (SELECT 1 FROM {3} r WHERE r.key = +{0}) ORDER BY 1 DESC LIMIT 1), -1e19)",
        table().keyColumn(), table().name.quoted(), isUnnoted, shadows_.nameOf("rows"));
}

void OpenIndex::startEmpty(IndexedTable table) {
    checkedSchema_.reset();
    table_ = std::move(table);
    manifest_ = {};
    paths_ = std::make_unique<index::Paths>();
}

} // namespace simfil::sql
