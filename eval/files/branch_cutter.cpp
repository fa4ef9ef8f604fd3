#include "eval/files/branch_cutter.hpp"

#include "eval/files/value_ends.hpp"
#include "parser/words.hpp"
#include "text/utf8.hpp"

#include <ranges>

namespace simfil {
namespace {

/// A longer container beside the path is walked through, and not held.
constexpr std::size_t longestHeldAside = std::size_t{256} << 10;
constexpr std::size_t mostNamesShown = 12;

} // namespace

bool BranchCutter::step(Batch& batch) {
    if (open_.empty()) {
        if (!beginDocument(batch)) return false;
    } else {
        takeChild(batch);
    }
    batch.branch.isFound = batch.branch.isFound || isFound_;
    if (open_.empty()) endDocument(batch);
    return true;
}

bool BranchCutter::beginDocument(Batch& batch) {
    text_.advance(skipBlanks(text_, 0));
    if (std::exchange(hasBegun_, true) && text_.has(0) && text_[0] == ',')
        text_.advance(skipBlanks(text_, 1));
    if (!text_.has(0)) return false;
    firstLine_ = text_.lineAt(0);
    isFound_ = isDamaged_ = false;
    enterOrPass(true, "", batch);
    return true;
}

void BranchCutter::endDocument(Batch& batch) {
    // The damage has been told of, and may be what hides the path.
    if (isFound_ || isDamaged_) return;
    const std::string miss = describeMiss();
    miss_ =
        Error(Fault::Document, fmt::format("the document at line {} has no records at {}; {}",
                                           firstLine_, excerpt(spellRecordPath(path_), 200), miss))
            .atLine(firstLine_);
    if (batch.branch.miss.empty()) batch.branch.miss = miss;
}

void BranchCutter::passBlanks() {
    text_.advance(skipBlanks(text_, 0));
    if (text_.has(0)) return;
    throw Error(Fault::Document,
                fmt::format("the file is cut off at line {}, inside its document", text_.lineAt(0)))
        .atLine(text_.lineAt(0));
}

void BranchCutter::closeContainer() {
    if (inheritance_ && open_.size() == path_.size()) {
        inheritance_->requireComplete(text_, '{' + inheritedMembers_ + '}');
        inheritance_.reset();
    }
    text_.advance(1);
    open_.pop_back();
}

void BranchCutter::takeChild(Batch& batch) {
    const Container container = open_.back();
    const char closing = container.isObject ? '}' : ']';
    open_.back().isEmptySoFar = false;
    passBlanks();
    if (!container.isEmptySoFar && text_[0] != closing) {
        if (text_[0] != ',') refuseText({fmt::format("expected ',' or '{}'", closing)}, text_);
        text_.advance(1);
        passBlanks();
    }
    if (text_[0] == closing) return closeContainer();
    const std::size_t start = text_.position();
    const std::string name = container.isObject ? takeKey() : std::string();
    if (container.role == Container::Role::HoldsRecords) {
        const std::size_t lead = text_.position() - start;
        const std::size_t size = sizeOfClosedValue(text_);
        Record& piece = inheritance_ ? inheritance_->cutPiece(text_, size, batch)
                                     : Inheritance().cutPiece(text_, size, batch);
        piece.isFirstChild = container.isEmptySoFar;
        piece.lead = lead;
        return;
    }
    const bool isInPath = container.role == Container::Role::OnPath;
    if (isInPath && open_.size() == reached_ + 1 && namesThere_.size() <= mostNamesShown)
        namesThere_.push_back(name);
    enterOrPass(isInPath && name == path_[open_.size() - 1], isInPath ? name : "", batch);
}

std::string BranchCutter::takeKey() {
    const std::size_t size = sizeOfClosedValue(text_);
    std::optional<std::string> name = nameInKey(text_.held().substr(0, size));
    if (!name) refuseText({"expected a key"}, text_);
    text_.advance(size);
    passBlanks();
    if (text_[0] != ':') refuseText({"expected ':'"}, text_);
    text_.advance(1);
    passBlanks();
    return std::move(*name);
}

void BranchCutter::enterOrPass(bool isOnPath, std::string_view name, Batch& batch) {
    using enum Container::Role;
    const char first = text_[0];
    const bool isContainer = first == '{' || first == '[';
    const bool isEnd = isOnPath && open_.size() == path_.size();
    if (isOnPath) {
        reached_ = open_.size();
        reachedStart_ = first;
        namesThere_.clear();
        if (!isEnd || open_.empty()) inheritedMembers_.clear();
        inheritance_.reset();
        if (isEnd && name == "features" && isContainer)
            inheritance_.emplace(text_.session(),
                                 '{' + inheritedMembers_ + scout_.membersAfter(0) + '}');
        // Many programs write an empty list as null.
        isFound_ = isFound_ || (isEnd && (isContainer || first == 'n'));
    }
    const Container::Role role = isEnd && isContainer       ? HoldsRecords
                                 : isOnPath && first == '{' ? OnPath
                                                            : Aside;
    if (role != Aside ||
        (isContainer && skipValue(text_, 0, longestHeldAside) == TextWindow::npos)) {
        if (open_.size() == maxDocumentNesting) refuseText({nestingMessage()}, text_);
        open_.push_back({role, first == '{'});
        return text_.advance(1);
    }
    const std::size_t size = sizeOfClosedValue(text_);
    const std::string_view value = text_.held().substr(0, size);
    std::string ignored;
    if (const auto fault = rewriteAsStrictJson(text_.session(), value, ignored)) {
        if (open_.empty() && !isContainer) refuseText(*fault, text_);
        // Its end is known, so it goes the way of any bad record.
        Inheritance().cutPiece(text_, size, batch).isAside = isDamaged_ = true;
        return;
    }
    if (isInherited(name) && open_.size() == path_.size())
        inheritedMembers_ += fmt::format("{}:{},", name, value);
    text_.advance(size);
}

std::string BranchCutter::describeMiss() const {
    const std::string place = reached_ == 0
                                  ? "the document"
                                  : excerpt(spellRecordPath(std::span(path_).first(reached_)), 200);
    if (reachedStart_ == '[') return fmt::format("{} is an array", place);
    if (reachedStart_ != '{') return fmt::format("{} is neither an array nor an object", place);
    std::string names;
    for (const std::string& name : namesThere_ | std::views::take(mostNamesShown))
        names.append(names.empty() ? "" : ", ").append(excerpt(syntax::memberAfterDot(name)));
    return fmt::format("{} has {}{}", place, names.empty() ? "no members" : names,
                       namesThere_.size() > mostNamesShown ? " and more" : "");
}

} // namespace simfil
