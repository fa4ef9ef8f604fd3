#include "eval/slurp/record_array.hpp"

namespace simfil {

void RecordArray::add(std::string_view text, const RecordOrigin& origin) {
    // In everyday JSON, the tokens take about as much room as the text.
    charge_.add((2 * text.size()) + sizeof origin);
    text_.append(1, origins_.empty() ? '[' : ',').append(text);
    origins_.push_back(origin);
}

Document& RecordArray::open() {
    text_ += origins_.empty() ? "[]" : "]";
    input_.load(text_, Input::Storage::Text, Input::Lifetime::Borrowed);
    Document& document = input_.document();
    Cursor records = document.children(0);
    for (RecordOrigin& origin : origins_) origin.node = document.take(records, false).value;
    document.setOrigins(origins_);
    return document;
}

void RecordArray::clear() {
    text_.clear();
    origins_.clear();
    charge_.set(0);
}

} // namespace simfil
