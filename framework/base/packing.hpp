// Values as bytes, for checkpoints and for messages between processes.
//
// A number is its own bytes. A string or a vector is a 64-bit count and then its items. A struct is the members that it
// lists, in that order: `static auto members(auto& self) { return std::tie(self.a, self.b); }`. A struct of numbers
// that lists none is its memory. That will do for a message between copies of one program, but not for a file.
#pragma once

#include <bit>
#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>

#include "base/error.hpp"

namespace lozenge {
namespace packing {

static_assert(std::endian::native == std::endian::little, "Checkpoints are little-endian.");

template <class T>
concept ListsMembers = requires(T& value) {
    T::members(value);
};

template <class T>
concept Plain = std::is_trivially_copyable_v<T> && !ListsMembers<T>;

/// Whether the bytes of a T owe nothing to how the compiler lays out a struct, as those in a file must.
template <class T>
constexpr bool is_field_by_field() {
    if constexpr (ListsMembers<T>) {
        using Members = decltype(T::members(std::declval<T&>()));
        return []<class... Member>(std::type_identity<std::tuple<Member&...>>) {
            return (is_field_by_field<Member>() && ...);
        }(std::type_identity<Members>());
    } else if constexpr (Plain<T>) {
        return std::is_arithmetic_v<T>;
    } else {
        return is_field_by_field<typename T::value_type>();
    }
}

template <class T>
void put(std::string& bytes, const T& value) {
    if constexpr (Plain<T>) {
        bytes.append(reinterpret_cast<const char*>(&value), sizeof value);
    } else if constexpr (ListsMembers<T>) {
        std::apply([&](const auto&... member) { (put(bytes, member), ...); }, T::members(value));
    } else {
        put(bytes, std::uint64_t{value.size()});
        if constexpr (Plain<typename T::value_type>) {
            bytes.append(reinterpret_cast<const char*>(value.data()), value.size() * sizeof value[0]);
        } else {
            for (const auto& item : value) put(bytes, item);
        }
    }
}

inline void require(std::string_view bytes, std::size_t size) {
    if (size > bytes.size()) fail("Packed data end too soon.");
}

inline void take_bytes(std::string_view& bytes, void* place, std::size_t size) {
    require(bytes, size);
    if (size > 0) std::memcpy(place, bytes.data(), size);
    bytes.remove_prefix(size);
}

template <class T>
void take(std::string_view& bytes, T& value) {
    if constexpr (Plain<T>) {
        take_bytes(bytes, &value, sizeof value);
    } else if constexpr (ListsMembers<T>) {
        std::apply([&](auto&... member) { (take(bytes, member), ...); }, T::members(value));
    } else {
        std::uint64_t count = 0;
        take(bytes, count);
        require(bytes, count);  // The count may be damaged, so no more is allocated than the bytes can fill.
        value.clear();
        if constexpr (Plain<typename T::value_type>) {
            require(bytes, count * sizeof value[0]);
            value.resize(count);
            take_bytes(bytes, value.data(), count * sizeof value[0]);
        } else {
            while (value.size() < count) take(bytes, value.emplace_back());
        }
    }
}

}  // namespace packing

template <class T>
[[nodiscard]] std::string pack(const T& value) {
    std::string bytes;
    packing::put(bytes, value);
    return bytes;
}

/// Fails if there are too few bytes.
template <class T>
[[nodiscard]] T unpack(std::string_view bytes) {
    T value{};
    packing::take(bytes, value);
    return value;
}

}  // namespace lozenge
