#pragma once

#include <memory>
#include <string>
#include <string_view>

struct sha256_ctx;

namespace lozenge {

/// The SHA-256 digest, in hexadecimal as `sha256sum` prints it.
[[nodiscard]] std::string sha256(std::string_view bytes);

/// The same, of bytes that come in pieces.
class Sha256 {
public:
    Sha256();
    ~Sha256();

    void add(std::string_view bytes);
    [[nodiscard]] std::string finish();

private:
    std::unique_ptr<sha256_ctx> context_;
};

}  // namespace lozenge
