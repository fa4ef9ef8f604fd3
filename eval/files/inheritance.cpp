#include "eval/files/inheritance.hpp"

#include "eval/documents/input.hpp"
#include "eval/files/record_path.hpp"
#include "eval/files/value_ends.hpp"
#include "eval/geometry/system_label.hpp"
#include "eval/operations/shape_context.hpp"

namespace simfil {
namespace {

/// Members further from the end of a plain file are not looked for, and so are an error.
constexpr std::int64_t longestEnd = std::int64_t{1} << 20;

/// The value stands at offset 0. An empty object has no use for a system.
bool lacksOwnSystem(TextWindow& text, std::size_t size) {
    const std::string_view value = text.held().substr(0, size);
    return value[0] == '{' && value.find(':') != std::string_view::npos &&
           (value.find("crs") == std::string_view::npos || !hasMember(text, "crs", size));
}

bool holdsInheritedKey(std::string_view text) {
    return std::ranges::any_of(inheritedKeys, [&](const Key& key) {
        return text.find(key.text) != std::string_view::npos;
    });
}

/// Moves past blanks and then that byte, if it is next.
bool takeByte(TextWindow& text, char byte) {
    text.advance(skipBlanks(text, 0));
    const bool isNext = text.has(0) && text[0] == byte;
    if (isNext) text.advance(skipBlanks(text, 1));
    return isNext;
}

/// Moves past the value at offset 0, or is false if that has no end.
bool passValue(TextWindow& text) {
    const std::size_t size = text.has(0) ? skipValue(text, 0) : TextWindow::npos;
    if (size != TextWindow::npos) text.advance(size);
    return size != TextWindow::npos && size > 0;
}

} // namespace

bool isInherited(std::string_view key) {
    return std::ranges::find(inheritedKeys, key, &Key::text) != inheritedKeys.end();
}

Inheritance::Inheritance(Session& session, std::string_view collection) {
    if (!holdsInheritedKey(collection) && collection.find('\\') == std::string_view::npos) return;
    Workspace workspace(session);
    const auto input = std::make_unique<Input>(session, false);
    if (input->check(collection)) return;
    Context& context = workspace.context;
    const Value root = input->root(context);
    const std::string members = crsMemberFor(systemNamedIn(context, root)) +
                                membersKeeping(context, esriEncodingOf(context, root), {});
    if (!members.empty()) featureStart_ = '{' + members.substr(1) + ',';
}

Record& Inheritance::cutPiece(TextWindow& text, std::size_t size, Batch& batch) const {
    const bool inherits = !featureStart_.empty() && lacksOwnSystem(text, size);
    // Looking for a member may have moved what is held.
    const std::string_view value = text.held().substr(0, size);
    const std::size_t offset = batch.size;
    const std::size_t sizeInBatch =
        inherits ? batch.append(featureStart_ + std::string(value.substr(1)), 0).size
                 : batch.append(value, 0).size;
    Record& piece = batch.pieces.emplace_back();
    piece.offset = offset;
    piece.size = sizeInBatch;
    piece.line = text.lineAt(0);
    piece.source = text.position();
    piece.added = piece.size - size;
    text.advance(size);
    return piece;
}

void Inheritance::requireComplete(const TextWindow& text, std::string_view collection) const {
    const std::string all = Inheritance(text.session(), collection).featureStart_;
    if (all == featureStart_) return;
    throw Error(Fault::Document,
                fmt::format("the collection says how its coordinates are meant ({}) only after its "
                            "features, from line {} on, so they were read without that; read it "
                            "from a file and not from a pipe, or put those members first",
                            excerpt(all.size() < 2 ? all : all.substr(1, all.size() - 2)),
                            text.lineAt(0)))
        .atLine(text.lineAt(0));
}

bool Scout::endMayHoldMembers() const {
    if (text_.isPacked()) return true;
    const ByteSource source = reopen_(-longestEnd);
    if (!source) return false;
    std::string end(longestEnd, '\0');
    for (std::span<char> room(end); !room.empty();) {
        const std::size_t count = source(room);
        room = count == 0 ? std::span<char>() : room.subspan(count);
    }
    // Without its zeros, UTF-16 spells the keys as UTF-8 does.
    std::erase(end, '\0');
    return holdsInheritedKey(end);
}

void Scout::setOut() {
    if (text_.isHeldToEnd()) {
        if (!holdsInheritedKey(text_.held()) || (reopen_ && !reopen_(0))) return;
        ahead_.emplace(text_.session());
        ahead_->show(text_.held(), 1, text_.position(), text_.lineBreak());
    } else if (ByteSource source = reopen_ && endMayHoldMembers() ? reopen_(0) : nullptr) {
        ahead_.emplace(text_.session(), std::move(source), text_.longest());
    }
}

std::string Scout::membersAfter(std::size_t array) {
    std::string members;
    try {
        if (!std::exchange(hasSetOut_, true)) setOut();
        if (!ahead_) return members;
        TextWindow& text = *ahead_;
        const std::size_t position = text_.position() + array;
        while (text.position() < position && text.has(0))
            text.advance(std::min(position - text.position(), text.held().size()));
        if (!takeByte(text, '[')) return members;
        while (!takeByte(text, ']')) {
            if (!passValue(text)) return members;
            takeByte(text, ',');
        }
        while (takeByte(text, ',') && text.has(0) && text[0] != '}') {
            const std::size_t keySize = skipValue(text, 0);
            const std::string key = nameInKey(text.held().substr(0, keySize)).value_or("");
            if (!passValue(text) || !takeByte(text, ':') || !text.has(0)) break;
            if (const std::size_t size = skipValue(text, 0);
                isInherited(key) && size != TextWindow::npos)
                members += fmt::format("{}:{},", key, text.held().substr(0, size));
            if (!passValue(text)) break;
        }
    } catch (const Error& error) {
        // The reader behind us comes to the same fault, and tells of it in its place.
        if (error.fault() == Fault::Interrupt) throw;
        ahead_.reset();
    }
    return members;
}

} // namespace simfil
