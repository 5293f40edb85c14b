#include "job/json_text.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>
#include <sstream>
#include <vector>

#include "base/error.hpp"
#include "job/strings.hpp"

namespace lozenge::input {
namespace {

constexpr std::size_t deepest_json = 32;
constexpr std::size_t most_keys = 10'000;
constexpr std::size_t longest_key = 256;
constexpr std::size_t most_values = 1'000'000;

/// The usual slips behind a syntax error, from the character at which it was noticed and the library's `cause`.
std::string_view syntax_mend(std::string_view text, std::size_t offset, std::string_view cause) {
    const auto mentions = [&](std::string_view words) { return cause.find(words) != std::string_view::npos; };
    if (mentions("UTF-8")) return "Save the file as UTF-8.";
    if (mentions("overflow")) return "Double precision reaches about 1e308.";
    if (mentions("control character") || mentions("closing quote")) return "Close the quotes on the same line.";
    if (mentions("backslash")) return "Write / in paths, or \\\\ for a backslash.";
    if (offset >= text.size()) return "The text ends early: close every bracket and comment.";
    if (mentions("expected end of input")) return "Remove what follows the last bracket, or a bracket too many.";
    const std::string_view rest = text.substr(offset);
    if (rest[0] == '`') return "Remove the Markdown fence around the job.";
    if (rest[0] == '#') return "Comments begin with //.";
    if (rest[0] == '\'' || rest.starts_with("“") || rest.starts_with("„")) return "Use straight double quotes: \"u\".";
    if (trimmed(rest.substr(0, 2)).empty()) return "Replace the no-break space there by an ordinary one.";
    const std::size_t before = text.substr(0, offset).find_last_not_of(" \t\n");
    if ((rest[0] == '}' || rest[0] == ']') && before != std::string_view::npos && text[before] == ',') {
        return "Remove the comma before the bracket.";
    }
    if (mentions("expected ':'")) return "Put a colon after the key.";
    if (mentions("; expected '") && mentions("unexpected")) return "A comma or a closing bracket is missing before it.";
    return "Keys, names and formulas need double quotes, and numbers are written like 0.5 or 1e-3.";
}

/// Builds the tree from the parser's events, since the library's own builder lets a repeated key win silently.
class TreeBuilder final : public nlohmann::json_sax<JobJson> {
public:
    TreeBuilder(const std::string& text, const std::string& origin, KeyLines& lines)
        : text_(text), stream_(text), origin_(origin), lines_(lines) {}

    JobJson run() {
        JobJson::sax_parse(stream_, this, JobJson::input_format_t::json, /*strict=*/true, /*ignore_comments=*/true);
        return std::move(root_);
    }

    bool null() override { return add(nullptr); }
    bool boolean(bool value) override { return add(value); }
    bool number_integer(number_integer_t value) override { return add(value); }
    bool number_unsigned(number_unsigned_t value) override { return add(value); }
    bool number_float(number_float_t value, const string_t& /*spelling*/) override { return add(value); }
    bool binary(binary_t& /*value*/) override { return false; }
    bool start_object(std::size_t /*size*/) override { return open(JobJson::object()); }
    bool start_array(std::size_t /*size*/) override { return open(JobJson::array()); }
    bool end_object() override { return close(); }
    bool end_array() override { return close(); }

    bool string(string_t& value) override {
        if (value.find('\0') != std::string::npos) reject("a text holds the character \\u0000. Remove it.");
        // The items of other lists are short, and go by the line of their key.
        if (!levels_.empty() && levels_.back().key == "model.equation" && levels_.back().value->is_array()) {
            lines_[item_key(levels_.back().key, levels_.back().value->size())] = current_line();
        }
        return add(std::move(value));
    }

    bool key(string_t& name) override {
        if (name.size() > longest_key) reject(fmt::format("a key is longer than the limit of {} bytes.", longest_key));
        if (name.find('\0') != std::string::npos) reject("a key holds the character \\u0000. Remove it.");
        if (++keys_ > most_keys) reject(fmt::format("there are more keys than the limit of {}.", most_keys));
        Level& level = levels_.back();
        key_ = member_key(level.key, name);
        if (const auto [first, is_new] = level.lines.emplace(name, current_line()); !is_new) {
            reject(fmt::format("{}: the key is repeated, from line {}. Keep one of the two.", key_, first->second));
        }
        lines_[key_] = line_;
        level.value->get_ref<JobJson::object_t&>().emplace_back(name, nullptr);
        return true;
    }

    bool parse_error(std::size_t position, const std::string& /*token*/, const JobJson::exception& error) override {
        std::string_view cause = error.what();
        const std::size_t dash = cause.find(" - ");
        cause.remove_prefix(dash != std::string_view::npos ? dash + 3 : cause.find("] ") + 2);
        cause = cause.substr(0, std::min(cause.find("; last read"), cause.find(" parsing '")));
        const std::size_t offset = std::min(std::max<std::size_t>(position, 1) - 1, text_.size());
        const std::string_view before = std::string_view(text_).substr(0, offset);
        const auto column = std::count_if(before.begin() + (before.rfind('\n') + 1), before.end(),
                                          [](unsigned char c) { return (c & 0xC0U) != 0x80U; });
        refuse("{}: line {}, column {}: broken JSON: {}. {}", origin_,
               1 + std::count(before.begin(), before.end(), '\n'), column + 1, cause,
               syntax_mend(text_, offset, cause));
    }

private:
    struct Level {
        JobJson* value;
        std::string key;
        KeyLines lines;
    };

    int current_line() {
        const std::size_t read = text_.size() - std::max<std::streamsize>(stream_.rdbuf()->in_avail(), 0);
        for (; counted_ < read; ++counted_) line_ += text_[counted_] == '\n' ? 1 : 0;
        return line_;
    }

    [[noreturn]] void reject(const std::string& problem) {
        refuse("{}: line {}: {}", origin_, current_line(), problem);
    }

    JobJson& next_slot() {
        if (++values_ > most_values) reject(fmt::format("there are more values than the limit of {}.", most_values));
        if (levels_.empty()) return root_;
        JobJson& parent = *levels_.back().value;
        return parent.is_array() ? parent.emplace_back() : parent.back();
    }

    bool add(JobJson value) {
        next_slot() = std::move(value);
        return true;
    }

    bool open(JobJson container) {
        if (levels_.size() == deepest_json) {
            reject(fmt::format("brackets are nested deeper than the limit of {}.", deepest_json));
        }
        if (!levels_.empty() && levels_.back().value->is_array()) {
            key_ = item_key(levels_.back().key, levels_.back().value->size());
        }
        JobJson& slot = next_slot();
        slot = std::move(container);
        levels_.push_back({&slot, key_, {}});
        return true;
    }

    bool close() {
        levels_.pop_back();
        return true;
    }

    const std::string& text_;
    std::istringstream stream_;
    const std::string& origin_;
    KeyLines& lines_;
    JobJson root_;
    std::vector<Level> levels_;
    std::string key_;
    std::size_t keys_ = 0;
    std::size_t values_ = 0;
    std::size_t counted_ = 0;
    int line_ = 1;
};

}  // namespace

JobJson parse_json(const std::string& text, const std::string& origin, KeyLines& lines) {
    return TreeBuilder(text, origin, lines).run();
}

}  // namespace lozenge::input
