// SELECT simfil_save_layer('quakes', doc) FROM simfil_read('quakes.geojson')
#include "sql/connection/shape_argument.hpp"
#include "sql/functions/functions.hpp"
#include "sql/geopackage/layer_draft.hpp"
#include "sql/host/pending_writes.hpp"

namespace simfil::sql {
namespace {

constexpr std::string_view saveLayerName = "simfil_save_layer";

/// All groups and calls of one statement share their writes, which that statement owns.
std::shared_ptr<PendingWrites> writesOfStatement(const Call& call) {
    using Owner = std::shared_ptr<PendingWrites>;
    auto& current = call.connection.session().shared<std::weak_ptr<PendingWrites>>();
    if (Owner writes = current.lock()) {
        // This throws if they belong to another statement.
        PendingWrites::callerOf(call.connection.db(), saveLayerName);
        return writes;
    }
    Owner writes = std::make_shared<PendingWrites>(call.connection.db(), saveLayerName);
    // SQLite releases an aggregate's auxiliary data when the statement ends, after the last group.
    sqlite3_set_auxdata(call.context, 0, new Owner(writes),
                        [](void* owner) { delete static_cast<Owner*>(owner); });
    if (sqlite3_get_auxdata(call.context, 0) == nullptr) throw std::bad_alloc();
    current = writes;
    return writes;
}

/// The aggregate that writes its features as a new layer.
class SaveLayer final : public Aggregate {
public:
    explicit SaveLayer(Connection& connection) : connection_(connection) {}

    void add(const Call& call) override {
        if (!writes_) {
            if (connection_.session().limits().files == 0)
                fail<Fault::Usage>(
                    "{}() cannot write, since the limit 'files' is 0 on this connection",
                    saveLayerName);
            writes_ = writesOfStatement(call);
        }
        abandonOnError([&] {
            LayerDraft& draft = draftNamed(call.arguments[0]);
            ScopedInput document(connection_);
            draft.add(document.context(), featureArgument(document, call.arguments[1]));
        });
    }

    /// Without a row there is no name, and so no layer.
    void finish(const Result& result) override {
        if (!draft_ || writes_->isAbandoned()) return result.integer(0);
        abandonOnError([&] {
            const std::int64_t usersRowid = sqlite3_last_insert_rowid(connection_.db());
            writes_->begin();
            result.integer(draft_->save(connection_.session()));
            writes_->end();
            sqlite3_set_last_insert_rowid(connection_.db(), usersRowid);
        });
    }

private:
    void abandonOnError(const auto& work) {
        try {
            work();
        } catch (...) {
            writes_->abandon();
            throw;
        }
    }

    LayerDraft& draftNamed(sqlite3_value* argument) {
        if (sqlite3_value_type(argument) != SQLITE_TEXT)
            fail<Fault::Usage>("{}() needs the layer's name as text in its first argument",
                               saveLayerName);
        const std::string_view name = bytesOf(argument);
        if (!draft_) {
            name_ = name;
            draft_.emplace(connection_.db(), placeForLayer(connection_.db(), name));
        } else if (name != name_) {
            fail<Fault::Usage>(
                "{}() got the names '{}' and '{}' for one layer; GROUP BY the name to save several",
                saveLayerName, excerpt(name_), excerpt(name));
        }
        return *draft_;
    }

    Connection& connection_;
    /// These three are set by the first row.
    std::shared_ptr<PendingWrites> writes_;
    std::string name_;
    std::optional<LayerDraft> draft_;
};

} // namespace

std::unique_ptr<Aggregate> makeSaveLayer(Connection& connection) {
    return std::make_unique<SaveLayer>(connection);
}

} // namespace simfil::sql
