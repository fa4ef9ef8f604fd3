#pragma once

#include "eval/vm/program.hpp"

#include <chrono>

namespace simfil {

/// Records the `trace` calls of one run.
class TraceRecorder final : public Observer {
public:
    using Clock = std::chrono::steady_clock;

    /// What the `trace` calls of one name have seen.
    struct Trace {
        std::string name;
        std::size_t calls = 0;
        /// This counts the time inside the traced expression, without the work done on its values.
        Clock::duration time{};
        /// A JSON array, still without its closing bracket.
        std::string results = "[";
        std::size_t resultCount = 0;
    };

    explicit TraceRecorder(const Program& program);

    void observe(Context& context, std::size_t probe, Event event, Arguments values) override;
    /// Gives one trace per name, in the order in which the names stand in the query.
    [[nodiscard]] const std::vector<Trace>& traces() const { return traces_; }

private:
    /// One `trace` call in the query.
    struct Site {
        std::size_t trace = 0;
        Clock::time_point runningSince;
    };

    const Program& program_;
    std::vector<Trace> traces_;
    std::vector<Site> sites_;
    std::size_t recordedBytes_ = 0;
};

} // namespace simfil
