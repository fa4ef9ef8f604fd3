#include "eval/index/term_extractor.hpp"

#include "eval/operations/containers.hpp"
#include "eval/operations/shape_context.hpp"
#include "eval/operations/shape_reader.hpp"

namespace simfil::index {

namespace {

constexpr auto geometryMembers = std::to_array<std::string_view>(
    {"geometry", "coordinates", "geometries", "features", "x", "y", "points", "paths", "rings"});

/// Looks no deeper than a multipolygon's coordinates go.
bool holdsOnlyNumbers(Context& context, const Value& array, int depth = 4) {
    if (double x = 0, y = 0; array.document().readPlainPosition(array.node(), x, y)) return true;
    for (Cursor cursor = childrenOf(array); !cursor.atEnd();) {
        context.budget.spend(1);
        const Value item = takeChild(context, array, cursor);
        if (!item.isNumber() &&
            (!item.is(Kind::Array) || depth <= 1 || !holdsOnlyNumbers(context, item, depth - 1)))
            return false;
    }
    return true;
}

} // namespace

TermExtractor::TermExtractor(const Session& host, const Selection& selection)
    : host_(host), session_([&host] {
          host.checkInterrupt();
          return false;
      }),
      selection_(selection), hasOptions_(!selection.only.isEmpty() || !selection.except.isEmpty()),
      input_(session_, true), workspace_(session_) {}

void TermExtractor::extract(const HostValue& document, Paths& paths) {
    host_.checkTime();
    paths_ = &paths;
    terms_.clear();
    hasNewKindOfNote_ = false;
    valueCount_ = 0;
    try {
        if (!loadDocument(input_, document, Input::Lifetime::Borrowed)) return;
        Context& context = workspace_.restart(input_.bytes().size());
        context.document = &input_.document();
        context.documentGeometry = input_.geometry();
        const Value root = input_.root(context);
        Choice choice{selection_.only.atRoot(), selection_.except.atRoot(),
                      selection_.only.isEmpty()};
        choice.isInsideOnly = choice.isInsideOnly || selection_.only.matchesHere(choice.only);
        visit(rootPath, root, choice, false);
        addBox(root, choice);
    } catch (const Error& error) {
        if (error.fault() == Fault::Interrupt) throw;
        terms_.clear();
        addNote(rootPath, Link::Unreadable);
    }
}

bool TermExtractor::differsFromFormat1() const {
    const Geometry* blob = input_.geometry();
    const bool hasGainedLabel =
        blob != nullptr && blob->system.isInDegrees() && blob->system.differsFromWgs84();
    return hasNewKindOfNote_ || hasGainedLabel ||
           input_.bytes().find(transformKey.text) != std::string_view::npos;
}

void TermExtractor::addTerm() {
    appendVarint(terms_, term_.size());
    terms_ += term_;
}

bool TermExtractor::isRepeated(PathId member, std::uint64_t object) {
    if (member >= latestHolders_.size()) latestHolders_.resize(paths_->size());
    return (*paths_)[member].link == Link::Member &&
           std::exchange(latestHolders_[member], object) == object;
}

TermExtractor::Choice TermExtractor::choiceAt(const Choice& parent, const Value& key) const {
    const auto advance = [&](const PathMatcher& matcher, const PathMatcher::State& state) {
        return key.isNull() ? matcher.atElement(state) : matcher.atMember(state, key.text());
    };
    const PathMatcher::State only = advance(selection_.only, parent.only);
    return {only, advance(selection_.except, parent.except),
            parent.isInsideOnly || selection_.only.matchesHere(only)};
}

bool TermExtractor::isLeftOut(const Choice& choice, const Value& value) const {
    return selection_.except.matchesHere(choice.except) ||
           (!choice.isInsideOnly &&
            !(value.isContainer() && selection_.only.mayMatchBelow(choice.only)));
}

void TermExtractor::addNote(PathId path, Link link) {
    hasNewKindOfNote_ = hasNewKindOfNote_ || link == Link::Unreadable || link == Link::Unboxed;
    spellNoteTerm(term_, paths_->note(path, link));
    addTerm();
}

std::optional<PathId> TermExtractor::pathOfChild(PathId parent, const Value& key) {
    if (key.isNull()) return paths_->child(parent, Link::Element);
    if (const auto own = paths_->member(parent, key.text())) return own;
    const auto shared = paths_->child(parent, Link::OtherMembers);
    if (!shared) return std::nullopt;
    hasNewKindOfNote_ = hasNewKindOfNote_ || *shared >= Paths::mostPaths;
    spellNameTerm(term_, *shared, key.text());
    addTerm();
    return shared;
}

void TermExtractor::visit(PathId path, const Value& value, const Choice& choice,
                          bool isCoordinates) {
    if (hasOptions_ && isLeftOut(choice, value))
        return addNote(path, value.isContainer() ? Link::SkippedTree : Link::SkippedScalar);
    spellValueTerm(term_, path, value);
    addTerm();
    if (!value.isContainer()) return;
    Context& context = workspace_.context;
    if (isCoordinates && value.is(Kind::Array) && holdsOnlyNumbers(context, value))
        return addNote(path, Link::SkippedNumbers);

    const std::uint64_t container = ++containerCount_;
    const Arena::Mark mark = context.arena.mark();
    for (Cursor cursor = childrenOf(value); !cursor.atEnd(); context.arena.rewind(mark)) {
        if (++valueCount_ > mostValues) return addNote(path, Link::SkippedTree);
        context.budget.spend(8);
        Value key;
        const Value child = takeChild(context, value, cursor, &key);
        const auto next = pathOfChild(path, key);
        if (next && isRepeated(*next, container)) {
            // A name reaches only the first such member, so a term of this one would prove nothing.
            hasNewKindOfNote_ = true;
            addNote(*next, Link::SkippedTree);
        } else if (next) {
            // Without a type beside them they are plain data.
            const bool holdsCoordinates = !key.isNull() && key.text() == "coordinates" &&
                                          typeWithGeoJsonName(geoJsonTypeOf(context, value));
            visit(*next, child, hasOptions_ ? choiceAt(choice, key) : choice, holdsCoordinates);
        } else {
            addNote(path, Link::SkippedTree);
        }
    }
}

void TermExtractor::addBox(const Value& root, const Choice& choice) {
    Context& context = workspace_.context;
    if (!root.is(Kind::Object) && !root.is(Kind::String)) return;
    const auto isOutOfIndex = [&](std::string_view name) {
        const Value member = memberOf(context, root, Key(name));
        return !member.isNull() && isLeftOut(choiceAt(choice, Value::ofString(name)), member);
    };
    if (hasOptions_ &&
        (isLeftOut(choice, root) || std::ranges::any_of(geometryMembers, isOutOfIndex)))
        return addNote(rootPath, Link::Unboxed);

    Envelope box;
    std::optional<System> system;
    try {
        const Value member = geoJsonTypeOf(context, root) == "Feature"
                                 ? Value()
                                 : memberOf(context, root, Key("geometry"));
        for (const Value& source : {root, member}) {
            const Geometry* geometry = source.isNull() ? nullptr : readShape(context, source);
            if (geometry == nullptr) continue;
            const System own = geometry->system.isNone() ? System() : geometry->system;
            if (system && *system != own) return addNote(rootPath, Link::Unboxed);
            system = own;
            box.include(geometry->envelope);
        }
    } catch (const Error& error) {
        if (error.fault() == Fault::Interrupt) throw;
        return addNote(rootPath, Link::Unboxed);
    }
    if (!system) return;
    if (!system->isNone()) {
        const std::optional<PathId> note = paths_->system(*system);
        if (!note) return addNote(rootPath, Link::Unboxed);
        spellNoteTerm(term_, *note);
        addTerm();
    }
    const std::optional<Cell> cell = cellOf(box);
    if (!cell) return addNote(rootPath, Link::Unboxed);
    spellCellTerm(term_, paths_->cells(cell->level), cell->code);
    addTerm();
}

} // namespace simfil::index
