#pragma once

#include <optional>
#include <string>

namespace simfil {

/// Finds, among the names shown to it, the one that a name was most likely meant to be.
class NearestName {
public:
    explicit NearestName(std::string_view typed);

    /// The first of equally near names is kept.
    void consider(std::string_view name);
    /// Gives nothing if no name was near enough for a slip.
    [[nodiscard]] const std::optional<std::string>& best() const { return best_; }
    /// Gives the number of edits, after letter case and separators are set aside.
    [[nodiscard]] std::size_t distance() const { return distance_; }

private:
    std::string typed_;
    std::optional<std::string> best_;
    std::size_t distance_;
};

} // namespace simfil
