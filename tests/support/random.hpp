#pragma once

#include <initializer_list>
#include <random>
#include <string>

/// The same choices for a seed on every platform, which the standard distributions do not promise.
class Random {
public:
    explicit Random(unsigned seed) : engine_(seed) {}

    std::size_t below(std::size_t bound) { return engine_() % bound; }
    bool oneIn(std::size_t odds) { return below(odds) == 0; }
    std::string pick(std::initializer_list<const char*> choices) {
        return choices.begin()[below(choices.size())];
    }

    std::string pickOf(std::initializer_list<std::string> choices) {
        return choices.begin()[below(choices.size())];
    }

private:
    std::mt19937 engine_;
};
