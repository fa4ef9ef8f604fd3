#include "eval/base/limits.hpp"

#include <sched.h>

#include <algorithm>

namespace simfil {

std::int64_t usableCores() {
    constexpr int mostByDefault = 8;
    cpu_set_t cores;
    return sched_getaffinity(0, sizeof cores, &cores) == 0
               ? std::clamp(CPU_COUNT(&cores), 1, mostByDefault)
               : 1;
}

} // namespace simfil
