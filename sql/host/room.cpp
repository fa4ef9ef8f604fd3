#include "sql/host/room.hpp"

#include "sql/host/statement.hpp"
#include "system/folders.hpp"
#include <utility>

namespace simfil::sql {

Room roomIn(sqlite3* db, const std::string& schema) {
    constexpr std::int64_t plenty = std::int64_t{1} << 50;
    const auto pragma = [&](std::string_view name) { return pragmaNumber(db, schema, name); };
    const std::optional<std::int64_t> knownPageSize = pragma("page_size");
    const std::int64_t pageSize = knownPageSize.value_or(4096);
    const auto bytesOfPages = [&](std::string_view name, std::int64_t otherwise) {
        const std::optional<std::int64_t> pages = knownPageSize ? pragma(name) : std::nullopt;
        return pages ? *pages * pageSize : otherwise;
    };
    const std::int64_t size = bytesOfPages("page_count", 0);
    std::int64_t growth = bytesOfPages("max_page_count", plenty) - size;
    if (const char* file = sqlite3_db_filename(db, schema.c_str());
        file != nullptr && *file != '\0') {
        std::error_code failure;
        const std::filesystem::space_info disk =
            std::filesystem::space(os::nativePath(file), failure);
        // A page is written to the journal too, and some of the transaction's are not written yet.
        if (!failure && disk.capacity > 0)
            growth = std::min(growth, static_cast<std::int64_t>(
                                          std::min<std::uintmax_t>(disk.available, plenty) / 4));
        if (const std::optional<std::uint64_t> largest = os::largestFileSize();
            largest && std::cmp_less(*largest, plenty))
            growth = std::min(growth, static_cast<std::int64_t>(*largest) - size);
    }
    return {std::max<std::int64_t>(growth, 0) + bytesOfPages("freelist_count", 0), pageSize};
}

} // namespace simfil::sql
