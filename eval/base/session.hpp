#pragma once

#include "eval/base/limits.hpp"

#include <functional>
#include <memory>
#include <vector>

namespace simfil {

/// What the queries of one connection share. It serves one thread at a time and outlives them all.
class Session {
public:
    explicit Session(std::function<bool()> isInterrupted = {});
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    ~Session();

    Limits& limits() { return limits_; }
    void checkInterrupt() const;
    /// The connection's one instance of a library's state, made on first use.
    template <typename State>
    State& shared() {
        static char tag = 0;
        for (const auto& [owner, state] : shared_) {
            if (owner == &tag) return *static_cast<State*>(state.get());
        }
        return *static_cast<State*>(
            shared_.emplace_back(&tag, std::make_shared<State>()).second.get());
    }

private:
    Limits limits_;
    std::function<bool()> isInterrupted_;
    std::vector<std::pair<const char*, std::shared_ptr<void>>> shared_;
};

} // namespace simfil
