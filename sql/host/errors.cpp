#include "sql/host/errors.hpp"

namespace simfil::sql {

int describeCurrentException(char** message) noexcept {
    const auto describe = [&](int code, const char* text) {
        sqlite3_free(*message);
        // The prefix is there already where the failure came through a statement of ours.
        *message = sqlite3_mprintf(
            "%s%s", std::string_view(text).starts_with("simfil: ") ? "" : "simfil: ", text);
        return *message != nullptr ? code : SQLITE_NOMEM;
    };
    try {
        throw;
    } catch (const std::bad_alloc&) {
        return SQLITE_NOMEM;
    } catch (const Error& error) {
        if (isHostsInterrupt(error)) return SQLITE_INTERRUPT;
        try {
            return describe(error.fault() == Fault::Damage ? SQLITE_CORRUPT_VTAB : SQLITE_ERROR,
                            messageOf(error).c_str());
        } catch (...) {
            return SQLITE_NOMEM;
        }
    } catch (const HostError& error) {
        return error.code() == SQLITE_NOMEM || error.code() == SQLITE_INTERRUPT
                   ? error.code()
                   : describe(error.code(), error.what());
    } catch (const std::exception& error) {
        return describe(SQLITE_ERROR, error.what());
    } catch (...) {
        return describe(SQLITE_ERROR, "an unknown failure in a library");
    }
}

void reportCurrentException(sqlite3_context* context) noexcept {
    char* message = nullptr;
    const int code = describeCurrentException(&message);
    if (code == SQLITE_NOMEM) return sqlite3_result_error_nomem(context);
    sqlite3_result_error(context, message != nullptr ? message : "interrupted", -1);
    if (code != SQLITE_ERROR) sqlite3_result_error_code(context, code);
    sqlite3_free(message);
}

} // namespace simfil::sql
