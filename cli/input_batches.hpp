#pragma once

#include "cli/layer_reader.hpp"
#include "eval/files/file_scan.hpp"

namespace simfil::cli {

/// Gives the files that the options name. It reports each word that names none.
std::vector<std::string> listInput(Request& request);

/// The batches of the command's input in their order, from files and from layers alike. It reports
/// what goes wrong with one file, and goes on with the next.
///
/// While `isInLayer_` is set, the batches come from `layer_`, and `scan_` waits at that file.
class InputBatches {
public:
    InputBatches(Request& request, std::vector<std::string> files, RecordTask task,
                 LayerTask layerTask);

    /// Gives the matching records as rows, or without a query all that are documents.
    static std::unique_ptr<InputBatches> ofMatches(Request& request, bool needsText);

    /// Gives null at the end. It throws only if it is interrupted. A batch's failure is reported by
    /// the call after the one that gave it.
    const Batch* next();

    /// Reports the exception being handled as an error of the latest batch's file, and leaves that
    /// file.
    void giveUpFile();

private:
    void report(const std::exception_ptr& failure);
    const Batch* nextOfFiles();
    /// Tells whether the file turned out to be a database, and is being read as one now.
    bool opensLayer(const Batch& batch);

    Request& request_;
    const LayerTask layerTask_;
    FileScan scan_;
    /// The latest batch, until its failure has been dealt with.
    const Batch* batch_ = nullptr;
    std::unique_ptr<LayerReader> layer_;
    Batch layerBatch_;
    bool isInLayer_ = false;
};

} // namespace simfil::cli
