// Tables as people save them. The header is the last line above the numbers that names a column x.
#include <algorithm>
#include <cmath>
#include <lozenge/spelling.hpp>
#include <utility>

#include "base/error.hpp"
#include "job/cells.hpp"
#include "job/samples.hpp"
#include "job/strings.hpp"
#include "job/text_file.hpp"

namespace lozenge::input {
namespace {

constexpr std::size_t largest_table_in_megabytes = 1000;
constexpr std::size_t longest_preamble = 1000;
constexpr std::size_t longest_row = 1'000'000;

/// Steps through the lines that hold more than blanks and delimiters.
struct Lines {
    std::string_view rest;
    std::string_view line;
    std::size_t number = 0;

    bool advance() {
        while (!rest.empty()) {
            line = rest.substr(0, rest.find('\n'));
            rest.remove_prefix(std::min(line.size() + 1, rest.size()));
            ++number;
            if (trimmed(line).find_first_not_of(";,|\t \"") != std::string_view::npos) return true;
        }
        return false;
    }

    [[nodiscard]] bool is_comment() const {
        const std::string_view text = trimmed(line);
        const bool spreadsheet_error = text.starts_with("#N/A") || text.starts_with("#VALUE!") ||
                                       text.starts_with("#DIV/0!") || text.starts_with("#REF!") ||
                                       text.starts_with("#NUM!") || text.starts_with("#NAME?");
        return !spreadsheet_error && (text.find_first_of("#%!") == 0 || text.starts_with("//"));
    }
};

std::string_view without_unit(std::string_view name) { return trimmed(name.substr(0, name.find_first_of("(["))); }

/// The columns of this name: as it is spelt, or else in another case, or else with a unit after it.
std::vector<std::size_t> columns_named(const Cells& names, std::string_view wanted) {
    std::vector<std::size_t> found;
    for (const bool drop_unit : {false, true}) {
        for (const bool any_case : {false, true}) {
            for (std::size_t k = 0; k < names.size(); ++k) {
                const std::string_view name = drop_unit ? without_unit(names[k]) : names[k];
                if (any_case ? same_letters(name, wanted) : name == wanted) found.push_back(k);
            }
            if (!found.empty()) return found;
        }
    }
    return found;
}

struct Header {
    Lines at;
    char delimiter;
    Cells names;
    std::size_t x;

    /// Whether a row has a cell for each name, and nothing in any further cell.
    [[nodiscard]] bool fits(const Cells& row) const {
        return row.size() >= names.size() && std::all_of(row.begin() + static_cast<std::ptrdiff_t>(names.size()),
                                                         row.end(), [](std::string_view cell) { return cell.empty(); });
    }
};

std::optional<Header> as_header(const Lines& lines) {
    std::string_view line = lines.line;
    if (lines.is_comment()) line.remove_prefix(std::min(line.find_first_not_of("#%!/ \t"), line.size()));
    Cells names;
    for (const char delimiter : delimiters) {
        split_cells(line, delimiter, names);
        while (!names.empty() && names.back().empty()) names.pop_back();
        if (names.size() < 2) continue;
        if (const auto x = columns_named(names, "x"); !x.empty()) return Header{lines, delimiter, names, x[0]};
    }
    return std::nullopt;
}

class TableReader {
public:
    explicit TableReader(const SampleRequest& request)
        : request_(request), text_(read_text(request.file, largest_table_in_megabytes)), lines_{text_} {}

    Samples run() {
        const Header header = find_header();
        if (first_row_ == 0) delimiter_ = header.delimiter;
        const std::size_t x = only_column(header, "x");
        const std::size_t wanted = only_column(header, request_.column);
        Samples samples{request_.file, fmt::format("column {} of {}", header.names[wanted], request_.file.string())};
        lines_ = header.at;
        bool is_first = true;
        while (next_line()) {
            if (lines_.is_comment()) continue;
            split_row(header);
            const bool may_be_units = std::exchange(is_first, false) && lines_.number < first_row_;
            if (may_be_units && holds_units(header)) continue;
            if (!header.fits(cells_)) reject_shape(header);
            samples.x.push_back(number_in(header, x));
            samples.values.push_back(number_in(header, wanted));
            samples.rows.push_back(lines_.number);
        }
        if (const auto number = marks_.ambiguous(delimiter_)) {
            refuse(
                "{}: the mark in \"{}\" could be decimal, or group thousands. Leave out grouping, or write some number "
                "with a fourth decimal.",
                request_.file.string(), *number);
        }
        return samples;
    }

private:
    template <class... Args>
    [[noreturn]] void reject(std::size_t row, fmt::format_string<Args...> message, Args&&... args) const {
        refuse("{}: row {}: {}", request_.file.string(), row, fmt::format(message, std::forward<Args>(args)...));
    }

    bool next_line() {
        if (!lines_.advance()) return false;
        if (lines_.line.size() > longest_row)
            reject(lines_.number, "is longer than the limit of {} bytes.", longest_row);
        return true;
    }

    /// Whether the line is a row of numbers under this header. Its delimiter may differ from the header's.
    bool starts_data(const Header& header) {
        for (const char delimiter : header.delimiter + std::string(delimiters)) {
            delimiter_ = delimiter;
            split_row(header);
            if (!header.fits(cells_) || !cell_number(cells_[header.x])) continue;
            if (delimiter == header.delimiter || std::all_of(cells_.begin(), cells_.end(), cell_number)) return true;
        }
        delimiter_ = header.delimiter;
        return false;
    }

