#include "eval/index/lookup.hpp"
#include "eval/geometry/system_definition.hpp"

namespace simfil::index {

namespace {

/// Past this, looking up takes longer than most scans.
constexpr std::size_t mostRanges = 250'000;

/// Format 1 filed a geometry by its plain numbers even where these members give them another
/// meaning: a system's definition, or Esri's quantizing.
Condition misfiledByFormat1() {
    const auto member = [](const char* name) { return PathStep{PathStep::Kind::Member, name}; };
    const PathStep element{PathStep::Kind::Element, {}};
    ValueTest definition;
    for (const std::string_view keyword : definitionKeywords) definition.addPrefix(keyword);
    Condition any = Condition::never();
    for (const PathPattern& holder : {PathPattern{},
                                      {member("geometry")},
                                      {member("features"), element},
                                      {member("features"), element, member("geometry")}}) {
        const auto add = [&](const PathPattern& rest, const ValueTest& test) {
            PathPattern path = holder;
            path.insert(path.end(), rest.begin(), rest.end());
            any.parts.push_back(Condition::ofNode(std::move(path), test));
        };
        add({member("crs")}, definition);
        add({member("crs"), member("properties"), member("name")}, definition);
        add({member("spatialReference"), member("wkt")}, definition);
        add({member("transform"), member("translate")}, {ValueTest::Array});
    }
    return any;
}

Lookup inexact(Lookup lookup) {
    for (TermRange& range : lookup.ranges) range.isExact = false;
    for (std::vector<Lookup>& group : lookup.groups) {
        for (Lookup& part : group) part = inexact(std::move(part));
    }
    return lookup;
}

/// Turns a planner's condition into ranges of terms.
class Translator {
public:
    Translator(const Paths& paths, Budget& budget, bool hasRowsOfFormat1)
        : paths_(paths), budget_(budget), hasRowsOfFormat1_(hasRowsOfFormat1) {}

    [[nodiscard]] bool hasDroppedParts() const { return hasDroppedParts_; }

    std::optional<Lookup> translate(const Condition& condition) {
        switch (condition.kind) {
        case Condition::Kind::Node: return ofNode(condition);
        case Condition::Kind::Geometry: return ofBoxes(condition.boxes);
        case Condition::Kind::InSystem:
            return Lookup{{rangeOfNote(paths_.systems().at(condition.system))}};
        case Condition::Kind::Any: return ofAny(condition.parts);
        default: return ofAll(condition.parts);
        }
    }

    void addNote(Lookup& lookup, PathId path, Link link) const {
        if (const auto note = paths_.find(path, link)) lookup.ranges.push_back(rangeOfNote(*note));
    }

private:
    /// One pattern to follow through the paths, and the test at its end.
    struct Search {
        PathMatcher matcher;
        const ValueTest& test;
    };

    std::optional<Lookup> ofAny(const std::vector<Condition>& parts) {
        Lookup any;
        for (const Condition& part : parts) {
            std::optional<Lookup> own = translate(part);
            if (!own) return std::nullopt;
            any.add(std::move(*own));
        }
        return any;
    }

    std::optional<Lookup> ofAll(const std::vector<Condition>& parts) {
        std::vector<Lookup> group;
        for (const Condition& part : parts) {
            if (std::optional<Lookup> own = translate(part)) group.push_back(std::move(*own));
        }
        hasDroppedParts_ = hasDroppedParts_ || group.size() < parts.size();
        if (group.empty()) return std::nullopt;
        Lookup all;
        all.groups.push_back(std::move(group));
        return all;
    }

    std::optional<Lookup> ofBoxes(const std::vector<Envelope>& boxes) {
        Lookup lookup;
        addNote(lookup, rootPath, Link::Unboxed);
        for (const Envelope& box : boxes) {
            for (const auto& [level, cells] : paths_.cellLevels())
                addRangesOf(box, cells, level, lookup.ranges);
            if (rangeCount_ + lookup.ranges.size() > mostRanges) return std::nullopt;
        }
        rangeCount_ += lookup.ranges.size();
        if (!hasRowsOfFormat1_) return lookup;
        static const Condition misfiled = misfiledByFormat1();
        std::optional<Lookup> others = translate(misfiled);
        if (!others) return std::nullopt;
        lookup.add(std::move(*others));
        return lookup;
    }

