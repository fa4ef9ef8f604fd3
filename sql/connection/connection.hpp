#pragma once

#include "sql/connection/call_answer.hpp"

#include <list>

namespace simfil::sql {

/// All that the extension keeps for one connection. Each function, table and lease shares in it.
///
/// A compiled query is either in one lease or in `idle_`. `leaseCount_` counts the former, and
/// `idleBytes_` is the size of the texts of the latter.
class Connection : public std::enable_shared_from_this<Connection> {
public:
    /// A query for one call site or cursor alone. It goes back to the connection's idle queries.
    class Lease {
    public:
        Lease(Connection& connection, std::string_view text, Purpose purpose = Purpose::Values)
            : connection_(connection.shared_from_this()),
              query_(connection.takeQuery(text, purpose)) {}
        Lease(const Lease&) = delete;
        Lease& operator=(const Lease&) = delete;
        ~Lease() { connection_->putBack(query_); }

        [[nodiscard]] Query& query() { return query_.front(); }

    private:
        std::shared_ptr<Connection> connection_;
        /// A list of one, so that it moves to and from the idle list without allocating.
        std::list<Query> query_;
    };

    explicit Connection(sqlite3* db);

    [[nodiscard]] sqlite3* db() const { return db_; }
    [[nodiscard]] Session& session() { return session_; }
    /// The scalar functions share it, so that several calls on one row read the document once.
    [[nodiscard]] Input& input() { return input_; }
    /// A lone query borrows the document: nobody else will want it, so it is not worth a copy.
    [[nodiscard]] Input::Lifetime inputLifetime() const {
        return leaseCount_ > 1 ? Input::Lifetime::Shared : Input::Lifetime::Borrowed;
    }
    [[nodiscard]] Workspace& workspace() { return workspace_; }

    /// The table that gave a document last, among those that compute answers ahead; or null.
    AnswerSource*& answerSource() { return answerSource_; }

    /// How many of our tables are running SQL of their own, one inside the other.
    int& tableNesting() { return tableNesting_; }

private:
    std::list<Query> takeQuery(std::string_view text, Purpose purpose);
    void putBack(std::list<Query>& query) noexcept;

    sqlite3* db_;
    Session session_;
    Input input_;
    Workspace workspace_;
    /// The most recently used comes first.
    std::list<Query> idle_;
    std::size_t idleBytes_ = 0;
    std::size_t leaseCount_ = 0;
    AnswerSource* answerSource_ = nullptr;
    int tableNesting_ = 0;
};

/// The shared input for one call that has no lease, whose end would free a large document.
class ScopedInput {
public:
    explicit ScopedInput(Connection& connection) : connection_(connection) {}
    ScopedInput(const ScopedInput&) = delete;
    ScopedInput& operator=(const ScopedInput&) = delete;
    ~ScopedInput() {
        connection_.workspace().restart(0).document = nullptr;
        connection_.input().shrink();
    }

    /// Gives false if the value is NULL or blank.
    bool load(const HostValue& value) {
        connection_.session().checkTime();
        Input& input = connection_.input();
        if (!loadDocument(input, value, Input::Lifetime::Borrowed)) return false;
        Context& context = connection_.workspace().restart(input.bytes().size());
        context.document = &input.document();
        context.documentGeometry = input.geometry();
        return true;
    }

    [[nodiscard]] Input& input() const { return connection_.input(); }
    [[nodiscard]] Context& context() const { return connection_.workspace().context; }
    [[nodiscard]] Value root() const { return input().root(context()); }

private:
    Connection& connection_;
};

} // namespace simfil::sql
