#include "eval/slurp/feed.hpp"

#include "eval/operations/shape_context.hpp"

namespace simfil {
namespace {

void appendRecordEntry(Batch& batch, const ParsedRecord& record) {
    appendPlain(batch.output, FeedEntry(FeedEntry::Record, batch.documentCount),
                record.record.line);
}

void appendTextEntry(Context& context, Batch& batch, const ParsedRecord& record) {
    appendPlain(batch.output, FeedEntry(FeedEntry::Text, 0));
    appendPacked(context, batch.output, Value::ofString(record.document.document().bytes()),
                 Nodes::Forgotten);
}

/// A record that fails the batch leaves no entries, and above all no half of one.
template <typename Write>
void writeWhole(Batch& batch, const ParsedRecord& record, const Write& write) {
    try {
        write();
    } catch (...) {
        batch.output.resize(record.record.output);
        throw;
    }
}

/// Runs the records' part of a split query, and writes what it gives the folds as entries.
class Feeding final : public RecordWork, private FoldFeed {
public:
    Feeding(Session& session, const FeedOrders& orders)
        : orders_(orders), query_(session, orders.query, {}, lowerSlurpPart(SlurpPart::Records)) {
        query_.context().feed = this;
    }

    bool take(const ParsedRecord& record, Batch& batch) override {
        record_ = &record;
        batch_ = &batch;
        isAnnounced_ = hasText_ = false;
        writeWhole(batch, record, [&] {
            query_.machine().start(record.document);
            try {
                Value nothing;
                query_.next(nothing);
            } catch (const Error& error) {
                // The program catches such errors itself, unless its first fold is the only one.
                if (error.fault() != Fault::Evaluation) throw;
                fail(0, error);
            }
        });
        return false;
    }

private:
    [[nodiscard]] bool isOpen(std::size_t fold) const override {
        return !orders_.isClosed[fold].load(std::memory_order_relaxed);
    }

    void put(Context& context, std::size_t fold, const Value& value, const Value* key) override {
        const Folding& folding = *orders_.plan.folds[fold].folding;
        std::string& out = batch_->output;
        const bool takesTruth = folding.input == Folding::Input::SomeTruths ||
                                folding.input == Folding::Input::AllTruths;
        const bool isPlaced =
            folding.keepsValues && (orders_.plan.placeUse != PlaceUse::None ||
                                    (mayNameSystem(context) && inheritsAnything(context, value)));
        announce();
        if (isPlaced && !std::exchange(hasText_, true)) appendTextEntry(context, *batch_, *record_);
        const Nodes nodes = isPlaced ? Nodes::Numbered : Nodes::Forgotten;
        const Value truth = Value::ofBool(value.isTrue());
        appendPacked(context, out, takesTruth ? truth : value, nodes,
                     FeedEntry(isPlaced ? FeedEntry::PlacedItem : FeedEntry::Item, fold));
        if (key != nullptr) appendPacked(context, out, *key, nodes);
        // Up to here, it is no more than a few copies of the batch's records.
        if (const std::size_t free = batch_->size * 4; out.size() > free)
            context.arena.checkRoomFor(out.size() - free);
    }

    void fail(std::size_t fold, const Error& error) override {
        if (record_->isRuledOut()) return;
        batch_->errors.push_back(error);
        announce();
        appendPlain(batch_->output, FeedEntry(FeedEntry::Failure, fold));
    }

    /// It looks only once at records that share their keys.
    bool mayNameSystem(Context& context) {
        const std::uint64_t layout = context.document->text().layout;
        if (layout != 0 && std::exchange(latestLayout_, layout) != layout)
            doesLayoutNameSystem_ = hasInheritedKey(context.document->bytes());
        return layout == 0 || doesLayoutNameSystem_;
    }

    void announce() {
        if (!std::exchange(isAnnounced_, true)) appendRecordEntry(*batch_, *record_);
    }

    const FeedOrders& orders_;
    BoundQuery query_;
    const ParsedRecord* record_ = nullptr;
    Batch* batch_ = nullptr;
    /// Which entries of the record in hand are written already.
    bool isAnnounced_ = false;
    bool hasText_ = false;
    std::uint64_t latestLayout_ = 0;
    bool doesLayoutNameSystem_ = false;
};

/// Writes the text of each record as an entry, for a query that needs them all.
class Copying final : public RecordWork {
public:
    explicit Copying(Session& session) : workspace_(session) {}

    bool take(const ParsedRecord& record, Batch& batch) override {
        writeWhole(batch, record, [&] {
            appendRecordEntry(batch, record);
            appendTextEntry(workspace_.restart(record.record.size), batch, record);
        });
        return false;
    }

private:
    Workspace workspace_;
};

} // namespace

RecordTask feedingTask(Session& session, const FeedOrders& orders) {
    return {[&orders](Session& own) { return std::make_unique<Feeding>(own, orders); },
            byteFilterFor(session, orders.query, {}, lowerSlurpPart(SlurpPart::Condition)),
            orders.plan.placeUse == PlaceUse::Position, false};
}

RecordTask copyingTask() {
    return {[](Session& session) { return std::make_unique<Copying>(session); }, {}, true, false};
}

} // namespace simfil
