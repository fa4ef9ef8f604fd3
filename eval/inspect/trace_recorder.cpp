#include "eval/inspect/trace_recorder.hpp"

#include "eval/operations/json_writer.hpp"

#include <map>
#include <numeric>

namespace simfil {

TraceRecorder::TraceRecorder(const Program& program)
    : program_(program), sites_(program.probes.size()) {
    std::vector<std::size_t> inQueryOrder(program.probes.size());
    std::iota(inQueryOrder.begin(), inQueryOrder.end(), 0);
    std::ranges::sort(inQueryOrder, {},
                      [&](std::size_t probe) { return program.probes[probe].token.begin; });
    std::map<std::string_view, std::size_t> traceNamed;
    for (const std::size_t probe : inQueryOrder) {
        const auto [entry, isNew] = traceNamed.emplace(program.probes[probe].name, traces_.size());
        if (isNew) traces_.push_back({program.probes[probe].name});
        sites_[probe].trace = entry->second;
    }
}

void TraceRecorder::observe(Context& context, std::size_t probe, Event event, Arguments values) {
    constexpr std::size_t stepsToReadClock = 8;
    context.budget.spend(stepsToReadClock);
    Site& site = sites_[probe];
    Trace& trace = traces_[site.trace];
    if (event == Event::Entered) ++trace.calls;
    if (event == Event::Entered || event == Event::Resumed) {
        site.runningSince = Clock::now();
        return;
    }
    trace.time += Clock::now() - site.runningSince;
    if (event != Event::Values || trace.resultCount >= program_.probes[probe].limit) return;
    if (trace.resultCount++ > 0) trace.results += ',';
    const std::size_t before = trace.results.size();
    appendJson(context, trace.results, values[0]);
    recordedBytes_ += trace.results.size() - before;
    context.arena.checkRoomFor(recordedBytes_);
}

} // namespace simfil