    /// Of a plain line and a comment below it that both name x, the one that heads the row now in hand, if any.
    std::optional<Header> header_of_row(const std::optional<Header>& plain, const std::optional<Header>& comment) {
        const bool plain_fits = plain && starts_data(*plain);
        const bool comment_fits = comment && starts_data(*comment);
        if (!plain_fits) return comment_fits ? comment : std::nullopt;
        const auto wanted = [&](const Header& header) { return columns_named(header.names, request_.column); };
        if (!comment_fits || wanted(*comment).empty()) return plain;
        if (wanted(*plain).empty() || (wanted(*plain) == wanted(*comment) && plain->x == comment->x)) return comment;
        reject(comment->at.number, "either this or row {} could be the header. Remove the other.", plain->at.number);
    }

    Header find_header() {
        std::optional<Header> plain;
        std::optional<Header> comment;
        for (std::size_t count = 0; count < longest_preamble && next_line(); ++count) {
            const std::optional<Header> candidate = as_header(lines_);
            if (lines_.is_comment()) {
                if (candidate) comment = candidate;
            } else if (candidate) {
                plain = candidate;
                comment.reset();
            } else if (const auto header = header_of_row(plain, comment); header && starts_data(*header)) {
                first_row_ = lines_.number;
                return *header;
            }
        }
        if (!plain && !comment) {
            refuse("{}: no header names a column x. Put a line such as \"x,{}\" above the numbers.",
                   request_.file.string(), request_.column);
        }
        return plain ? *plain : *comment;  // No row fits it, and reading them will say why.
    }

    [[nodiscard]] std::size_t only_column(const Header& header, const std::string& name) const {
        const std::vector<std::size_t> found = columns_named(header.names, name);
        if (found.empty()) {
            std::vector<std::string> known;
            for (std::size_t k = 0; k < header.names.size(); ++k) {
                if (k != header.x) known.push_back(abridged(header.names[k]));
            }
            reject(header.at.number, "there is no column \"{}\". Name one with the key \"column\". {}", abridged(name),
                   suggest(name, known));
        }
        if (found.size() > 1)
            reject(header.at.number, "{} columns are named {}. Rename the others.", found.size(), name);
        return found[0];
    }

    void split_row(const Header& header) {
        const std::string_view row = lines_.line.substr(0, std::min(lines_.line.find(" # "), lines_.line.find("\t# ")));
        split_cells(row, delimiter_, cells_);
        if (delimiter_ == '\t' && !header.fits(cells_)) split_cells(row, ' ', cells_);  // Tabs that line up columns.
    }

    /// One line of units or a rule may stand between the header and the numbers.
    [[nodiscard]] bool holds_units(const Header& header) const {
        const bool marked = delimiter_ != ' ' || cells_[0].find_first_of("([-=") == 0;
        const bool has_number = std::any_of(cells_.begin(), cells_.end(), [](auto cell) { return cell_number(cell); });
        return marked && !has_number && cells_.size() <= header.names.size() + 1;
    }

    [[noreturn]] void reject_shape(const Header& header) const {
        if (std::count(lines_.line.begin(), lines_.line.end(), '"') % 2 == 1) {
            reject(lines_.number, "has a quote with no partner: \"{}\". Keep each cell on one line.",
                   abridged(lines_.line));
        }
        const bool is_short = cells_.size() < header.names.size();
        reject(lines_.number, "has {} cell{}, but the header in row {} has {}: \"{}\". {}", cells_.size(),
               cells_.size() == 1 ? "" : "s", header.at.number, header.names.size(), abridged(lines_.line),
               is_short ? "A value is missing: fill the gap, or put # before the row."
                        : "Name every column, and separate cells by semicolons if numbers have decimal commas.");
    }

    double number_in(const Header& header, std::size_t column) {
        const std::string_view cell = cells_[column];
        const std::optional<double> value = cell_number(cell);
        if (!value || !std::isfinite(*value)) {
            const std::string name = abridged(header.names[column]);
            if (cell.empty())
                reject(lines_.number, "the value of {} is missing. Fill the gap, or remove the row.", name);
            reject(lines_.number,
                   "{} is \"{}\", which is not a finite number. Write it like -1500.5, or remove the row.", name,
                   abridged(cell));
        }
        if (!marks_.admit(cell)) {
            reject(lines_.number,
                   "\"{}\" has another decimal mark than earlier numbers. Use one mark, and do not group thousands.",
                   abridged(cell));
        }
        return *value;
    }

    const SampleRequest& request_;
    std::string text_;
    Lines lines_;
    Cells cells_;
    char delimiter_ = ',';
    DecimalMarks marks_;
    std::size_t first_row_ = 0;  ///< The line on which the numbers begin, or 0 if no line fits the header.
};

}  // namespace

Samples read_table(const SampleRequest& request) {
    Samples samples = TableReader(request).run();
    if (request.time) refuse("{}: is a table, which has no frames. Remove the key \"time\".", request.file.string());
    return samples;
}

}  // namespace lozenge::input
