#include "base/sha256.hpp"
#include "base/whole_file.hpp"
#include "models.hpp"
#include "plugins/host/label.hpp"
#include "plugins/host/naming.hpp"

namespace lozenge::test {

TEST_CASE("SHA-256 gives the digest of the standard's example") {
    CHECK(sha256("abc") == "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad");
}

TEST_CASE("versions are ordered by their numbers, and a pin may leave out the last ones") {
    const std::vector<std::string> rising{"0.9", "1.0-rc2", "1.0-rc10", "1.0", "1.0.1", "1.9", "1.10", "2"};
    for (std::size_t i = 0; i < rising.size(); ++i) {
        for (std::size_t j = 0; j < rising.size(); ++j) CHECK(is_newer(rising[i], rising[j]) == (i > j));
    }
    for (const char* pin : {"", "1", "1.2", "1.2.0", "1.2.0.0"}) CHECK(version_matches("1.2.0", pin));
    for (const char* pin : {"2", "1.20", "1.2.1", "1.2.0-rc1", "latest"}) CHECK(!version_matches("1.2.0", pin));
    CHECK(!version_matches("1.2.0-rc1", "1.2"));
    for (const char* text : {"", "..", "1/../2", "v1", "1 0"}) CHECK(!is_version(text));
}

TEST_CASE("a library cut short anywhere is refused, and a damaged header never upsets the reader") {
    const std::string whole = read_whole_file(test_plugin("plain-c").description().file);
    const TemporaryFolder folder;
    const auto file = folder.path() / "cut.so";
    for (std::size_t size = 0; size < whole.size(); size = size * 3 / 2 + 7) {
        write_whole_file(file, whole.substr(0, size));
        check_mentions(refusal_of([&] { return Plugin(file); }), size == 0 ? "not a shared library" : "truncated");
    }
    for (std::size_t place = 0; place < 64; ++place) {
        std::string damaged = whole;
        damaged[place] = '\xff';
        write_whole_file(file, damaged);
        Label label;
        const std::string refusal = refusal_of([&] { return label = read_label(file); });
        CHECK((refusal.empty() ? label.name == "plain-c" : refusal.starts_with(file.string())));
    }
}

TEST_CASE("values that do not fit a parameter are refused with the key, the cause and the mend") {
    const Plugin plugin = test_plugin("test-functions");
    const auto refusal = [&](const std::string& name, const ParameterValue& given) {
        return refusal_of([&] { return plugin.create({{name, given}}); });
    };
    check_mentions(
        refusal("sped", value(1)),
        "model.parameters.sped: the plugin \"test-functions\" has no such parameter. Did you mean \"speed\"?");
    check_mentions(refusal("speed", value(0)), "model.parameters.speed: 0 is out of range. Give a number above 0.");
    check_mentions(refusal("speed", value(INFINITY)), "out of range");
    check_mentions(refusal("speed", ParameterValue::varying(1)), "cannot vary");
    check_mentions(refusal("which", value(1.5)), "a whole number of at least 0 and below 10");
    check_mentions(refusal("a", value(3)), "a number of at least 0 and at most 2");
    check_mentions(refusal("a", list({})), "a list is given");
    check_mentions(refusal("series", value(1)), "Give a list");
    check_mentions(refusal("series", list({value(1), text("2 +")})), "model.parameters.series[1]: ");
    check_mentions(refusal("series", list({list({value(1)})})), "plain numbers");
    for (const char* name : {"p", "x", "time", "a b", "pi"})
        check_mentions(refusal("second", text(name)), "a field cannot be called");
}

}  // namespace lozenge::test
