#include "eval/base/warning.hpp"
#include "extension/registration.hpp"
#include "extension/simfil.h"
#include "sql/host/errors.hpp"
#include "system/library.hpp"

#include <mutex>

SQLITE_EXTENSION_INIT1

namespace {

/// Tells whether calls can go through this host's table of functions. There is room for only one,
/// and a second copy of SQLite in the process would bring another.
bool adoptHost([[maybe_unused]] char** message, [[maybe_unused]] const sqlite3_api_routines* api) {
#ifndef SQLITE_CORE
    static std::once_flag firstLoad;
    std::call_once(firstLoad, [api] {
        sqlite3_api = api;
        // SQLite unloads an extension whose start failed, while its functions stay registered.
        simfil::os::Library::keepOwnLoaded();
    });
    if (sqlite3_api == api) return true;
    *message = api->mprintf("simfil: another copy of SQLite in this process has loaded this file; "
                            "load a copy of the file instead");
    return false;
#else
    return true;
#endif
}

int start(sqlite3* db, char** message, const sqlite3_api_routines* api) {
    if (!adoptHost(message, api)) return SQLITE_ERROR;
    if (sqlite3_libversion_number() < simfil::sql::oldestHostVersion) {
        *message = sqlite3_mprintf("simfil: needs SQLite 3.31.0 or newer, but this is %s",
                                   sqlite3_libversion());
        return SQLITE_ERROR;
    }
    simfil::offerWarningSink(
        [](const char* text) { sqlite3_log(SQLITE_WARNING, "simfil: %s", text); });
    try {
        simfil::registerAll(db);
        return SQLITE_OK;
    } catch (...) {
        return simfil::sql::describeCurrentException(message);
    }
}

int startWithOptionalMessage(sqlite3* db, char** message, const sqlite3_api_routines* api) {
    char* text = nullptr;
    const int code = start(db, &text, api);
    if (message != nullptr) {
        *message = text;
    } else {
        sqlite3_free(text);
    }
    return code;
}

} // namespace

// Neither calls the other: the loader could bind that call to another copy of this library.

extern "C" SIMFIL_EXPORTED int sqlite3_simfil_init(sqlite3* db, char** message,
                                                   const sqlite3_api_routines* api) {
    return startWithOptionalMessage(db, message, api);
}

#ifndef SQLITE_CORE
/// The name that SQLite tries first, whatever the file is called.
extern "C" SIMFIL_EXPORTED int sqlite3_extension_init(sqlite3* db, char** message,
                                                      const sqlite3_api_routines* api) {
    return startWithOptionalMessage(db, message, api);
}
#endif
