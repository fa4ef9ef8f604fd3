#pragma once

#include "cli/console.hpp"
#include "cli/options.hpp"
#include "eval/files/omissions.hpp"
#include "eval/files/record_work.hpp"

namespace simfil::cli {

/// One question to the command, and what answering it may use.
class Request {
public:
    Request(const Options& given, Console& output);

    /// Gives the text with the options' arguments as its parameters.
    [[nodiscard]] QueryText queryOf(std::string text) const;
    /// Gives the options' own query, if they have one.
    [[nodiscard]] std::optional<QueryText> query() const;

    /// Says an error that does not end the work, and makes the exit code tell of it.
    void report(const std::string& message);
    /// After the last batch of the input: reports it if no document had the records that were
    /// named.
    void endInput();
    /// Silences a second reading, whose errors have been said before.
    void keepQuiet() { isQuiet_ = true; }
    [[nodiscard]] bool hasFailed() const { return hasFailed_; }

    /// Stops the work in hand. A signal handler on the main thread may call it.
    static void interrupt() noexcept;

    const Options& options;
    Console& console;
    Session session;
    Omissions omissions;

private:
    bool hasFailed_ = false;
    bool isQuiet_ = false;
};

/// An exception's message, with advice in the command's own terms.
std::string messageOf(const std::exception& error);

} // namespace simfil::cli
