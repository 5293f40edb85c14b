// What libFuzzer calls. It leaves arguments that begin with two dashes alone, so --reader=NAME can pick the reader.
#include <cstddef>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <string>

#include "../readers.hpp"

namespace {

const lozenge::fuzz::Reader* chosen = nullptr;

}  // namespace

extern "C" int LLVMFuzzerInitialize(const int* count, char*** arguments) {
    std::string known;
    for (const lozenge::fuzz::Reader& reader : lozenge::fuzz::readers) {
        const std::string option = "--reader=" + std::string(reader.name);
        for (int k = 1; k < *count; ++k) {
            if ((*arguments)[k] == option) chosen = &reader;
        }
        known += " " + option;
    }
    if (chosen != nullptr) return 0;
    std::fprintf(stderr, "Give one of%s.\n", known.c_str());
    std::exit(2);
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
    (void)chosen->accepts({reinterpret_cast<const char*>(data), size});
    return 0;
}