    std::optional<Lookup> ofNode(const Condition& condition) {
        Search search{{}, condition.test};
        if (!search.matcher.add(condition.path)) return std::nullopt;
        Lookup lookup;
        visit(search, rootPath, search.matcher.atRoot(), lookup);
        if (rangeCount_ > mostRanges) return std::nullopt;
        // In format 1, a blob in an old datum had no member `crs`.
        if (hasRowsOfFormat1_ &&
            search.matcher.matchesHere(search.matcher.atMember(search.matcher.atRoot(), "crs"))) {
            for (const auto& [system, note] : paths_.systems()) {
                if (system.isInDegrees() && system.differsFromWgs84())
                    lookup.ranges.push_back(rangeOfNote(note));
            }
        }
        return lookup;
    }

    void visit(const Search& search, PathId id, const PathMatcher::State& state, Lookup& lookup) {
        if (state.none() || rangeCount_ > mostRanges) return;
        budget_.spend(16);
        const auto& [matcher, test] = search;
        const std::size_t before = lookup.ranges.size();
        addNote(lookup, id, Link::SkippedTree);
        if (matcher.matchesHere(state)) {
            addRangesOf(test, id, lookup.ranges);
            addNote(lookup, id, Link::SkippedScalar);
        }
        if ((!test.numbers.empty() || (test.kinds & ValueTest::Array) != 0) &&
            matcher.mayMatchInArrays(state))
            addNote(lookup, id, Link::SkippedNumbers);
        rangeCount_ += lookup.ranges.size() - before;
        if (!matcher.mayMatchBelow(state)) return;
        if (const auto elements = paths_.find(id, Link::Element))
            visit(search, *elements, matcher.atElement(state), lookup);
        visitMembers(search, id, state, lookup);
    }

    void visitMembers(const Search& search, PathId id, const PathMatcher::State& state,
                      Lookup& lookup) {
        const auto& members = paths_[id].members;
        const auto others = paths_.find(id, Link::OtherMembers);
        const std::vector<std::string_view> names = search.matcher.namesWanted(state);
        if (const PathMatcher::State anyName = search.matcher.atOtherMember(state); anyName.any()) {
            for (const auto& [name, child] : members) {
                if (std::ranges::find(names, name) == names.end())
                    visit(search, child, anyName, lookup);
            }
            if (others) {
                Lookup unnamed;
                visit(search, *others, anyName, unnamed);
                lookup.add(inexact(std::move(unnamed)));
            }
        }
        for (const std::string_view name : names) {
            const PathMatcher::State next = search.matcher.atMember(state, name);
            if (const auto own = members.find(name); own != members.end()) {
                visit(search, own->second, next, lookup);
            } else if (others) {
                std::string term;
                spellNameTerm(term, *others, name);
                std::vector<Lookup> both{{{rangeOfTerm(std::move(term))}}, {}};
                ++rangeCount_;
                visit(search, *others, next, both[1]);
                lookup.groups.push_back(std::move(both));
            }
        }
    }

    const Paths& paths_;
    Budget& budget_;
    bool hasRowsOfFormat1_;
    bool hasDroppedParts_ = false;
    std::size_t rangeCount_ = 0;
};

void sortRanges(Lookup& lookup) {
    std::ranges::sort(lookup.ranges, {}, &TermRange::from);
    for (std::vector<Lookup>& group : lookup.groups) std::ranges::for_each(group, sortRanges);
}

} // namespace

void Lookup::add(Lookup other) {
    std::ranges::move(other.ranges, std::back_inserter(ranges));
    std::ranges::move(other.groups, std::back_inserter(groups));
}

std::optional<Lookup> lookupFor(const Condition& condition, const Paths& paths, Budget& budget,
                                bool hasRowsOfFormat1) {
    Translator translator(paths, budget, hasRowsOfFormat1);
    std::optional<Lookup> lookup = translator.translate(condition);
    if (!lookup) return std::nullopt;
    if (!condition.isExact || translator.hasDroppedParts()) lookup = inexact(std::move(*lookup));
    translator.addNote(*lookup, rootPath, Link::Unreadable);
    sortRanges(*lookup);
    return lookup;
}

} // namespace simfil::index
