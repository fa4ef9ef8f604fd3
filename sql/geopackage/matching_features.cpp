#include "sql/geopackage/matching_features.hpp"

#include <unordered_set>

namespace simfil::sql {

LayerPlan::LayerPlan(const Layer& layer, Query& query) {
    const Condition condition = query.plan({&layer.system, 1});
    boxes = searchBoxesOf(condition);
    tests = ColumnTests(layer, condition);
}

MatchingFeatures::MatchingFeatures(Connection& connection, Layer layer)
    : connection_(connection), layer_(std::move(layer)), cursor_(connection.db(), layer_),
      feature_(connection.session(), layer_, cursor_) {}

void MatchingFeatures::ask(SqlArguments query, Use use) {
    plan_.reset();
    const bool isSame =
        query.empty() ? !lease_ : lease_ && lease_->query().program().source == bytesOf(query[0]);
    if (!isSame) {
        use_.reset();
        lease_.reset();
        if (!query.empty())
            lease_ = std::make_unique<Connection::Lease>(connection_, bytesOf(query[0]));
    }
    if (use != use_) expectColumns(use);
    if (lease_) lease_->query().bind(query.subspan(1));
}

void MatchingFeatures::askAsFile(const std::optional<QueryText>& query, Purpose purpose, Use use,
                                 std::string_view file) {
    plan_.reset();
    lease_ =
        query ? std::make_unique<Connection::Lease>(connection_, query->text, purpose) : nullptr;
    for (std::size_t i = 0; query && i < query->parameters.size(); ++i)
        lease_->query().bindOne(i, query->parameters[i]);
    origin_ = RecordOrigin{.file = file, .format = nameOf(FileFormat::Layer)};
    expectColumns(use);
}

/// Guesses from the names in the query; a wrong guess only costs time.
void MatchingFeatures::expectColumns(Use use) {
    std::vector<bool> columns(layer_.properties.size() + 1, use == Use::Everything && !lease_);
    columns.back() = columns.back() || use == Use::Geometry;
    if (lease_) {
        const Program& program = lease_->query().program();
        std::unordered_set<std::string_view> named;
        for (const Key& key : program.keys) named.insert(key.text);
        for (std::size_t i = 0; i < layer_.properties.size(); ++i)
            columns[i] = named.contains(layer_.properties[i].name);
        columns.back() =
            columns.back() || named.contains("geometry") ||
            std::ranges::count(program.primitives, Meaning::Shape, &Primitive::meaning) > 0;
    }
    cursor_.expect(columns);
    use_ = use;
}

const LayerPlan& MatchingFeatures::plan() {
    if (!plan_) plan_ = lease_ ? LayerPlan(layer_, lease_->query()) : LayerPlan();
    return *plan_;
}

void MatchingFeatures::start() {
    const auto& [boxes, tests] = plan();
    if (boxes && !layer_.rtreeNodes.empty()) return cursor_.scan(cursor_.idsMeeting(*boxes), tests);
    cursor_.scan(tests);
}

void MatchingFeatures::startAmong(LayerCursor::Ids ids) {
    // Planning would take longer than testing one row.
    const ColumnTests none;
    const ColumnTests& tests = ids.size() > 1 ? plan().tests : none;
    cursor_.scan(std::move(ids), tests);
}

bool MatchingFeatures::next() {
    while (cursor_.next()) {
        if (!lease_) {
            connection_.session().checkTime();
            feature_.moveOn();
            return true;
        }
        Query& query = lease_->query();
        feature_.moveOn(&query.machine().context().budget);
        try {
            Document& document = feature_.document();
            if (origin_) {
                origin_->line = id();
                document.setOrigins({&*origin_, 1});
            }
            query.machine().start(document, 0);
            if (query.hasTrueValue()) return true;
        } catch (const Error& error) {
            throw feature_.blamed(error);
        }
    }
    return false;
}

MatchingFeatures& NamedLayer::open(std::string_view name) {
    if (!features_ || name != name_) {
        features_.reset();
        name_ = name;
        features_ =
            std::make_unique<MatchingFeatures>(connection_, requireLayer(connection_.db(), name));
    }
    return *features_;
}

} // namespace simfil::sql
