#include "eval/files/file_cutter.hpp"

#include "text/utf8.hpp"

namespace simfil {
namespace {

bool isAboutTheFile(const std::exception_ptr& failure) noexcept {
    try {
        std::rethrow_exception(failure);
    } catch (const Error& error) {
        return error.fault() != Fault::Interrupt;
    } catch (...) {
        return false;
    }
}

} // namespace

FileCutter::FileCutter(const FileSet& files, std::size_t first, std::size_t end,
                       const Limits& limits, IsUnwanted isUnwanted)
    : files_(files), current_(first), end_(end), isUnwanted_(std::move(isUnwanted)),
      session_([this] { return isUnwanted_(current_); }) {
    session_.limits() = limits;
}

bool FileCutter::next(Batch& batch) noexcept {
    batch.clear();
    try {
        for (; current_ < end_; ++current_, reader_.reset()) {
            const std::string& name = files_.names[current_];
            batch.file = current_;
            batch.fileName = name;
            if (!reader_) {
                reader_.emplace(session_, files_.open(session_, name), name, files_.options,
                                [this, &name](std::int64_t offset) {
                                    return files_.reopen(session_, name, offset);
                                });
            }
            if (reader_->next(batch)) return true;
        }
        return false;
    } catch (...) {
        // A file that cannot be opened is named already.
        if (reader_) {
            failBatch(batch);
        } else {
            batch.failure = std::current_exception();
        }
        batch.isFileAtFault = isAboutTheFile(batch.failure);
        ++current_;
        reader_.reset();
        return true;
    }
}

std::unique_ptr<FileCutter> FileCutter::splitOffSmallFiles() {
    constexpr std::size_t mostFiles = 64;
    if (reader_ && !reader_->isFinished()) return nullptr;
    if (reader_) {
        ++current_;
        reader_.reset();
    }
    std::size_t end = current_;
    for (std::size_t room = 2 * files_.options.batchSize;
         end < std::min(end_, current_ + mostFiles); ++end) {
        const std::size_t size = files_.sizeOf(files_.names[end]).value_or(SIZE_MAX);
        if (size > room) break;
        room -= size;
    }
    if (end == current_) return nullptr;
    auto run = std::make_unique<FileCutter>(files_, current_, end, session_.limits(), isUnwanted_);
    current_ = end;
    return run;
}

void failBatch(Batch& batch) noexcept {
    batch.isFileAtFault = false;
    try {
        try {
            throw;
        } catch (const Error& error) {
            throw inFile(error, batch.fileName);
        }
    } catch (...) {
        batch.failure = std::current_exception();
    }
}

Error inFile(const Error& error, std::string_view name) {
    return error.within(fmt::format("cannot read '{}'", excerpt(name, name.size())));
}

} // namespace simfil
