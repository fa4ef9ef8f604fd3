#pragma once

#include "sql/host/statement.hpp"

#include <map>

namespace simfil::sql {

/// Statements that nobody is using, by their text. Several cursors may need the same at once.
class StatementPool {
    using Idle = std::map<std::string, Statement>;

public:
    /// A statement for one user, which goes back reset. The pool must outlast it.
    class Loan {
    public:
        Loan() = default;
        Loan(StatementPool& pool, const std::string& sql)
            : pool_(&pool), node_(pool.idle_.extract(sql)) {
            if (node_.empty())
                node_ = pool.idle_.extract(pool.idle_.try_emplace(sql, pool.db_, sql).first);
        }
        Loan(Loan&&) = default;
        Loan& operator=(Loan other) noexcept {
            std::swap(pool_, other.pool_);
            node_.swap(other.node_);
            return *this;
        }
        ~Loan() {
            if (node_.empty()) return;
            node_.mapped().reset();
            if (pool_->idle_.size() == mostIdle) pool_->idle_.clear();
            pool_->idle_.insert(std::move(node_));
        }

        explicit operator bool() const { return !node_.empty(); }
        Statement& operator*() const { return node_.mapped(); }
        Statement* operator->() const { return &node_.mapped(); }

    private:
        StatementPool* pool_ = nullptr;
        Idle::node_type node_;
    };

    explicit StatementPool(sqlite3* db) : db_(db) {}

    Loan lend(const std::string& sql) { return {*this, sql}; }

private:
    static constexpr std::size_t mostIdle = 48;

    sqlite3* db_;
    Idle idle_;
};

} // namespace simfil::sql
