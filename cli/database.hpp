#pragma once

#include <atomic>
#include <string>

struct sqlite3;

namespace simfil::cli {

/// A connection with the extension.
class Database {
public:
    /// In memory.
    Database();
    /// For reading only.
    explicit Database(const std::string& path);
    Database(const Database&) = delete;
    Database& operator=(const Database&) = delete;
    ~Database();

    [[nodiscard]] sqlite3* handle() const { return handle_; }

    /// Stops the statements of all connections. A signal handler on their thread may call it.
    static void interruptAll() noexcept;

private:
    Database(const std::string& name, int flags);

    sqlite3* handle_ = nullptr;
    std::atomic<sqlite3*>* listing_ = nullptr;
};

} // namespace simfil::cli
