#include "eval/slurp/record_keeper.hpp"

namespace simfil {
namespace {

/// What the heap takes for a shared object, beyond its size.
constexpr std::size_t sharingOverhead = 48;

} // namespace

/// A copy of a record, which is listed in its keeper's `held_` for as long as it lives.
struct RecordKeeper::HeldRecord {
    HeldRecord(RecordKeeper& owner, Arena& arena)
        : keeper(owner),
          charge(arena, owner.text_.size() + sizeof(HeldRecord) + (2 * sharingOverhead)),
          text(owner.text_), origin(owner.origin_) {
        keeper.held_.emplace_hint(keeper.held_.end(), origin.number, this);
    }
    HeldRecord(const HeldRecord&) = delete;
    HeldRecord& operator=(const HeldRecord&) = delete;
    ~HeldRecord() { keeper.held_.erase(origin.number); }

    RecordKeeper& keeper;
    Arena::Charge charge;
    std::string text;
    RecordOrigin origin;
};

/// The bytes of one kept value.
struct RecordKeeper::Copy {
    Copy(Arena& arena, std::string_view content, std::shared_ptr<HeldRecord> holder)
        : charge(arena, content.size() + sizeof(Copy) + sharingOverhead), bytes(content),
          record(std::move(holder)) {}

    Arena::Charge charge;
    std::string bytes;
    /// This is null unless the value is placed.
    std::shared_ptr<HeldRecord> record;
};

Kept RecordKeeper::keep(Context& context, const Value& value) {
    std::shared_ptr<HeldRecord> record;
    if (isPlaced_ && (value.isLocated() || value.is(Kind::Packed))) {
        record = current_.lock();
        if (!record) current_ = record = std::make_shared<HeldRecord>(*this, context.arena);
    }
    const bool hasText = !value.isSelfContained();
    if (!record && !hasText) return {value};
    auto copy =
        std::make_shared<const Copy>(context.arena, hasText ? value.text() : "", std::move(record));
    return {hasText ? value.withTextAt(copy->bytes.data()) : value, std::move(copy)};
}

Value RecordKeeper::restore(Context& context, const Kept& kept) {
    const auto* copy = static_cast<const Copy*>(kept.owner.get());
    return unpacked(context, kept.value,
                    copy != nullptr && copy->record ? std::optional(copy->record->origin.node)
                                                    : std::nullopt);
}

Document& RecordKeeper::gatherInto(RecordArray& array) {
    for (const auto& [number, record] : held_) array.add(record->text, record->origin);
    Document& document = array.open();
    auto gathered = array.origins().begin();
    for (const auto& [number, record] : held_) record->origin = *gathered++;
    return document;
}

} // namespace simfil
