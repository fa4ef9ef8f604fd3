#include "cli/input_batches.hpp"

#include "eval/files/file_list.hpp"
#include "sql/host/errors.hpp"

namespace simfil::cli {

std::vector<std::string> listInput(Request& request) {
    std::vector<std::string> files;
    for (const std::string& path : request.options.files) {
        try {
            std::ranges::move(listFiles(request.session, path, request.options.choice),
                              std::back_inserter(files));
        } catch (const Error& error) {
            if (error.fault() == Fault::Interrupt) throw;
            request.report(messageOf(error));
        }
    }
    return files;
}

InputBatches::InputBatches(Request& request, std::vector<std::string> files, RecordTask task,
                           LayerTask layerTask)
    : request_(request), layerTask_(std::move(layerTask)),
      scan_(request.session, {std::move(files), request.options.reading}, std::move(task)) {}

std::unique_ptr<InputBatches> InputBatches::ofMatches(Request& request, bool needsText) {
    const std::optional<QueryText> query = request.query();
    return std::make_unique<InputBatches>(
        request, listInput(request),
        query ? matchingRecords(*query, byteFilterFor(request.session, *query))
              : RecordTask{.keepsBadRecords = false},
        LayerTask{.choice = query, .needsText = needsText});
}

const Batch* InputBatches::next() {
    if (batch_ != nullptr && batch_->failure) report(batch_->failure);
    for (;;) {
        if (isInLayer_) {
            layerBatch_.clear();
            try {
                if (request_.options.reading.records)
                    fail<Fault::Usage>(
                        "--records does not apply to a layer, whose records are its features");
                if (!layer_)
                    layer_ =
                        std::make_unique<LayerReader>(request_, layerBatch_.fileName, layerTask_);
                if (layer_->next(layerBatch_)) return batch_ = &layerBatch_;
            } catch (const std::runtime_error&) {
                layerBatch_.failure = std::current_exception();
            }
            isInLayer_ = false;
            layer_.reset();
            if (layerBatch_.failure) return batch_ = &layerBatch_;
        }
        if (nextOfFiles() == nullptr || !opensLayer(*batch_)) return batch_;
    }
}

const Batch* InputBatches::nextOfFiles() {
    const Session::TimedWork timed(request_.session);
    batch_ = scan_.next();
    if (batch_ == nullptr) {
        request_.endInput();
        return nullptr;
    }
    request_.omissions.add(*batch_);
    for (const Error& error : batch_->damage)
        report(std::make_exception_ptr(inFile(error, batch_->fileName)));
    return batch_;
}

bool InputBatches::opensLayer(const Batch& batch) {
    if (!batch.failure) return false;
    try {
        std::rethrow_exception(batch.failure);
    } catch (const Error& error) {
        isInLayer_ = error.remedy() == Remedy::OpenAsDatabase &&
                     regularFileSize(std::string(batch.fileName));
    }
    layerBatch_.file = batch.file;
    layerBatch_.fileName = batch.fileName;
    return isInLayer_;
}

void InputBatches::giveUpFile() {
    Batch blamed;
    blamed.fileName = batch_->fileName;
    if (batch_ == &layerBatch_) {
        blamed.failure = std::current_exception();
    } else {
        failBatch(blamed);
    }
    report(blamed.failure);
    scan_.skipRestOf(batch_->file);
    isInLayer_ = false;
    layer_.reset();
    batch_ = nullptr;
}

void InputBatches::report(const std::exception_ptr& failure) {
    std::string message;
    try {
        std::rethrow_exception(failure);
    } catch (const Error& error) {
        if (error.fault() == Fault::Interrupt) throw;
        message = messageOf(error);
        const bool mayBeOtherFormat =
            error.fault() == Fault::Document && error.remedy() == Remedy::None;
        if (mayBeOtherFormat && batch_->fileName == "-" && !request_.options.reading.format &&
            batch_->format != FileFormat::Yaml)
            message += "; if it is TOML, or YAML with a mistake, --format says so";
    } catch (const sql::HostError& error) {
        if (error.code() == SQLITE_INTERRUPT) throw;
        message = error.what();
    } catch (const std::runtime_error& error) {
        message = error.what();
    }
    request_.report(batch_ == &layerBatch_ ? fmt::format("{}: {}", batch_->fileName, message)
                                           : message);
}

} // namespace simfil::cli
