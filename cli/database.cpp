#include "cli/database.hpp"

#include "extension/simfil.h"
#include "system/folders.hpp"

#include <fmt/format.h>
#include <sqlite3.h>

#include <algorithm>
#include <array>
#include <fstream>
#include <stdexcept>

namespace simfil::cli {
namespace {

/// More than are ever open at once.
std::array<std::atomic<sqlite3*>, 8> openHandles{};

/// SQLite opens a file's journal or log only at the first read.
int tryReading(sqlite3* db) {
    return sqlite3_exec(db, "PRAGMA schema_version", nullptr, nullptr, nullptr);
}

bool isInWalMode(const std::string& path) {
    constexpr std::streamoff placeOfReadVersion = 19;
    return std::ifstream(os::nativePath(path), std::ios::binary).seekg(placeOfReadVersion).get() ==
           2;
}

/// The path must be absolute.
std::string uriOf(std::string_view path, std::string_view options) {
    std::string uri = path.starts_with('/') ? "file://" : "file:///";
    for (const char c : os::withSlashes(std::string(path)))
        uri += c == '/' || c == ':' ? std::string(1, c)
                                    : fmt::format("%{:02x}", static_cast<unsigned char>(c));
    return uri.append("?").append(options);
}

} // namespace

Database::Database(const std::string& path) : handle_(nullptr, sqlite3_close_v2) {
    sqlite3_auto_extension(reinterpret_cast<void (*)()>(sqlite3_simfil_init));
    // A name that starts with "file:" would be taken for a URI.
    open(os::nativePath(path).has_root_path() ? path : "./" + path);
    if (const int code = tryReading(handle()); code == SQLITE_READONLY || code == SQLITE_CANTOPEN)
        reopenWithoutSharedMemory();
    listing_ = &*std::find(openHandles.begin(), openHandles.end() - 1, nullptr);
    *listing_ = handle();
}

Database::~Database() { *listing_ = nullptr; }

void Database::open(const std::string& name, const std::string& options) {
    handle_.reset();
    sqlite3* opened = nullptr;
    const int code =
        sqlite3_open_v2((options.empty() ? name : uriOf(name, options)).c_str(), &opened,
                        SQLITE_OPEN_READONLY | SQLITE_OPEN_NOMUTEX | SQLITE_OPEN_URI, nullptr);
    handle_.reset(opened);
    if (code != SQLITE_OK)
        throw std::runtime_error(fmt::format("cannot open '{}': {}", name, sqlite3_errmsg(opened)));
    sqlite3_db_config(opened, SQLITE_DBCONFIG_TRUSTED_SCHEMA, 0, nullptr);
    sqlite3_db_config(opened, SQLITE_DBCONFIG_NO_CKPT_ON_CLOSE, 1, nullptr);
}

/// In WAL mode even a reader makes a -wal and a -shm file, which a read-only folder forbids. A
/// writer would have made both, so where one is missing, the file can be read without locks.
void Database::reopenWithoutSharedMemory() {
    const std::string file = sqlite3_db_filename(handle(), "main");
    if (!isInWalMode(file)) return;
    const std::string log = file + "-wal";
    if (!std::filesystem::exists(os::nativePath(log))) return open(file, "immutable=1");
    if (!std::filesystem::exists(os::nativePath(file + "-shm"))) {
        if (std::filesystem::is_empty(os::nativePath(log))) return open(file, "immutable=1");
        // An exclusive connection indexes the log in its own memory.
        open(file, fmt::format("vfs={}-none", sqlite3_vfs_find(nullptr)->zName));
        sqlite3_exec(handle(), "PRAGMA locking_mode = EXCLUSIVE", nullptr, nullptr, nullptr);
    }
    if (tryReading(handle()) != SQLITE_OK) {
        throw std::runtime_error(fmt::format(
            "cannot read the latest changes, which are in '{}'; it and its -shm file must be "
            "readable",
            log));
    }
}

void Database::interruptAll() noexcept {
    for (sqlite3* handle : openHandles) {
        if (handle != nullptr) sqlite3_interrupt(handle);
    }
}

} // namespace simfil::cli
