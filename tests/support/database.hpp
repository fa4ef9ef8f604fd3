#pragma once

#include <fmt/format.h>
#include <sqlite3.h>

#include <cstdint>
#include <memory>
#include <stdexcept>
#include <string>
#include <variant>
#include <vector>

struct Blob {
    std::string bytes;
    bool operator==(const Blob&) const = default;
};

using Cell = std::variant<std::monostate, std::int64_t, double, std::string, Blob>;
using Table = std::vector<std::vector<Cell>>;

struct SqlError : std::runtime_error {
    SqlError(int resultCode, const char* message) : std::runtime_error(message), code(resultCode) {}
    int code;
};

/// A real connection with the built library loaded.
class Database {
public:
    explicit Database(const std::string& path = ":memory:", const char* library = SIMFIL_LIBRARY) {
        sqlite3* opened = nullptr;
        const int code = sqlite3_open(path.c_str(), &opened);
        db_.reset(opened);
        check(code);
        sqlite3_enable_load_extension(opened, 1);
        if (library != nullptr) load(library);
    }

    void load(const char* library) const {
        char* message = nullptr;
        const int code = sqlite3_load_extension(handle(), library, nullptr, &message);
        const std::unique_ptr<char, void (*)(void*)> owned(message, sqlite3_free);
        if (code != SQLITE_OK) throw SqlError(code, message != nullptr ? message : "out of memory");
    }

    [[nodiscard]] sqlite3* handle() const { return db_.get(); }

    void script(const std::string& sql) const {
        check(sqlite3_exec(handle(), sql.c_str(), nullptr, nullptr, nullptr));
    }

    [[nodiscard]] Table rows(const std::string& sql,
                             const std::vector<Cell>& parameters = {}) const {
        sqlite3_stmt* statement = nullptr;
        check(sqlite3_prepare_v2(handle(), sql.c_str(), -1, &statement, nullptr));
        const std::unique_ptr<sqlite3_stmt, int (*)(sqlite3_stmt*)> owned(statement,
                                                                          sqlite3_finalize);
        int index = 0;
        for (const Cell& parameter : parameters) check(bind(statement, ++index, parameter));
        Table table;
        int code = SQLITE_OK;
        while ((code = sqlite3_step(statement)) == SQLITE_ROW) {
            auto& row = table.emplace_back();
            for (int column = 0; column < sqlite3_column_count(statement); ++column) {
                row.push_back(read(statement, column));
            }
        }
        if (code != SQLITE_DONE) check(code);
        return table;
    }

    [[nodiscard]] Cell cell(const std::string& sql,
                            const std::vector<Cell>& parameters = {}) const {
        return rows(sql, parameters).at(0).at(0);
    }
    [[nodiscard]] std::string text(const std::string& sql,
                                   const std::vector<Cell>& parameters = {}) const {
        return std::get<std::string>(cell(sql, parameters));
    }
    [[nodiscard]] std::int64_t integer(const std::string& sql,
                                       const std::vector<Cell>& parameters = {}) const {
        return std::get<std::int64_t>(cell(sql, parameters));
    }

    /// The statement's error message, or "no error".
    [[nodiscard]] std::string error(const std::string& sql,
                                    const std::vector<Cell>& parameters = {}) const {
        try {
            static_cast<void>(rows(sql, parameters));
            return "no error";
        } catch (const SqlError& failure) {
            return failure.what();
        }
    }

private:
    void check(int code) const {
        if (code != SQLITE_OK) throw SqlError(code, sqlite3_errmsg(handle()));
    }

    static int bind(sqlite3_stmt* statement, int index, const Cell& cell) {
        if (const auto* integer = std::get_if<std::int64_t>(&cell)) {
            return sqlite3_bind_int64(statement, index, *integer);
        }
        if (const auto* real = std::get_if<double>(&cell)) {
            return sqlite3_bind_double(statement, index, *real);
        }
        if (const auto* text = std::get_if<std::string>(&cell)) {
            return sqlite3_bind_text64(statement, index, text->data(), text->size(), nullptr,
                                       SQLITE_UTF8);
        }
        if (const auto* blob = std::get_if<Blob>(&cell)) {
            return sqlite3_bind_blob64(statement, index, blob->bytes.data(), blob->bytes.size(),
                                       nullptr);
        }
        return SQLITE_OK;
    }

    static Cell read(sqlite3_stmt* statement, int column) {
        const int type = sqlite3_column_type(statement, column);
        if (type == SQLITE_NULL) return {};
        if (type == SQLITE_INTEGER) return std::int64_t{sqlite3_column_int64(statement, column)};
        if (type == SQLITE_FLOAT) return sqlite3_column_double(statement, column);
        const void* data = type == SQLITE_TEXT ? sqlite3_column_text(statement, column)
                                               : sqlite3_column_blob(statement, column);
        if (data == nullptr && type == SQLITE_TEXT) throw SqlError(SQLITE_NOMEM, "out of memory");
        const std::string bytes(static_cast<const char*>(data != nullptr ? data : ""),
                                static_cast<std::size_t>(sqlite3_column_bytes(statement, column)));
        return type == SQLITE_TEXT ? Cell(bytes) : Cell(Blob{bytes});
    }

    std::unique_ptr<sqlite3, int (*)(sqlite3*)> db_{nullptr, sqlite3_close};
};

inline bool hostHasJsonb() { return sqlite3_libversion_number() >= 3'045'000; }
