#pragma once

#include "cli/console.hpp"
#include "system/file.hpp"

#include <memory>

namespace simfil::cli {

/// Lets standard input be read again, for a diagnosis or at the prompt.
class StandardInput {
public:
    /// Keeps only the start of a pipe.
    void keepStart(Console& console);
    /// Reads a pipe to its end first.
    void keepAll();

    /// From now on, standard input gives what was kept.
    void rewind() const;
    [[nodiscard]] bool isKeptWhole() const { return !kept_ || !kept_->isCut; }

private:
    /// Gives false if the input can be read again as it is.
    bool beginCopy();

    /// The kept bytes, which a thread that is never joined shares.
    struct Copy {
        os::File file;
        std::atomic<bool> isCut = false;
    };

    /// It is null until something is kept, which then begins at that offset.
    std::shared_ptr<Copy> kept_;
    std::uint64_t start_ = 0;
};

} // namespace simfil::cli
