#pragma once

#include "eval/vm/parameter.hpp"
#include "eval/vm/program.hpp"

namespace simfil {

/// Runs a program, one result at a time, by backtracking over fork points.
///
/// A fork saves no stack contents. The compiler sees to it that nothing lies on the operand stack
/// that code after a fork could pop: such values wait in slots.
///
/// Between calls, the machine is in one of three states:
/// - It has started: `at_` is the first instruction, and there is no fork.
/// - It has given a result: `at_` is null, and `next` resumes the newest fork, if there is one.
/// - It is idle or finished: `at_` is null, and there is no fork.
///
/// After `next` has thrown, it must be started again.
///
/// The live forks are the first `forkCount_` of `forks_`, with the newest last. `top_` points past
/// the top operand, but `execute` works on a copy of it. `stack_` never grows, since no instruction
/// pushes more than one value and none jumps back. `computing_` lists the lasting values that are
/// being computed, and `active_` is the store of its last, innermost entry.
class Machine {
public:
    Machine(Session& session, const Program& program);

    /// `index` counts from 0. Lasting values that depend on the parameter go if it changed, which
    /// the result tells.
    bool bind(std::size_t index, const HostValue& value);
    [[nodiscard]] const Parameter& parameter(std::size_t index) const { return parameters_[index]; }

    /// The input must stay loaded for as long as results are taken.
    void start(Input& input);
    /// Starts on a document that is open. Its bytes add to the steps that the query may take.
    void start(Document& document, std::size_t bytes);
    void startWithoutDocument() { restart(0); }
    /// Gives the next result, which is valid until the one after it. Nulls may or may not be left
    /// out.
    bool next(Value& result);
    /// Gives the result of a program compiled for subjects. What depends on the document alone is
    /// computed once for all of them.
    Value valueOn(const Value& subject) {
        context_.subject = subject;
        Value result;
        next(result);
        return result;
    }
    /// Counts steps afresh.
    void renewBudget() { budget_.restart(documentBytes_ + parameterBytes_); }
    /// Drops all that refers to the last document, and whatever is large.
    void shrink();

    Context& context() { return context_; }

private:
    /// A point to backtrack to: the instruction that made it, and the stack and arena at that time.
    struct Fork {
        const Instruction* instruction;
        Value* stackTop;
        Arena::Mark mark;
        Value subject;
        Cursor cursor;
        /// A generator's position, or the depth of the subject's children.
        std::uint64_t position;
    };

    /// A lasting value that is set aside while the query is in a container below its own.
    struct Shelved {
        /// The nodes of the container that it was computed for.
        Cursor container;
        Value value;
        std::shared_ptr<Context> store;
        bool needsRetaining = false;
    };

    /// What the machine knows of one value that is computed once and kept.
    struct Lasting {
        std::optional<Value> value;
        /// Shared with the arenas in which a copy of the value may outlive its scope.
        std::shared_ptr<Context> store;
        /// This stands in place of a value; a `try` in a loop may ask for it again and again.
        std::optional<Error> failure;
        bool needsRetaining = false;
        bool isListed = false;
        /// A speculative value notes the steps spent when it was first wanted, and how many more
        /// make an attempt due.
        std::optional<std::int64_t> wantedSince;
        std::int64_t patience = 0;
        /// A value that is kept for each container notes the current container's nodes, and the
        /// values of those around it, outermost first.
        std::optional<Cursor> container;
        std::vector<Shelved> shelf;
    };

    /// A lasting value that is being computed.
    struct Computation {
        const Instruction* start;
        Context* outer;
        Value* stackTop;
        std::size_t forkCount;
        /// A speculation notes here how many steps the query had left.
        std::int64_t stepsLeft;
    };

    void restart(std::size_t documentBytes);
    void countParameterBytes();
    Value member(const Value& subject, std::uint32_t key);
    bool execute(Value& result);
    bool backtrack();
    bool recover(const Error& error);
    Fork& pushFork(const Instruction* instruction, Value* stackTop);
    void cut(Slot mark) { forkCount_ = static_cast<std::size_t>(slots_[mark].integer()); }
    bool passesWindow(Slot window);
    void accumulate(Slot fold, const Value& state);

    // Each of these pushes the next value of the newest fork, or drops it and returns false.
    bool resume(Fork& fork);
    bool nextDescendant(Fork& fork);
    bool nextHolder(Fork& fork);
    bool enterDescendant(const Instruction* instruction, const Value& node, std::uint64_t depth);
    bool enterHolder(const Instruction* instruction, const Value& node, std::uint64_t depth);
    bool beginHolderScope(const Instruction* instruction, const Value& node);
    void forkOverChildren(const Instruction* instruction, const Value& container,
                          std::uint64_t depth);

    /// Stores the result at `top`, or returns false and begins to compute it.
    bool recall(const Instruction* instruction, Value* top);
    static void chooseLasting(Lasting& site, const Value& container);
    void beginLasting(const Instruction* start, Value* stackTop);
    /// Gives false if no attempt is due.
    bool beginSpeculation(const Instruction* start, Value* stackTop);
    void endComputation();
    /// Unwinds to the innermost speculation, if there is one, as though it had not been due.
    bool abandonSpeculation();
    /// Ends the computations inside that of the handler.
    void failLasting(const Error& error, std::uint32_t handlerLasting);
    void listInScope(std::uint32_t lasting);
    void keepLasting(std::uint32_t lasting, const Value& value);
    void forgetScope(std::uint32_t scope);
    void forgetLasting(unsigned parameterBits);
    void shrinkLasting();

    const Program& program_;
    Budget budget_;
    Context context_;
    /// This points to `context_`, except while a lasting value is computed.
    Context* active_ = &context_;
    std::size_t documentBytes_ = 0;
    std::size_t parameterBytes_ = 0;

    /// The instruction that is running, or null if the next thing to do is to backtrack.
    const Instruction* at_ = nullptr;
    Value* top_ = nullptr;
    std::vector<Value> stack_;
    std::vector<Value> slots_;
    /// Each of the program's keys has a memo.
    std::vector<MemberMemo> memos_;
    std::vector<Fork> forks_;
    std::size_t forkCount_ = 0;

    std::array<Parameter, maxParameters> parameters_;
    std::vector<Lasting> lasting_;
    std::vector<Computation> computing_;
    /// Lists for each scope the lasting values that have been wanted.
    std::vector<std::vector<std::uint32_t>> known_;
};

} // namespace simfil
