#pragma once

#include <atomic>
#include <string>

struct sqlite3;

namespace simfil::cli {

/// A connection to a file of layers. It has the extension, which stored views may call.
class Database {
public:
    /// For reading only.
    explicit Database(const std::string& path);
    Database(const Database&) = delete;
    Database& operator=(const Database&) = delete;
    ~Database();

    [[nodiscard]] sqlite3* handle() const { return handle_; }

    /// Stops the statements of all connections. A signal handler on their thread may call it.
    static void interruptAll() noexcept;

private:
    sqlite3* handle_ = nullptr;
    std::atomic<sqlite3*>* listing_ = nullptr;
};

} // namespace simfil::cli
