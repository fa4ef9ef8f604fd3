// A split query has no array above its records: a record's part sees the record as the root, and
// the rest sees only the records that were kept. This finds out whether it could tell.
#include "eval/compiler/slurp_split.hpp"

#include <map>

namespace simfil {
namespace {

/// What is known of where an expression's values lie.
struct Whereabouts {
    enum class Kind : std::uint8_t { Anywhere, Computed, InRecord };

    Kind kind = Kind::Anywhere;
    /// They lie at least this far below their record.
    std::size_t depth = 0;

    [[nodiscard]] Whereabouts below() const {
        return kind == Kind::InRecord ? Whereabouts{kind, depth + 1} : Whereabouts();
    }
    /// Tells whether none of them can be a record.
    [[nodiscard]] bool excludesRecords() const { return kind == Kind::Computed || depth > 0; }
};

/// Does the work of `planPlaces`.
class PlacePlanner {
public:
    PlacePlanner(const ExpressionBuilder& builder, SlurpSplit& split)
        : expressions_(builder.all()), split_(split), isInSupply_(expressions_.size()) {
        for (const Expression& it : expressions_) {
            if (it.form == Form::Bind || it.form == Form::Path || it.form == Form::Filter)
                valuesOfSlot_[it.variable] = it.operands[0];
            if (it.form == Form::Fold) valuesOfSlot_[it.variable + FoldValue] = it.operands[0];
        }
        for (const FoldSupply& supply : split.supplies) {
            for (const FoldSupply::Step& step : supply.steps)
                valuesOfSlot_[step.slot] = step.values;
            std::fill(isInSupply_.begin() + supply.firstExpression,
                      isInSupply_.begin() + supply.endOfExpressions, true);
            supplyOfCall_[supply.call] = &supply;
        }
    }

    void run() {
        for (ExpressionId id = 0; id < expressions_.size(); ++id) {
            checkQuestion(expressions_[id], isInSupply_[id]);
            known_.push_back(whereaboutsOf(id));
        }
        split_.plan.mayYieldNodes = known_[split_.answer].kind != Whereabouts::Kind::Computed;
    }

private:
    void checkQuestion(const Expression& call, bool isInSupply) {
        PlaceUse use = PlaceUse::Record;
        bool reachesArray = false;
        switch (call.primitive.meaning) {
        case Meaning::Origin: break;
        case Meaning::Ancestors: reachesArray = true; break;
        case Meaning::Parent: reachesArray = !known_[call.operands[0]].excludesRecords(); break;
        case Meaning::PlaceInParent:
            if (known_[call.operands[0]].excludesRecords()) break;
            [[fallthrough]];
        case Meaning::WayFromRoot:
            use = PlaceUse::Position;
            reachesArray = isInSupply;
            break;
        default: return;
        }
        if (reachesArray) throw NeedsAllRecords{call.span};
        if (!isInSupply) split_.plan.placeUse = std::max(split_.plan.placeUse, use);
    }

    [[nodiscard]] Whereabouts whereaboutsOf(ExpressionId id) const {
        using enum Whereabouts::Kind;
        if (const auto fold = supplyOfCall_.find(id); fold != supplyOfCall_.end())
            return fold->second->picks ? known_[fold->second->steps.back().values]
                                       : Whereabouts{Computed};
        const Expression& expression = expressions_[id];
        const auto ofOperand = [&](std::size_t index) {
            return known_[expression.operands[index]];
        };
        switch (expression.form) {
        case Form::Variable: {
            if (expression.variable == rootSlot) return {InRecord};
            const auto bound = valuesOfSlot_.find(expression.variable);
            return bound != valuesOfSlot_.end() && bound->second < id ? known_[bound->second]
                                                                      : Whereabouts();
        }
        case Form::Member:
        case Form::Children: return ofOperand(0).below();
        case Form::Descend:
        case Form::Holders: return ofOperand(0).kind == InRecord ? ofOperand(0) : Whereabouts();
        case Form::Present:
        case Form::Preparable:
        case Form::Filter:
        case Form::First:
        case Form::Select: return ofOperand(0);
        case Form::Bind:
        case Form::Path: return ofOperand(1);
        case Form::Constant:
        case Form::Any:
        case Form::Each:
        case Form::Count: return {Computed};
        default: break;
        }
        if (expression.means(Meaning::Subscript)) return ofOperand(0).below();
        if (expression.means(Meaning::Parent) && ofOperand(0).kind == InRecord)
            return {InRecord, ofOperand(0).depth - 1};
        return {expression.means(Meaning::Constructs) ? Computed : Anywhere};
    }

    const std::vector<Expression>& expressions_;
    SlurpSplit& split_;
    std::vector<bool> isInSupply_;
    std::map<Slot, ExpressionId> valuesOfSlot_;
    std::map<ExpressionId, const FoldSupply*> supplyOfCall_;
    /// Operands are made before what uses them, so this fills in order.
    std::vector<Whereabouts> known_;
};

} // namespace

void planPlaces(const ExpressionBuilder& builder, SlurpSplit& split) {
    PlacePlanner(builder, split).run();
}

} // namespace simfil
