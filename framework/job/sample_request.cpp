#include "job/sample_request.hpp"

namespace lozenge::input {
namespace {

/// Text is always a name, and never a formula for a number.
Column read_column(const Entry& entry, const Values& values) {
    constexpr std::int64_t most_columns = 1'000'000;  // A row has at most that many bytes.
    if (entry.is_text()) return {entry.text()};
    if (!entry.is_number()) entry.expect("a column's name in quotes, or its number");
    if (entry.number() == 0) entry.reject("columns are counted from 1, so there is no column 0.");
    return {"", static_cast<std::size_t>(values.whole(entry, 1, most_columns))};
}

}  // namespace

SampleRequest read_sample_request(const Entry& entry, const Values& values, const std::filesystem::path& folder,
                                  Part part) {
    entry.allow({"file", "column", "x_column", "time"});
    SampleRequest request{folder / entry.require("file", R"("data.csv")").text(), {entry.name()}};
    request.part = part;
    if (const auto column = entry.find("column"); column && column->is_list() && part != Part::whole) {
        const std::vector<Entry> pair = column->items();
        if (pair.size() != 2) column->expect("one column, or a list of two: the real part and the imaginary part");
        request.column = read_column(pair[0], values);
        request.imaginary_column = read_column(pair[1], values);
        if (request.imaginary_column == request.column) column->reject("names one column for both parts. Give two.");
    } else if (column) {
        request.column = read_column(*column, values);
    }
    if (const auto column = entry.find("x_column")) request.x_column = read_column(*column, values);
    if (const auto time = entry.find("time")) request.time = values.real(*time);
    return request;
}

}  // namespace lozenge::input
