// The folds that keep none of their values.
#include "eval/builtins/arguments.hpp"
#include "eval/builtins/arithmetic.hpp"
#include "eval/builtins/comparison.hpp"
#include "eval/builtins/foldings.hpp"
#include "eval/builtins/folds.hpp"

namespace simfil {
namespace {

/// Computes the total of `sum`, or with `IsMean` the result of `avg`.
template <bool IsMean>
class TotalFold final : public Fold {
public:
    TotalFold(Context& context, std::int64_t) : charge_(context.arena) {}

    void add(Context& context, Keeper&, const Value& given, const Value*) override {
        ++count_;
        if (std::int64_t exact = 0;
            total_.is(Kind::Int) && given.is(Kind::Int) &&
            !__builtin_add_overflow(total_.integer(), given.integer(), &exact)) {
            total_ = Value::ofInt(exact);
            return;
        }
        const Value value = opened(context, given);
        if (total_.is(Kind::String) && value.isScalar()) {
            appendText(context, *text_, value);
            total_ = Value::ofString(*text_);
            return charge_.set(text_->size());
        }
        const std::array pair{total_, value};
        total_ = (IsMean ? addToMean(context, pair) : addValues(context, pair)).rounded();
        if (!total_.is(Kind::String)) return;
        text_ = std::make_unique<std::string>(total_.text());
        total_ = Value::ofString(*text_);
    }

    Value result(Context& context, Keeper&) override {
        if (IsMean) return meanOf(context, std::array{total_, Value::ofInt(count_)});
        return count_ == 0 ? Value() : total_;
    }

private:
    Value total_ = IsMean ? Value() : Value::ofInt(0);
    std::int64_t count_ = 0;
    /// A sum that has met a string is text from there on, which grows here.
    std::unique_ptr<std::string> text_;
    Arena::Charge charge_;
};

/// Counts the true values, or all of them.
template <bool CountsAll>
class CountFold final : public Fold {
public:
    CountFold(Context&, std::int64_t) {}

    void add(Context&, Keeper&, const Value& truth, const Value*) override {
        count_ += CountsAll || truth.isTrue() ? 1 : 0;
    }
    Value result(Context&, Keeper&) override { return Value::ofInt(count_); }

private:
    std::int64_t count_ = 0;
};

/// It is settled by the first value whose truth is `Deciding`. No values count as one null.
template <bool Deciding>
class DecidingFold final : public Fold {
public:
    DecidingFold(Context&, std::int64_t) {}

    void add(Context&, Keeper&, const Value& truth, const Value*) override {
        latest_ = truth.isTrue();
    }
    [[nodiscard]] bool isSettled() const override { return latest_ == Deciding; }
    Value result(Context&, Keeper&) override { return Value::ofBool(latest_.value_or(false)); }

private:
    std::optional<bool> latest_;
};

/// Keeps all numbers, for an exact quantile. Where they repeat a lot, as measurements do, they are
/// only counted. Each is either in `listed_` or counted in `runs_`, which rise.
class NumberSample final : public Fold {
public:
    NumberSample(Context& context, std::int64_t) : charge_(context.arena) {}

    void add(Context& context, Keeper&, const Value& value, const Value*) override {
        // Adding zero leaves only one of the two zeros.
        listed_.push_back(numberFor("quantile()", opened(context, value)) + 0.0);
        ++count_;
        if (listed_.size() >= nextSummary_) summarize(context);
        charge_.set((listed_.capacity() * sizeof(double)) + (runs_.size() * sizeof(Run)));
    }

    Value result(Context& context, Keeper&) override {
        sortListed(context);
        return count_ == 0 ? Value() : Value::ofPrepared(this);
    }

    [[nodiscard]] double quantile(double share) const {
        const double position = share * static_cast<double>(count_ - 1);
        const double below = std::floor(position);
        const double low = at(static_cast<std::size_t>(below));
        if (position == below) return low;
        const double high = at(static_cast<std::size_t>(below) + 1);
        if (std::isinf(high - low))
            return (low * (below + 1 - position)) + (high * (position - below));
        return low == high ? low : low + ((high - low) * (position - below));
    }

private:
    /// One distinct number of the sample.
    struct Run {
        double number = 0;
        /// How many numbers this run and those before it stand for.
        std::size_t end = 0;
    };

