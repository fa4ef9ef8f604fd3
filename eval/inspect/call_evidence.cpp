// Functions that could make nothing of their argument on any row.
#include "eval/inspect/diagnosis.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/text.hpp"

namespace simfil {
namespace {

/// Notices a function that could read none of the values that it was given.
class ReadingEvidence final : public Evidence {
public:
    ReadingEvidence(std::string_view query, const Probe& probe) : query_(query), probe_(probe) {}

    void see(Context& context, Arguments values) override {
        hasSucceeded_ = hasSucceeded_ || !values[0].isNull();
        if (hasSucceeded_ || values[1].isNull() || !example_.empty()) return;
        example_ = describeValue(values[1]);
        isNumber_ = values[1].isNumber();
        if (values[1].is(Kind::Object)) noteOrdinates(context, values[1]);
    }

    [[nodiscard]] std::optional<Finding> finding() const override {
        if (hasSucceeded_ || example_.empty()) return std::nullopt;
        const std::string_view source = probe_.left.of(query_);
        return Finding{fmt::format("{}() gave null for every {}, such as {}; {}", probe_.name,
                                   source.empty() ? "node" : "value of " + excerpt(source),
                                   example_, advice()),
                       probe_.token,
                       {}};
    }

private:
    void noteOrdinates(Context& context, const Value& object) {
        const auto firstOf = [&](std::initializer_list<std::string_view> names) {
            const auto* found = std::ranges::find_if(names, [&](std::string_view name) {
                return !memberOf(context, object, Key(name)).isNull();
            });
            return found != names.end() ? *found : "";
        };
        longitude_ = firstOf({"lon", "lng", "long", "longitude"});
        latitude_ = firstOf({"lat", "latitude"});
    }

    [[nodiscard]] std::string advice() const {
        if (probe_.meaning != Meaning::Shape) {
            return isNumber_ ? "it reads text, and Unix seconds can be compared as they are"
                   : probe_.right.of(query_).empty() ? "it reads ISO 8601, or else by a format, as "
                                                       "in time(s, '%d/%b/%Y:%H:%M:%S %z')"
                                                     : "the format must fit the whole text";
        }
        if (longitude_.empty() || latitude_.empty())
            return "it reads GeoJSON, Esri JSON, WKT and WKB; of two numbers, write point(x, y)";
        const std::string_view source = probe_.left.of(query_);
        return fmt::format("write {}{}point({}, {})", excerpt(source), source.empty() ? "" : ".",
                           longitude_, latitude_);
    }

    std::string_view query_;
    const Probe& probe_;
    bool hasSucceeded_ = false;
    bool isNumber_ = false;
    std::string example_;
    std::string_view longitude_;
    std::string_view latitude_;
};

/// Notices a function that got a whole array as one value, where its elements were meant.
class LoneValueEvidence final : public Evidence {
public:
    LoneValueEvidence(std::string_view query, const Probe& probe) : query_(query), probe_(probe) {}

    void see(Context&, Arguments values) override {
        if (!values[0].isNull()) (values[0].is(Kind::Array) ? hasMetArray_ : hasMetOther_) = true;
    }

    [[nodiscard]] std::optional<Finding> finding() const override {
        if (!hasMetArray_ || hasMetOther_) return std::nullopt;
        const std::string_view source = probe_.left.of(query_);
        const bool isLoose = std::ranges::any_of(source, isAsciiSpace);
        return Finding{
            fmt::format("{}() got the whole array {} as one value; it looks inside an "
                        "array only after plain names, so add .*",
                        probe_.name, excerpt(source)),
            probe_.token,
            withReplaced(query_, probe_.left,
                         isLoose ? fmt::format("({}).*", source) : fmt::format("{}.*", source))};
    }

private:
    std::string_view query_;
    const Probe& probe_;
    bool hasMetArray_ = false;
    bool hasMetOther_ = false;
};

} // namespace

std::unique_ptr<Evidence> makeCallEvidence(std::string_view query, const Probe& probe) {
    if (probe.role == Probe::Role::Reading) return std::make_unique<ReadingEvidence>(query, probe);
    return std::make_unique<LoneValueEvidence>(query, probe);
}

} // namespace simfil
