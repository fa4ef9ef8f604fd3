#pragma once

#include "eval/base/limits.hpp"

#include <functional>
#include <memory>

namespace simfil {

class GeosContext;
class RegexEngine;

/// What the queries of one connection share. It serves one thread at a time and outlives them all.
class Session {
public:
    explicit Session(std::function<bool()> isInterrupted = {});
    Session(const Session&) = delete;
    Session& operator=(const Session&) = delete;
    ~Session();

    Limits& limits() { return limits_; }
    void checkInterrupt() const;
    GeosContext& geos();
    RegexEngine& regexEngine();

private:
    Limits limits_;
    std::function<bool()> isInterrupted_;
    std::unique_ptr<GeosContext> geos_;
    std::unique_ptr<RegexEngine> regexEngine_;
};

} // namespace simfil
