#include "sql/connection/connection.hpp"

#include "eval/inspect/lint.hpp"
#include "parser/syntax_error.hpp"
#include "sql/host/statement_times.hpp"

namespace simfil::sql {
namespace {

constexpr std::size_t mostIdleQueries = 64;
/// This bounds the text of the idle queries; a program takes up to a hundred times as much.
constexpr std::size_t mostIdleBytes = std::size_t{256} << 10;

/// sqlite3_is_interrupted came with 3.41. In every version the tokenizer looks at the same flag,
/// and blank SQL makes no statement that a trace or an authorizer would see.
bool isInterrupted(sqlite3* db) {
    sqlite3_stmt* none = nullptr;
    const int code = sqlite3_prepare_v2(db, " ", -1, &none, nullptr);
    if (code == SQLITE_NOMEM) throw std::bad_alloc();
    return code == SQLITE_INTERRUPT;
}

/// The log cuts a line after about 200 bytes, so the query comes last.
void logFirstTrap(std::string_view query) {
    const std::vector<Finding> findings = lintFindings(query);
    if (findings.empty()) return;
    sqlite3_log(SQLITE_WARNING, "simfil: %s (column %d of %s)", findings[0].message.c_str(),
                static_cast<int>(syntax::columnOf(query, findings[0].span.begin)),
                excerpt(query).c_str());
}

} // namespace

Connection::Connection(sqlite3* db)
    : db_(db), session_([db] { return isInterrupted(db); },
                        [this, times = StatementTimes(db)](StatementTimes::Duration time) mutable {
                            return times.bill(time, session_.limits().locked != 0);
                        }),
      input_(session_, true), workspace_(session_) {}

std::list<Query> Connection::takeQuery(std::string_view text, Purpose purpose) {
    std::list<Query> taken;
    const auto found = std::ranges::find_if(idle_, [&](const Query& query) {
        return query.purpose() == purpose && query.program().source == text;
    });
    if (found == idle_.end()) {
        taken.emplace_back(session_, text, CompileOptions{.purpose = purpose});
        logFirstTrap(text);
    } else {
        taken.splice(taken.end(), idle_, found);
        idleBytes_ -= text.size();
    }
    ++leaseCount_;
    return taken;
}

void Connection::putBack(std::list<Query>& query) noexcept {
    --leaseCount_;
    input_.shrink();
    query.front().shrink();
    idleBytes_ += query.front().program().source.size();
    idle_.splice(idle_.begin(), query);
    // The newest stays whatever its size: it may be wanted for the very next row.
    while (idle_.size() > 1 && (idle_.size() > mostIdleQueries || idleBytes_ > mostIdleBytes)) {
        idleBytes_ -= idle_.back().program().source.size();
        idle_.pop_back();
    }
}

} // namespace simfil::sql
