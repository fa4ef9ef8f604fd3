#pragma once

#include "eval/expression/fold.hpp"
#include "eval/slurp/record_array.hpp"

#include <map>

namespace simfil {

/// Copies what folds keep out of the batches. A placed value also keeps its record, once for all
/// values in it, and for no longer than one of them is kept. It must outlast all that it kept.
class RecordKeeper final : public Keeper {
public:
    void enterBatch(std::string_view file, std::string_view format) {
        origin_ = {.file = file, .format = format};
    }
    /// The record's text must come before any placed value does.
    void enterRecord(std::int64_t line, std::size_t number) {
        origin_.line = line;
        origin_.number = number;
        current_.reset();
    }
    void setText(std::string_view text) { text_ = text; }
    /// Says whether the values that come next have numbered nodes.
    void setPlaced(bool isPlaced) { isPlaced_ = isPlaced; }
    [[nodiscard]] const RecordOrigin& origin() const { return origin_; }

    /// Opens the empty array with the records that are held. Placed values are restored in that.
    Document& gatherInto(RecordArray& array);

    Kept keep(Context& context, const Value& value) override;
    Value restore(Context& context, const Kept& kept) override;

private:
    struct HeldRecord;
    struct Copy;

    RecordOrigin origin_;
    std::string_view text_;
    bool isPlaced_ = false;
    /// Lists the held records by their numbers. Each enters and leaves by itself.
    std::map<std::size_t, HeldRecord*> held_;
    std::weak_ptr<HeldRecord> current_;
};

} // namespace simfil
