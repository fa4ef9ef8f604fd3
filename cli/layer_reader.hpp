#pragma once

#include "cli/database.hpp"
#include "cli/request.hpp"
#include "eval/files/examiner.hpp"
#include "sql/geopackage/matching_features.hpp"

namespace simfil::cli {

/// What is to be done with a layer, whose R-tree and columns can choose features before they
/// become text.
struct LayerTask {
    std::optional<QueryText> choice = {};
    Purpose purpose = Purpose::Values;
    /// It is done on the features that are chosen.
    RecordTask task = {};
    /// Without this, each feature is a row without text, and the task is not done.
    bool needsText = true;
};

/// The features of one layer, as batches of records.
class LayerReader {
public:
    /// The name of the file and the task must outlast it.
    LayerReader(const Request& request, std::string_view file, const LayerTask& task);

    /// Fills the batch, or gives false at the end. What it has read before an error stays in the
    /// batch.
    bool next(Batch& batch);

private:
    const LayerTask& task_;
    Database database_;
    std::shared_ptr<sql::Connection> connection_;
    sql::MatchingFeatures features_;
    const ReadOptions options_{};
    Examiner examiner_;
    bool isFinished_ = false;
};

} // namespace simfil::cli
