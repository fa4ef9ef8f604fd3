#include "sql/index/open_index.hpp"
#include "eval/base/warning.hpp"
#include "sql/index/target.hpp"

#include <ranges>

namespace simfil::sql {

namespace {

/// The indexes that one connection has open.
struct OpenIndexes {
    std::vector<OpenIndex*> all;
};

} // namespace

OpenIndex::OpenIndex(Connection& connection, TableName name, IndexDeclaration declaration)
    : connection_(connection), name_(std::move(name)), declaration_(std::move(declaration)),
      shadows_(connection.db(), name_), statements_(connection.db()),
      allOpen_(connection.session().shared<OpenIndexes>().all) {
    allOpen_.push_back(this);
}

OpenIndex::~OpenIndex() { std::erase(allOpen_, this); }

OpenIndex* OpenIndex::named(Connection& connection, const TableName& name) {
    const std::string schema = quoteIdentifier(name.schema);
    const bool isIndex =
        Statement(connection.db(),
                  "SELECT 1 FROM " + schema +
                      ".sqlite_master WHERE name = ? COLLATE NOCASE AND rootpage = 0",
                  {name.table})
            .step() &&
        // This also makes SQLite connect to it.
        Statement::ifItCompiles(connection.db(),
                                "SELECT i.simfil_command FROM " + name.quoted() + " i");
    if (!isIndex) return nullptr;
    for (OpenIndex* open : connection.session().shared<OpenIndexes>().all | std::views::reverse) {
        if (open->isCalled(name)) return open;
    }
    return nullptr;
}

bool OpenIndex::isCalled(const TableName& name) const {
    return equalsIgnoringCase(name_.schema, name.schema) &&
           equalsIgnoringCase(name_.table, name.table);
}

std::string OpenIndex::rebuildAdvice() const {
    return fmt::format("rebuild it with INSERT INTO {}(simfil_command) VALUES ('rebuild')",
                       name_.schema == "main" ? quoteIdentifier(name_.table) : name_.quoted());
}

std::string OpenIndex::whyOutOfDate() const {
    return fmt::format(
        "the index '{}' is out of date, since its triggers no longer watch '{}' of table '{}'; {}",
        excerpt(name_.table, 200), excerpt(table_.column, 200), excerpt(table_.name.table, 200),
        rebuildAdvice());
}

void OpenIndex::requireWatching() const {
    if (!isWatching_) throw Error(Fault::Usage, whyOutOfDate());
}

bool OpenIndex::canLoseRowsUnnoticed() {
    // A key that is equal by its collation takes a row's place too.
    if (!equalsIgnoringCase(table_.keyCollation, "BINARY")) return true;
    if (canLoseRows_) return *canLoseRows_;
    const auto causes = statements_.lend(fmt::format(
        R"sql(SELECT 1 FROM {}.sqlite_master WHERE tbl_name = ? COLLATE NOCASE AND CASE type
                WHEN 'index' THEN coalesce(instr(sql, 'CREATE UNIQUE') = 1, 1)
                WHEN 'trigger' THEN instr(sql, '_changes" SELECT') = 0 END)sql",
        quoteIdentifier(table_.name.schema)));
    causes->bindText(1, table_.name.table);
    return canLoseRows_.emplace(causes->step());
}

void OpenIndex::findTable() {
    canLoseRows_.reset();
    const Target target = findTarget(*this, Guess::OnEvidence);
    table_ = target.table;
    isWatching_ = target.isWatched;
    // The log cuts a line after about 200 bytes.
    if (!isWatching_ && !hasWarned_)
        warn(fmt::format(
            "the index '{}' needs a 'rebuild': its triggers are lost, so queries scan the table",
            excerpt(name_.table)));
    hasWarned_ = !isWatching_;
}

void OpenIndex::loadStored() {
    manifest_ = shadows_.readManifest();
    if (!manifest_.isWhole) index::failDamaged("a change to it stopped midway");
    const auto isCurrent = [&] {
        return paths_ && paths_->size() == manifest_.pathCount &&
               paths_->checksum() == manifest_.pathChecksum;
    };
    if (isCurrent()) return;
    paths_ = std::make_unique<index::Paths>();
    shadows_.readPaths(*paths_);
    if (!isCurrent()) index::failDamaged("its paths do not match their checksum");
}

void OpenIndex::load() {
    loadStored();
    if (const int schema = shadows_.schemaGeneration(); checkedSchema_ != schema) {
        findTable();
        checkedSchema_ = schema;
    }
}

void OpenIndex::startEmpty(IndexedTable table) {
    checkedSchema_.reset();
    canLoseRows_.reset();
    table_ = std::move(table);
    isWatching_ = true;
    manifest_ = {};
    paths_ = std::make_unique<index::Paths>();
    backlog_ = {};
}

void OpenIndex::letReadersFinish() {
    // A change of the schema makes SQLite connect anew, while older statements run on.
    for (const OpenIndex* open : allOpen_) {
        if (!open->isCalled(name_)) continue;
        for (Reader* reader : open->readers_) reader->readToEnd();
    }
}

std::shared_ptr<const OpenIndex::Plan> OpenIndex::planFor(Query& query) {
    const std::tuple key(query.identity(), paths_->size(), paths_->checksum(),
                         manifest_.hasRowsOfFormat1());
    if (plan_ && key == planKey_) return plan_;
    std::vector<System> systems(1);
    for (const auto& [system, note] : paths_->systems()) systems.push_back(system);
    Plan plan{query.plan(systems), {}};
    Budget budget(connection_.session());
    budget.lift();
    if (auto lookup =
            index::lookupFor(plan.condition, *paths_, budget, manifest_.hasRowsOfFormat1()))
        plan.lookup = std::make_unique<const index::Lookup>(std::move(*lookup));
    plan_ = std::make_shared<const Plan>(std::move(plan));
    planKey_ = key;
    return plan_;
}

} // namespace simfil::sql
