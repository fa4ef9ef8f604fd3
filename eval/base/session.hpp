#pragma once

#include "eval/base/limits.hpp"

#include <chrono>
#include <functional>
#include <memory>
#include <vector>

namespace simfil {

/// What the queries of one connection share. It serves one thread at a time and outlives them all.
class Session {
public:
    using Clock = std::chrono::steady_clock;
    /// Adds the time to that of the host's running statement, and gives the sum. It must not throw.
    using StatementBill = std::function<Clock::duration(Clock::duration)>;

    /// Runs the clock of the time limit. Work inside other work shares the outer one's time.
    class TimedWork {
    public:
        explicit TimedWork(Session& session) {
            if ((session.limits_.milliseconds | session.limits_.statementMilliseconds) == 0 ||
                session.start_) [[likely]]
                return;
            session_ = &session;
            session.start_ = Clock::now();
        }
        TimedWork(const TimedWork&) = delete;
        TimedWork& operator=(const TimedWork&) = delete;
        ~TimedWork() {
            if (session_ != nullptr) session_->endTimedWork();
        }

    private:
        Session* session_ = nullptr;
    };

    explicit Session(std::function<bool()> isInterrupted = {}, StatementBill bill = {});
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    ~Session();

    Limits& limits() { return limits_; }
    [[nodiscard]] const Limits& limits() const { return limits_; }
    /// It checks the time too.
    void checkInterrupt() const;
    /// This is cheap enough for every row.
    void checkTime() const {
        if (start_) [[unlikely]]
            checkClock();
    }
    /// Throws if the running statement has had its time already.
    void checkStatementTime() const {
        if (limits_.statementMilliseconds != 0) [[unlikely]]
            checkStatementClock({});
    }
    /// The connection's one instance of a library's state, made on first use.
    template <typename State>
    State& shared() {
        static char tag = 0;
        for (const auto& [owner, state] : shared_) {
            if (owner == &tag) return *static_cast<State*>(state.get());
        }
        std::shared_ptr<State> made;
        if constexpr (std::is_default_constructible_v<State>) {
            made = std::make_shared<State>();
        } else {
            made = std::make_shared<State>(*this);
        }
        return *static_cast<State*>(shared_.emplace_back(&tag, std::move(made)).second.get());
    }

private:
    void checkClock() const;
    void checkStatementClock(Clock::duration inThisWork) const;
    void endTimedWork() noexcept;

    Limits limits_;
    std::optional<Clock::time_point> start_;
    std::function<bool()> isInterrupted_;
    StatementBill bill_;
    /// Finding the running statement takes microseconds, so short calls are billed together. The
    /// sum is the one that the last bill gave, and may be that of an earlier statement.
    Clock::duration unbilled_{};
    mutable Clock::duration billed_{};
    std::vector<std::pair<const char*, std::shared_ptr<void>>> shared_;
};

} // namespace simfil
