// Lets a released struct gain members without breaking the structured bindings in users' code.
#pragma once

#include <concepts>
#include <tuple>
#include <type_traits>
#include <utility>

namespace spikeloop {

/// A struct whose static function BoundMembers returns a tuple of pointers to members. A structured
/// binding such as `auto [name, size] = port` binds those members, however many others there are.
template <class T>
concept HasBoundMembers = std::same_as<T, std::remove_cvref_t<T>> && requires {
  T::BoundMembers();
};

template <std::size_t kIndex, class Self>
requires HasBoundMembers<std::remove_cvref_t<Self>>
constexpr auto&& get(Self&& self) {  // NOLINT(readability-identifier-naming)
  return std::forward<Self>(self).*std::get<kIndex>(std::remove_cvref_t<Self>::BoundMembers());
}

}  // namespace spikeloop

template <spikeloop::HasBoundMembers T>
struct std::tuple_size<T> : std::tuple_size<decltype(T::BoundMembers())> {};
template <std::size_t kIndex, spikeloop::HasBoundMembers T>
struct std::tuple_element<kIndex, T>
    : std::remove_reference<decltype(spikeloop::get<kIndex>(std::declval<T&>()))> {};
