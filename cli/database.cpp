#include "cli/database.hpp"

#include "extension/simfil.h"

#include <sqlite3.h>

#include <algorithm>
#include <array>
#include <stdexcept>

namespace simfil::cli {
namespace {

/// More than are ever open at once.
std::array<std::atomic<sqlite3*>, 8> openHandles{};

} // namespace

Database::Database(const std::string& path) {
    // A name that starts with "file:" would be taken for a URI.
    const std::string name = path.starts_with('/') ? path : "./" + path;
    sqlite3_auto_extension(reinterpret_cast<void (*)()>(sqlite3_simfil_init));
    if (sqlite3_open_v2(name.c_str(), &handle_, SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX,
                        nullptr) != SQLITE_OK) {
        const std::string cause = sqlite3_errmsg(handle_);
        sqlite3_close(handle_);
        throw std::runtime_error("cannot open '" + name + "': " + cause);
    }
    sqlite3_db_config(handle_, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
    listing_ = &*std::find(openHandles.begin(), openHandles.end() - 1, nullptr);
    *listing_ = handle_;
}

Database::~Database() {
    *listing_ = nullptr;
    sqlite3_close_v2(handle_);
}

void Database::interruptAll() noexcept {
    for (sqlite3* handle : openHandles) {
        if (handle != nullptr) sqlite3_interrupt(handle);
    }
}

} // namespace simfil::cli
