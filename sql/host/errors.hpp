// Where exceptions end: none may pass through SQLite's C frames.
#pragma once

#include "sql/host/advice.hpp"
#include "sql/host/api.hpp"

#include <stdexcept>

namespace simfil::sql {

/// A failed call into SQLite, which keeps its result code.
class HostError : public std::runtime_error {
public:
    HostError(int code, const char* message) : std::runtime_error(message), code_(code) {}
    [[nodiscard]] int code() const { return code_; }

private:
    int code_;
};

/// The time limit travels as an interrupt too, but only the host's own ends a transaction.
inline bool isHostsInterrupt(const Error& error) {
    return error.fault() == Fault::Interrupt && error.remedy() == Remedy::None;
}

/// Gives the result code of the exception being handled. Its message, from sqlite3_malloc, replaces
/// `*message`.
int describeCurrentException(char** message) noexcept;
/// Makes the exception being handled the function's result.
void reportCurrentException(sqlite3_context* context) noexcept;

} // namespace simfil::sql
