// A member that never occurred, and what did occur that may have been meant.
#include "eval/base/spelling.hpp"
#include "eval/inspect/diagnosis.hpp"
#include "eval/operations/containers.hpp"
#include "eval/operations/text.hpp"
#include "parser/words.hpp"

#include <map>

namespace simfil {
namespace {

/// These bound the search below each value that lacked the member.
constexpr std::size_t deepestSearch = 8;
constexpr std::size_t mostNodesSearched = 2000;
constexpr std::size_t mostDeeperPaths = 64;
constexpr std::size_t mostListedNames = 8;
constexpr std::size_t stepsToCompareNames = 16;

/// Notices a member that is sought but never found, and looks for what was meant.
class MemberEvidence final : public Evidence {
public:
    MemberEvidence(std::string_view query, const Probe& probe)
        : query_(query), probe_(probe), key_(probe.name), nearest_(probe.name),
          nearestBelow_(probe.name) {}

    void see(Context& context, Arguments values) override {
        if (hasOccurred_ || values[0].isNull()) return;
        const Value subject = navigable(context, values[0]);
        Value found;
        hasOccurred_ = findMember(context, subject, key_, found);
        if (hasOccurred_) return;
        if (subjectKind_.empty() || subject.is(Kind::Object)) subjectKind_ = kindName(subject);
        if (!subject.isContainer()) return;
        if (subject.is(Kind::Object)) {
            forEachEntry(context, subject, [&](const Value& key, const Value&) {
                context.budget.spend(stepsToCompareNames);
                noteSibling(key.text());
            });
        }
        if (probe_.searchesEverywhere) return;
        nodesLeft_ = mostNodesSearched;
        way_.clear();
        searchBelow(context, subject);
    }

    [[nodiscard]] std::optional<Finding> finding() const override {
        if (hasOccurred_ || subjectKind_.empty()) return std::nullopt;
        Finding finding{fmt::format("the member {} never occurred", inQuotes(excerpt(probe_.name))),
                        probe_.token,
                        {}};
        const auto propose = [&](std::string_view advice, const std::vector<Step>& steps) {
            finding.message += fmt::format("; {} {}", advice, excerpt(wholePath(steps), 200));
            finding.fix = withSteps(steps);
        };
        const auto& near = nearest_.best();
        if (near && (nearest_.distance() == 0 || deeper_.empty())) {
            propose("did you mean", {near});
            finding.message += '?';
        } else if (!deeper_.empty()) {
            propose("it lies deeper, at",
                    std::ranges::max_element(deeper_, {}, [](const auto& entry) {
                        return std::pair(entry.second, 0 - entry.first.size());
                    })->first);
        } else if (nearestBelow_.best()) {
            propose("a name like it lies deeper, at", nearBelowWay_);
        } else {
            finding.message += otherAdvice();
        }
        return finding;
    }

private:
    /// A key, or nothing for the elements of an array.
    using Step = std::optional<std::string>;

    void noteSibling(std::string_view name) {
        nearest_.consider(name);
        if (siblings_.size() <= mostListedNames &&
            std::ranges::find(siblings_, name) == siblings_.end()) {
            siblings_.emplace_back(name);
        }
    }

    void searchBelow(Context& context, const Value& container) {
        Value key;
        for (Cursor cursor = childrenOf(container); !cursor.atEnd() && nodesLeft_ > 0;) {
            --nodesLeft_;
            context.budget.spend(stepsToCompareNames);
            const Value child = takeChild(context, container, cursor, &key);
            way_.push_back(key);
            if (way_.size() > 1 && !key.isNull()) noteBelow(key.text());
            if (child.isContainer() && way_.size() < deepestSearch) searchBelow(context, child);
            way_.pop_back();
            // One long array must not keep the search from the members after it.
            if (key.isNull() && !child.isContainer()) break;
        }
    }

    void noteBelow(std::string_view name) {
        if (name == probe_.name) {
            const std::vector<Step> steps = stepsSoFar();
            if (deeper_.size() < mostDeeperPaths || deeper_.contains(steps)) ++deeper_[steps];
        } else if (deeper_.empty() && !nearest_.best()) {
            const std::size_t before = nearestBelow_.distance();
            nearestBelow_.consider(name);
            if (nearestBelow_.distance() < before) nearBelowWay_ = stepsSoFar();
        }
    }

    [[nodiscard]] std::vector<Step> stepsSoFar() const {
        std::vector<Step> steps;
        steps.reserve(way_.size());
        for (const Value& key : way_) steps.push_back(key.isNull() ? Step() : Step(key.text()));
        return steps;
    }

    [[nodiscard]] bool followsDot() const {
        return trimAsciiSpace(query_.substr(0, probe_.token.begin)).ends_with('.');
    }
    [[nodiscard]] bool isSubscript() const {
        return !followsDot() &&
               (query_[probe_.token.begin] == '"' || query_[probe_.token.begin] == '\'');
    }

    static std::string spell(const std::vector<Step>& steps, bool isAtStart) {
        std::string text;
        for (const Step& step : steps) {
            const bool isFirst = text.empty();
            text.append(isFirst ? "" : ".")
                .append(!step                  ? "*"
                        : isFirst && isAtStart ? syntax::memberAtStart(*step)
                                               : syntax::memberAfterDot(*step));
        }
        return text;
    }

    [[nodiscard]] std::string wholePath(const std::vector<Step>& steps) const {
        const std::string_view left = probe_.left.of(query_);
        return left.empty() ? spell(steps, true) : fmt::format("{}.{}", left, spell(steps, false));
    }

    [[nodiscard]] std::string withSteps(const std::vector<Step>& steps) const {
        if (!isSubscript()) return withReplaced(query_, probe_.token, spell(steps, !followsDot()));
        std::string text;
        for (const Step& step : steps) {
            text.append(text.empty() ? "" : "][").append(step ? inQuotes(*step) : "*");
        }
        return withReplaced(query_, probe_.token, text);
    }

    [[nodiscard]] std::string otherAdvice() const {
        if (probe_.name == "length" || probe_.name == "size") {
            return "; write #x for the length of x";
        }
        if (subjectKind_ != "object") {
            return fmt::format("; the values it was sought in were of type {}, not object",
                               subjectKind_);
        }
        std::string names;
        for (std::size_t i = 0; i < siblings_.size(); ++i) {
            names.append(i == 0 ? "; there are " : ", ")
                .append(i < mostListedNames ? excerpt(syntax::memberAfterDot(siblings_[i]))
                                            : "and more");
        }
        const bool mayBeText = probe_.left.of(query_).empty() && probe_.token.of(query_) != query_;
        return mayBeText ? names + "; if it is meant as text, put it in quotes" : names;
    }

    std::string_view query_;
    const Probe& probe_;
    Key key_;
    bool hasOccurred_ = false;
    /// This is empty until the member has been sought in some value.
    std::string_view subjectKind_;
    std::vector<std::string> siblings_;
    NearestName nearest_;
    NearestName nearestBelow_;
    std::vector<Step> nearBelowWay_;
    std::map<std::vector<Step>, std::size_t> deeper_;
    std::vector<Value> way_;
    std::size_t nodesLeft_ = 0;
};

} // namespace

std::unique_ptr<Evidence> makeMemberEvidence(std::string_view query, const Probe& probe) {
    return std::make_unique<MemberEvidence>(query, probe);
}

} // namespace simfil
