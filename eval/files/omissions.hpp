#pragma once

#include "eval/files/batch.hpp"
#include "eval/files/record_path.hpp"

namespace simfil {

/// Adds up what the batches of a reading, in their order, have left out.
class Omissions {
public:
    /// With `skipsFailure`, a file that fails the batch counts too.
    void add(const Batch& batch, bool skipsFailure = false);

    /// After the last batch. Throws if the records were named, and no document had them.
    void finish(const std::optional<RecordPath>& records);

    /// Gives one line on what was passed over, if anything was. The advice is added if the first
    /// such line looks like one of a log.
    [[nodiscard]] std::optional<std::string> summary(std::string_view adviceOnLogs) const;

private:
    void endFile();

    std::size_t lines_ = 0;
    std::size_t files_ = 0;
    std::string firstPlace_;
    bool suggestsLog_ = false;
    /// The file in hand, and whether it is a log in which no JSON has come so far.
    std::string file_;
    bool isBareLog_ = false;
    std::string firstBareLog_;
    BranchSearch branch_;
};

} // namespace simfil
