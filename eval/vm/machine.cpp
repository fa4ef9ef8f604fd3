#include "eval/vm/machine.hpp"

#include "eval/operations/containers.hpp"

#include <cassert>

namespace simfil {
namespace {

/// Straight-line code counts as a step for every so many instructions.
constexpr std::size_t instructionsPerStep = 8;
constexpr std::size_t stepsToCatch = 1000;
constexpr std::size_t largestKeptParameter = std::size_t{256} << 10;

} // namespace

// No instruction pushes more than one value, and none jumps back.
Machine::Machine(Session& session, const Program& program)
    : program_(program), budget_(session), context_(session, budget_), stack_(program.code.size()),
      slots_(program.slotCount), memos_(program.keys.size()),
      lasting_(program.scopeOfLasting.size()), known_(program.scopes.size()) {}

bool Machine::bind(std::size_t index, const HostValue& value) {
    try {
        if (!parameters_[index].assign(context_.session, value)) return false;
        forgetLasting(1U << index);
        countParameterBytes();
        return true;
    } catch (const Error& error) {
        forgetLasting(1U << index);
        throw error.within(fmt::format("parameter ${}", index + 1));
    } catch (...) {
        forgetLasting(1U << index);
        throw;
    }
}

void Machine::countParameterBytes() {
    parameterBytes_ = 0;
    for (const Parameter& each : parameters_) parameterBytes_ += each.source().bytes.size();
}

void Machine::restart(std::size_t documentBytes) {
    context_.session.checkTime();
    forkCount_ = 0;
    active_ = &context_;
    computing_.clear();
    documentBytes_ = documentBytes;
    renewBudget();
    context_.arena.reset();
    if (program_.documentScope != Program::none) forgetScope(program_.documentScope);
    at_ = program_.code.data();
    top_ = stack_.data();
}

void Machine::start(Input& input) {
    restart(input.bytes().size());
    context_.document = &input.document();
    context_.documentGeometry = input.geometry();
    slots_[rootSlot] = input.geometry() != nullptr && !program_.navigatesRoot
                           ? Value::ofGeometry(*input.geometry())
                           : input.root(context_);
}

void Machine::start(Document& document, std::size_t bytes) {
    restart(bytes);
    context_.document = &document;
    context_.documentGeometry = nullptr;
    slots_[rootSlot] = document.read(context_, 0);
}

void Machine::shrink() {
    at_ = nullptr;
    forkCount_ = 0;
    context_.arena.reset();
    context_.document = nullptr;
    for (std::size_t index = 0; index < parameters_.size(); ++index) {
        if (parameters_[index].footprint() <= largestKeptParameter) continue;
        forgetLasting(1U << index);
        std::destroy_at(&parameters_[index]);
        std::construct_at(&parameters_[index]);
        countParameterBytes();
    }
    shrinkLasting();
}

bool Machine::recover(const Error& error) {
    if (error.fault() == Fault::Interrupt || at_ == nullptr) return false;
    const std::uint32_t index =
        program_.origins[static_cast<std::size_t>(at_ - program_.code.data())].handler;
    if (error.fault() != Fault::Evaluation || index == Program::none) return abandonSpeculation();
    const Program::Handler& handler = program_.handlers[index];
    if (context_.feed != nullptr) context_.caught = error;
    failLasting(error, handler.lasting);
    cut(handler.guard);
    const Fork& guard = forks_[forkCount_];
    active_->arena.rewind(guard.mark);
    top_ = guard.stackTop;
    at_ = &program_.code[handler.address];
    budget_.spendLater(stepsToCatch);
    return true;
}

Machine::Fork& Machine::pushFork(const Instruction* instruction, Value* stackTop) {
    assert(forkCount_ <= forks_.size());
    assert(stackTop >= stack_.data() && stackTop <= stack_.data() + stack_.size());
    if (forkCount_ == forks_.size()) [[unlikely]]
        forks_.resize((forkCount_ * 2) + 8);
    Fork& fork = forks_[forkCount_++];
    fork.instruction = instruction;
    fork.stackTop = stackTop;
    fork.mark = active_->arena.mark();
    fork.position = 0;
    return fork;
}

[[gnu::always_inline]] inline bool Machine::resume(Fork& fork) {
    const Instruction& instruction = *fork.instruction;
    bool hasValue = false;
    switch (instruction.opcode) {
    case Opcode::Children:
        *top_++ = takeChild(*active_, fork.subject, fork.cursor);
        if (fork.cursor.atEnd()) --forkCount_;
        hasValue = true;
        break;
    case Opcode::MemberOfEach:
        *top_ =
            takeMemberOfChild(*active_, fork.subject, fork.cursor, program_.keys[instruction.a]);
        hasValue = !top_++->isNull();
        if (fork.cursor.atEnd()) --forkCount_;
        break;
    case Opcode::Descend: hasValue = nextDescendant(fork); break;
    case Opcode::FindHolders: hasValue = nextHolder(fork); break;
    case Opcode::Generate: {
        const Arguments arguments(&slots_[instruction.b] + 1,
                                  static_cast<std::size_t>(slots_[instruction.b].integer()));
        hasValue = program_.primitives[instruction.a].generator(*active_, arguments, fork.position,
                                                                *top_++);
        if (!hasValue) --forkCount_;
        break;
    }
    case Opcode::OrNull:
        if (slots_[instruction.b].isTrue()) {
            --forkCount_;
            break;
        }
        *top_++ = {};
        [[fallthrough]];
    case Opcode::Fork:
        --forkCount_;
        at_ = &program_.code[instruction.a];
        return true;
    default: --forkCount_;
    }
    if (hasValue) ++at_;
    return hasValue;
}

[[gnu::always_inline]] inline bool Machine::backtrack() {
    while (forkCount_ > 0) {
        Fork& fork = forks_[forkCount_ - 1];
        at_ = fork.instruction;
        top_ = fork.stackTop;
        budget_.spend(1);
        active_->arena.rewind(fork.mark);
        if (resume(fork)) return true;
    }
    at_ = nullptr;
    return false;
}

bool Machine::passesWindow(Slot window) {
    const std::int64_t toSkip = slots_[window].integer();
    if (toSkip > 0) {
        slots_[window] = Value::ofInt(toSkip - 1);
        return false;
    }
    slots_[window + 1] = Value::ofInt(slots_[window + 1].integer() - 1);
    if (slots_[window + 1].integer() == 0) cut(window + 2);
    return true;
}

void Machine::accumulate(Slot fold, const Value& state) {
    Value& previous = slots_[fold + FoldState];
    // An array that grew in place has pinned what it needs.
    const bool isKept = state.isSelfContained() ||
                        (state.kind() == previous.kind() && state.address() == previous.address());
    if (!isKept) active_->arena.pin();
    previous = state;
    slots_[fold + FoldIndex] = Value::ofInt(slots_[fold + FoldIndex].integer() + 1);
}

[[gnu::always_inline]] inline bool Machine::recall(const Instruction* instruction, Value* top) {
    if (const Lasting& site = lasting_[instruction->b]; site.value) {
        *top = *site.value;
        if (site.needsRetaining) active_->arena.own(site.store, sizeof(Value));
        return true;
    }
    if (instruction->opcode == Opcode::Recall) {
        beginLasting(instruction, top);
        return false;
    }
    *top = {};
    return !beginSpeculation(instruction, top);
}

[[gnu::always_inline]] inline Value Machine::member(const Value& subject, std::uint32_t key) {
    if (subject.isStored() && subject.is(Kind::Object) && subject.document().hasLayout())
        return subject.document().readMember(*active_, subject.node(), program_.keys[key],
                                             memos_[key]);
    return memberOf(*active_, subject, program_.keys[key]);
}

bool Machine::execute(Value& result) {
    const Instruction* const code = program_.code.data();
    Value* const slots = slots_.data();
    const Instruction* following = at_;
    Value* top = top_;
    for (std::size_t executed = 0;; ++executed) {
        const Instruction* const instruction = at_ = following++;
        const auto [opcode, a, b] = *instruction;
        // A case continues to go on, and breaks to backtrack.
        switch (opcode) {
        case Opcode::Constant: *top++ = program_.constants[a]; continue;
        case Opcode::Parameter: *top++ = parameters_[a].value(); continue;
        case Opcode::Load: *top++ = slots[a]; continue;
        case Opcode::Store: slots[a] = *--top; continue;
        case Opcode::Rebind:
            slots[a] = *--top;
            forgetScope(b);
            continue;
        case Opcode::Member: top[-1] = member(top[-1], a); continue;
        case Opcode::LoadMember: *top++ = member(slots[b], a); continue;
        case Opcode::Call:
            top -= b;
            *top = program_.primitives[a].function(*active_, {top, b});
            ++top;
            continue;
        case Opcode::CallWith:
            *top = program_.constants[b];
            top[-1] = program_.primitives[a].function(*active_, {top - 1, 2});
            continue;
        case Opcode::Truth: top[-1] = Value::ofBool(top[-1].isTrue()); continue;
        case Opcode::Jump: following = code + a; continue;
        case Opcode::JumpUnless:
            if (!(--top)->isTrue()) following = code + a;
            continue;
        case Opcode::JumpIfNull:
            if (top[-1].isNull()) following = code + a;
            continue;
        case Opcode::And:
        case Opcode::Or:
            if (top[-1].isTrue() == (opcode == Opcode::Or)) {
                following = code + a;
            } else {
                --top;
            }
            continue;
        case Opcode::SkipNull:
            if (!top[-1].isNull()) continue;
            break;
        case Opcode::Require:
        case Opcode::Forbid:
            if ((--top)->isTrue() == (opcode == Opcode::Require)) continue;
            break;
        case Opcode::Mark: slots[a] = Value::ofCount(forkCount_); continue;
        case Opcode::Guard: slots[a] = Value::ofCount(forkCount_); [[fallthrough]];
        case Opcode::Fork: pushFork(instruction, top); continue;
        case Opcode::Cut: cut(a); continue;
        case Opcode::OrNull:
            slots[b] = Value::ofBool(false);
            pushFork(instruction, top);
            continue;
        case Opcode::Produced: slots[a] = Value::ofBool(true); continue;
        case Opcode::Children:
        case Opcode::MemberOfEach:
            top_ = --top;
            forkOverChildren(instruction, navigable(*active_, *top), 0);
            break;
        case Opcode::Descend:
            top_ = --top;
            if (!enterDescendant(instruction, Value(*top), 0)) break;
            top = top_;
            continue;
        case Opcode::FindHolders:
            top_ = --top;
            if (!beginHolderScope(instruction, *top) || !enterHolder(instruction, Value(*top), 0)) {
                break;
            }
            top = top_;
            continue;
        case Opcode::Generate: pushFork(instruction, top); break;
        case Opcode::Window:
            if (passesWindow(a)) continue;
            break;
        case Opcode::Tally:
            slots[a] = Value::ofInt(slots[a].integer() + ((--top)->isTrue() ? 1 : 0));
            break;
        case Opcode::BeginFold:
            slots[a + FoldState] = *--top;
            slots[a + FoldIndex] = Value::ofInt(0);
            slots[a + FoldPin] = Value::ofCount(active_->arena.pinned());
            continue;
        case Opcode::Accumulate: accumulate(a, *--top); break;
        case Opcode::EndFold:
            active_->arena.unpinTo(static_cast<Arena::Mark>(slots[a + FoldPin].integer()));
            continue;
        case Opcode::Choose: chooseLasting(lasting_[b], *--top); continue;
        case Opcode::Recall:
        case Opcode::Speculate:
            if (recall(instruction, top)) {
                ++top;
                following = code + a;
            }
            continue;
        case Opcode::Remember: keepLasting(b, top[-1]); continue;
        case Opcode::Yield:
            budget_.spend(executed / instructionsPerStep);
            result = top[-1];
            at_ = nullptr;
            return true;
        }
        budget_.spend(executed / instructionsPerStep);
        if (!backtrack()) return false;
        executed = 0;
        following = at_;
        top = top_;
    }
}

bool Machine::next(Value& result) {
    for (;;) {
        try {
            return (at_ != nullptr || backtrack()) && execute(result);
        } catch (Error& error) {
            if (at_ != nullptr && error.fault() != Fault::Document) {
                error.blame(
                    program_.origins[static_cast<std::size_t>(at_ - program_.code.data())].span);
            }
            if (!recover(error)) throw;
        }
    }
}

} // namespace simfil
