#pragma once

#include "cli/console.hpp"

#include <memory>
#include <sys/types.h>

namespace simfil::cli {

/// Lets standard input be read again, for a diagnosis or at the prompt.
class StandardInput {
public:
    /// Of a pipe, only the start is kept.
    void keepStart(Console& console);
    /// Reads a pipe to its end first.
    void keepAll();

    /// From now on, descriptor 0 gives what was kept.
    void rewind() const;
    [[nodiscard]] bool isKeptWhole() const { return !isCut_ || !*isCut_; }

private:
    /// False if it can be read again as it is.
    bool beginCopy();

    int kept_ = -1;
    off_t start_ = 0;
    std::shared_ptr<std::atomic<bool>> isCut_;
};

} // namespace simfil::cli
