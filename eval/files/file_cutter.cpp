#include "eval/files/file_cutter.hpp"

#include "parser/utf8.hpp"

namespace simfil {

bool FileCutter::next(Batch& batch) noexcept {
    batch.clear();
    try {
        for (; current_ < files_.size(); ++current_, reader_.reset()) {
            batch.file = current_;
            if (!reader_)
                reader_.emplace(session_, open_(session_, files_[current_]), files_[current_],
                                options_);
            if (reader_->next(batch)) return true;
        }
        return false;
    } catch (...) {
        // A file that cannot be opened is named already.
        if (reader_) {
            blame(batch);
        } else {
            batch.failure = std::current_exception();
        }
        current_ = files_.size();
        reader_.reset();
        return true;
    }
}

void FileCutter::blame(Batch& batch) const noexcept {
    try {
        try {
            throw;
        } catch (const Error& error) {
            throw error.within(
                fmt::format("cannot read '{}'", excerpt(nameOf(batch), nameOf(batch).size())));
        }
    } catch (...) {
        batch.failure = std::current_exception();
    }
}

} // namespace simfil
