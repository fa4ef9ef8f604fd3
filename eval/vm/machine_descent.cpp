// `**` and its kin. The fork stack is the walk's stack: one fork per container on the way down.
#include "eval/documents/key_finder.hpp"
#include "eval/operations/containers.hpp"
#include "eval/vm/machine.hpp"

namespace simfil {
namespace {

bool liesInBytes(const Value& container) {
    return container.isStored() && container.document().row() == nullptr;
}

} // namespace

void Machine::forkOverChildren(const Instruction* instruction, const Value& container,
                               std::uint64_t depth) {
    if (!container.isContainer()) return;
    checkNesting(depth);
    const Cursor children = childrenOf(container);
    if (children.atEnd()) return;
    Fork& fork = pushFork(instruction, top_);
    fork.subject = container;
    fork.cursor = children;
    fork.position = depth + 1;
}

bool Machine::enterDescendant(const Instruction* instruction, const Value& node,
                              std::uint64_t depth) {
    const auto level = static_cast<std::int64_t>(depth);
    const std::int64_t deepest = slots_[instruction->a + 1].integer();
    if (level < deepest) forkOverChildren(instruction, navigable(*active_, node), depth);
    if (node.isNull() || level < slots_[instruction->a].integer() || level > deepest) return false;
    *top_++ = node;
    return true;
}

bool Machine::nextDescendant(Fork& fork) {
    const Value child = takeChild(*active_, fork.subject, fork.cursor);
    if (fork.cursor.atEnd()) --forkCount_;
    return enterDescendant(fork.instruction, child, fork.position);
}

/// A search's two slots hold the end of the stored container that it is in, and its candidate.
bool Machine::beginHolderScope(const Instruction* instruction, const Value& node) {
    if (!liesInBytes(node)) return true;
    const Document& document = node.document();
    const ByteRange extent =
        document.visitBytes([&](const auto& view) { return view.extent(node.node()); });
    KeyFinder::Candidate candidate = 0;
    const bool mayOccur = KeyFinder(document, extent.end, program_.keys[instruction->a])
                              .mayOccurIn(*active_, extent, candidate);
    slots_[instruction->b] = Value::ofInt(extent.end);
    slots_[instruction->b + 1] = Value::ofInt(candidate);
    return mayOccur;
}

bool Machine::enterHolder(const Instruction* instruction, const Value& node, std::uint64_t depth) {
    const Value container = navigable(*active_, node);
    forkOverChildren(instruction, container, depth);
    if (!container.is(Kind::Object)) return false;
    *top_++ = container;
    return true;
}

bool Machine::nextHolder(Fork& fork) {
    const Instruction* instruction = fork.instruction;
    if (fork.cursor.atEnd()) {
        --forkCount_;
        return false;
    }
    if (!liesInBytes(fork.subject)) {
        const Value child = takeChild(*active_, fork.subject, fork.cursor);
        return beginHolderScope(instruction, child) &&
               enterHolder(instruction, child, fork.position);
    }
    Document& document = fork.subject.document();
    Value* const search = &slots_[instruction->b];
    const KeyFinder finder(document, static_cast<std::uint32_t>(search[0].integer()),
                           program_.keys[instruction->a]);
    auto candidate = static_cast<KeyFinder::Candidate>(search[1].integer());
    const NodeId found = document.visitBytes([&](const auto view) {
        const bool isObject = fork.subject.is(Kind::Object);
        const std::uint32_t end = view.extent(fork.subject.node()).end;
        while (!fork.cursor.atEnd() && candidate < end) {
            budget_.spend(1);
            const NodeId child = view.take(fork.cursor, isObject).value;
            if (view.containerKind(child) != Kind::Null &&
                finder.mayOccurIn(*active_, view.extent(child), candidate)) {
                return child;
            }
        }
        return noNode;
    });
    search[1] = Value::ofInt(candidate);
    if (found == noNode) {
        --forkCount_;
        return false;
    }
    return enterHolder(instruction, document.read(*active_, found), fork.position);
}

} // namespace simfil