    static constexpr std::size_t shortestSummary = std::size_t{1} << 16;

    void sortListed(Context& context) {
        if (std::exchange(sortedCount_, count_) == count_) return;
        std::ranges::sort(listed_, [&](double a, double b) {
            context.budget.spend(1);
            return a < b;
        });
    }

    /// Moves the listed numbers into the runs, if they repeat enough for that to save room.
    void summarize(Context& context) {
        sortListed(context);
        std::vector<Run> merged;
        auto run = runs_.begin();
        for (auto next = listed_.begin(); next != listed_.end() || run != runs_.end();) {
            const bool takesRun =
                next == listed_.end() || (run != runs_.end() && run->number < *next);
            const double number = takesRun ? run->number : *next++;
            if (merged.empty() || merged.back().number != number) {
                merged.push_back({number, merged.empty() ? 0 : merged.back().end});
                if (merged.size() > runs_.size() + (listed_.size() / 4)) {
                    nextSummary_ *= 4;
                    return;
                }
            }
            merged.back().end += takesRun ? run->end - countBefore(run) : 1;
            run += takesRun ? 1 : 0;
        }
        runs_ = std::move(merged);
        listed_.clear();
    }

    [[nodiscard]] std::size_t countBefore(std::vector<Run>::const_iterator run) const {
        return run == runs_.begin() ? 0 : run[-1].end;
    }

    [[nodiscard]] std::size_t countUpTo(double number) const {
        return countBefore(std::ranges::upper_bound(runs_, number, {}, &Run::number)) +
               static_cast<std::size_t>(std::ranges::upper_bound(listed_, number) -
                                        listed_.begin());
    }

    /// Gives the number with that rank, from 0: the least up to which there are more than so many.
    [[nodiscard]] double at(std::size_t rank) const {
        const auto isBefore = [&](double number) { return countUpTo(number) <= rank; };
        const auto listed = std::ranges::partition_point(listed_, isBefore);
        const auto run = std::ranges::partition_point(runs_, isBefore, &Run::number);
        if (run == runs_.end()) return *listed;
        return listed == listed_.end() ? run->number : std::min(*listed, run->number);
    }

    std::vector<double> listed_;
    std::vector<Run> runs_;
    std::size_t count_ = 0;
    std::size_t sortedCount_ = 0;
    std::size_t nextSummary_ = shortestSummary;
    Arena::Charge charge_;
};

Value quantileOf(Context&, Arguments arguments) {
    if (arguments[1].isNull()) return {};
    const double share = numberFor("the share of quantile()", arguments[1]);
    if (share < 0 || share > 1)
        failArgument("quantile()", "a share from 0 to 1, such as 0.95", arguments[1]);
    if (arguments[0].isNull()) return {};
    return Value::ofFloat(
        static_cast<const NumberSample*>(arguments[0].address())->quantile(share));
}

ExpressionId finishQuantile(CallSite& site, ExpressionId sample) {
    return site.builder().call({"quantile", quantileOf}, {sample, site.argument(1)});
}

ExpressionId negated(CallSite& site, ExpressionId truth) {
    return site.builder().call({"not", negateTruth}, {truth});
}

using FoldInput = Folding::Input;

} // namespace

constexpr Folding sumFolding{startFold<TotalFold<false>>};
constexpr Folding averageFolding{startFold<TotalFold<true>>};
constexpr Folding countFolding{startFold<CountFold<false>>, nullptr, FoldInput::SomeTruths};
constexpr Folding anyFolding{startFold<DecidingFold<true>>, nullptr, FoldInput::SomeTruths};
constexpr Folding noneFolding{startFold<DecidingFold<true>>, negated, FoldInput::SomeTruths};
constexpr Folding eachFolding{startFold<DecidingFold<false>>, nullptr, FoldInput::AllTruths};
constexpr Folding sizeFolding{startFold<CountFold<true>>, nullptr, FoldInput::AllTruths};
constexpr Folding quantileFolding{
    .start = startFold<NumberSample>, .finish = finishQuantile, .mostArguments = 2};

} // namespace simfil
