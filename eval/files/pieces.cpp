#include "eval/files/pieces.hpp"

#include "eval/base/byte_search.hpp"
#include "eval/documents/input.hpp"
#include "eval/files/outline.hpp"
#include "eval/operations/shape_context.hpp"
#include "parser/utf8.hpp"

namespace simfil {
namespace {

/// Of the value at offset 0. An empty object has no use for one.
bool lacksOwnSystem(TextWindow& text, std::size_t size) {
    const std::string_view value = text.held().substr(0, size);
    return value[0] == '{' && value.find(':') != std::string_view::npos &&
           (value.find("crs") == std::string_view::npos || !hasMember(text, "crs", size));
}

} // namespace

LentSystem::LentSystem(Session& session, std::string_view collection) {
    Workspace workspace(session);
    const auto input = std::make_unique<Input>(session, false);
    if (input->check(collection)) return;
    if (const System system = systemNamedIn(workspace.context, input->root(workspace.context));
        system.isProjected())
        featureStart_ = fmt::format(R"({{"crs":"{}",)", system.name());
}

Record& LentSystem::cutPiece(TextWindow& text, std::size_t size, Batch& batch) const {
    const bool gainsSystem = !featureStart_.empty() && lacksOwnSystem(text, size);
    // Looking for a member may have moved what is held.
    const std::string_view value = text.held().substr(0, size);
    const std::size_t offset = batch.size;
    const std::size_t sizeInBatch =
        gainsSystem ? batch.append(featureStart_ + std::string(value.substr(1)), 0).size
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

std::size_t sizeOfClosedValue(TextWindow& text) {
    const std::size_t end = skipValue(text, 0);
    if (end != TextWindow::npos && text[0] != '/') return end;
    std::string ignored;
    refuseText(rewriteAsStrictJson(text.session(), text.held(), ignored)
                   .value_or(JsonFault{"the text is cut off"}),
               text);
}

Error errorInRecord(const JsonFault& fault, std::string_view text, std::int64_t firstLine,
                    char lineBreak) {
    const std::string_view before = text.substr(0, fault.offset);
    const std::string_view next = text.substr(before.size());
    // A record can be cut short at a bad byte, which is then the cause.
    const bool isBadByte = !next.empty() && decodeUtf8(next).size == 0 &&
                           std::ranges::any_of(next.substr(0, 4), isAscii);
    const std::int64_t line = firstLine + static_cast<std::int64_t>(countByte(before, lineBreak));
    return Error(Fault::Document, fmt::format("malformed JSON: {}, at line {} near '{}'",
                                              isBadByte ? badByteMessage(next[0]) : fault.cause,
                                              line, excerptAround(text, before.size())))
        .atLine(line);
}

void refuseText(const JsonFault& fault, const TextWindow& text) {
    throw errorInRecord(fault, text.held(), text.lineAt(0), text.lineBreak());
}

} // namespace simfil
