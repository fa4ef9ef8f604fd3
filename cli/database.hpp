#pragma once

#include <atomic>
#include <memory>
#include <string>

struct sqlite3;

namespace simfil::cli {

/// A connection to a file of layers. It has the extension, which stored views may call.
class Database {
public:
    /// It is opened for reading only, and its folder need not be writable.
    explicit Database(const std::string& path);
    Database(const Database&) = delete;
    Database& operator=(const Database&) = delete;
    ~Database();

    [[nodiscard]] sqlite3* handle() const { return handle_.get(); }

    /// Stops the statements of all connections. A signal handler on their thread may call it.
    static void interruptAll() noexcept;

private:
    void open(const std::string& name, const std::string& options = "");
    void reopenWithoutSharedMemory();

    std::unique_ptr<sqlite3, int (*)(sqlite3*)> handle_;
    std::atomic<sqlite3*>* listing_ = nullptr;
};

} // namespace simfil::cli
