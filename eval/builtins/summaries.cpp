#include "eval/builtins/foldings.hpp"
#include "eval/builtins/folds.hpp"
#include "eval/builtins/registry.hpp"

namespace simfil {

std::span<const Builtin> summaryBuiltins() {
    using enum Notation;
    static constexpr auto table = std::to_array<Builtin>({
        {"top",
         Function,
         takes(2, 3),
         lowerByFolding,
         "top(values, n[, key])",
         "The n greatest in the order of sort, greatest first; equal ones in their order.",
         "top(arr('bus', 'ferry', 'tram'), 2, #_)",
         {.firstPerValueArgument = 2,
          .intake = Intake::Picks,
          .yieldsSeveral = true,
          .folding = &topFolding}},
        {"tally",
         Function,
         takes(1),
         lowerByFolding,
         "tally(values)",
         "An object {value, count} for each distinct value, the most frequent first.",
         "tally(arr('bus', 'car', 'car'))",
         {.intake = Intake::Gathers, .yieldsSeveral = true, .folding = &tallyFolding}},
        {"quantile",
         Function,
         takes(2),
         lowerByFolding,
         "quantile(values, p)",
         "The float below which the share p of the numbers lies, interpolated; 0.5 gives the "
         "median.",
         "quantile(arr(1, 2, 3, 4), 0.5)",
         {.intake = Intake::Gathers, .folding = &quantileFolding}},
    });
    return table;
}

} // namespace simfil
