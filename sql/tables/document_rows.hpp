#pragma once

#include "sql/binding/table.hpp"

namespace simfil::sql {

/// A row for each value that a query has on a document.
class DocumentRows : public Rows {
public:
    explicit DocumentRows(Connection& connection) : connection_(connection) {}

    bool next() override {
        query_->machine().renewBudget();
        return query_->next(value_);
    }

    [[nodiscard]] bool keepsArguments() const override { return true; }

protected:
    /// Gives false if the document is NULL or blank.
    bool startQuery(std::string_view text, sqlite3_value* document, SqlArguments parameters) {
        if (query_ == nullptr || query_->program().source != text) {
            query_ = nullptr;
            query_ = &lease_.emplace(connection_, text).query();
        }
        parameterCount_ = parameters.size();
        query_->bind(parameters);
        document_ = hostValueOf(document);
        const bool hasDocument =
            query_->start(query_->ownInput(), document_, Input::Lifetime::Copied);
        document_.bytes = query_->ownInput().bytes();
        return hasDocument;
    }

    [[nodiscard]] Connection& connection() const { return connection_; }
    [[nodiscard]] Query& query() const { return *query_; }
    [[nodiscard]] const Value& value() const { return value_; }
    [[nodiscard]] const HostValue& document() const { return document_; }
    [[nodiscard]] std::size_t parameterCount() const { return parameterCount_; }
    /// Gives NULL past the last parameter.
    [[nodiscard]] HostValue parameter(std::size_t index) const {
        return index < parameterCount_ ? query_->machine().parameter(index).source() : HostValue();
    }

private:
    Connection& connection_;
    std::optional<Connection::Lease> lease_;
    Query* query_ = nullptr;
    HostValue document_;
    std::size_t parameterCount_ = 0;
    Value value_;
};

} // namespace simfil::sql
