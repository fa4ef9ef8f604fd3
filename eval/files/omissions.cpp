#include "eval/files/omissions.hpp"

#include "text/utf8.hpp"

namespace simfil {
namespace {

std::string printableName(std::string_view file) { return excerpt(file, file.size()); }

std::string countOf(std::size_t count, std::string_view noun) {
    return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

} // namespace

void Omissions::add(const Batch& batch, bool skipsFailure) {
    if (batch.fileName != file_) {
        endFile();
        file_ = batch.fileName;
        isBareLog_ = batch.format == FileFormat::Log && batch.passedOver.count > 0;
    }
    isBareLog_ = isBareLog_ && !batch.holdsJson && !batch.failure;
    const bool skipsFile = skipsFailure && batch.failure;
    if (firstPlace_.empty() && batch.passedOver.count > 0) {
        firstPlace_ = fmt::format("{}:{}", printableName(file_), batch.passedOver.first);
        suggestsLog_ = batch.passedOver.suggestsLog;
    }
    if (firstPlace_.empty() && skipsFile) firstPlace_ = printableName(file_);
    lines_ += batch.passedOver.count;
    files_ += skipsFile ? 1 : 0;
    branch_.isFound = branch_.isFound || batch.branch.isFound;
    if (branch_.miss.empty() && !batch.branch.miss.empty())
        branch_.miss = fmt::format("in '{}', {}", printableName(file_), batch.branch.miss);
}

void Omissions::endFile() {
    if (std::exchange(isBareLog_, false) && firstBareLog_.empty())
        firstBareLog_ = printableName(file_);
}

void Omissions::finish(const std::optional<RecordPath>& records) {
    endFile();
    if (!records || branch_.isFound || branch_.miss.empty()) return;
    const std::string miss = std::exchange(*this, {}).branch_.miss;
    fail<Fault::Usage>("no document has records at {}; {}", excerpt(spellRecordPath(*records), 200),
                       miss);
}

std::optional<std::string> Omissions::summary(std::string_view adviceOnLogs) const {
    if (lines_ + files_ == 0) return std::nullopt;
    std::string text = lines_ > 0 ? countOf(lines_, "line") + " gave no record" : "";
    if (files_ > 0)
        text += fmt::format("{}{} could not be read to the end", lines_ > 0 ? " and " : "",
                            countOf(files_, "file"));
    text += fmt::format("{} {}", lines_ + files_ > 1 ? "; the first is" : ":", firstPlace_);
    if (!firstBareLog_.empty()) text += fmt::format("; the log {} holds no JSON", firstBareLog_);
    if (suggestsLog_) text += fmt::format("; {}", adviceOnLogs);
    return text;
}

} // namespace simfil
