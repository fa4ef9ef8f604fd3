#pragma once

#include "eval/output/feature_items.hpp"
#include "sql/geopackage/new_layer.hpp"

#include <map>

namespace simfil::sql {

/// The features of a layer that is yet to be written. Its columns are known only after the last
/// feature, so until then the rows wait in a temporary database.
class LayerDraft {
public:
    /// The layer is for `db`, whose limits it keeps to.
    LayerDraft(sqlite3* db, TableName name);

    /// It takes what `forEachFeatureIn` does.
    void add(Context& context, const Value& item);
    /// Makes the layer, and gives the number of its features. After an error, the caller rolls
    /// back.
    std::int64_t save(Session& session);

private:
    /// One property, or the features' own id, with the kinds of value that it has had.
    struct Field {
        std::string name;
        unsigned kinds = 0;
        /// The last feature that had it. A repeated member is hidden by the first.
        std::int64_t lastFeature = -1;
    };

    struct Close {
        void operator()(sqlite3* db) const { sqlite3_close(db); }
    };

    static std::unique_ptr<sqlite3, Close> openSpool();

    void addFeature(Context& context, const Value& feature, System named);
    void addShape(const Geometry& shape, System system);
    std::size_t fieldNamed(std::string_view name);
    void addCell(Context& context, std::size_t field, const Value& value);
    void requireRoomFor(std::size_t columns) const;

    [[nodiscard]] bool idsCanBeKeys() const;
    [[nodiscard]] NewLayer describe(bool hasIdColumn) const;
    void copyRows(Session& session, const NewLayer& layer, std::int32_t srsId, bool idsAreKeys);

    sqlite3* db_;
    TableName name_;
    std::unique_ptr<sqlite3, Close> spool_;
    Statement spoolRow_;
    /// The cells of the feature that is being added, packed.
    std::string cells_;
    /// The id comes first, and then the properties in the order of their appearance.
    std::vector<Field> fields_{{"id"}};
    std::map<std::string, std::size_t, std::less<>> fieldsByName_;

    std::int64_t count_ = 0;
    std::int64_t countWithShape_ = 0;
    std::int64_t countWithZ_ = 0;
    std::int64_t countWithM_ = 0;
    /// It has a bit for each GeometryType that was seen.
    unsigned shapeTypes_ = 0;
    Envelope extent_;
    SystemOfFeatures systems_;
    /// It is none once the geometries disagree, which those that count as WGS 84 may.
    System system_;
};

} // namespace simfil::sql
