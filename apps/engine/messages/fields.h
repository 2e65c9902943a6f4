// The containers and the coding of the message classes that generate.py writes. protozero reads and
// writes the wire format. The classes skip fields that they do not know, and do not keep them.
#pragma once

#include <bit>
#include <cstdint>
#include <deque>
#include <map>
#include <optional>
#include <protozero/pbf_reader.hpp>
#include <protozero/pbf_writer.hpp>
#include <string>
#include <string_view>
#include <type_traits>
#include <vector>

#include "spikeloop/core/text/text.h"

namespace spikeloop::plain {

using Reader = protozero::pbf_reader;
using Writer = protozero::pbf_writer;
using WireType = protozero::pbf_wire_type;
using TextMap = std::map<std::string, std::string>;

/// As with protoc's classes, a message or a string keeps its address while its list grows.
template <class T>
using Storage = std::conditional_t<std::is_class_v<T>, std::deque<T>, std::vector<T>>;

/// A repeated field.
template <class T>
class List : public Storage<T> {
 public:
  int size() const { return static_cast<int>(Storage<T>::size()); }
  const T& Get(int index) const { return (*this)[index]; }
  T* Add() { return &this->emplace_back(); }
  T* mutable_data() { return this->data(); }
  void Resize(int size, const T& value) { this->resize(size, value); }
  template <class Iterator>
  void Assign(Iterator first, Iterator last) {
    this->assign(first, last);
  }
  void DeleteSubrange(int first, int count) {
    this->erase(this->begin() + first, this->begin() + first + count);
  }
};

template <class T>
const T& OrDefault(const std::optional<T>& field) {
  static const T& kDefault = *new T();  // Threads may still read it while the process exits.
  return field ? *field : kDefault;
}

template <class T>
T& Made(std::optional<T>& field) {
  return field ? *field : field.emplace();
}

/// Reads the fields in `bytes` into a message, on top of those that it has.
template <class Fields>
void Merge(protozero::data_view bytes, Fields& message) {
  for (Reader in(bytes); in.next();) {
    if (!message.TakeField(in)) in.skip();
  }
}

template <class Self>
class Message {
 public:
  void Clear() { static_cast<Self&>(*this) = Self(); }
  std::size_t ByteSizeLong() const { return SerializeAsString().size(); }

  void SerializeToString(std::string* bytes) const {
    bytes->clear();
    Writer out(*bytes);
    static_cast<const Self&>(*this).PutFields(out);
  }
  std::string SerializeAsString() const {
    std::string bytes;
    SerializeToString(&bytes);
    return bytes;
  }
  bool ParseFromString(std::string_view bytes) {
    Clear();
    try {
      Merge({bytes.data(), bytes.size()}, static_cast<Self&>(*this));
      return true;
    } catch (const protozero::exception&) {
      return false;
    }
  }
};

// A codec writes and reads the values of one of the protocol's types. Those of numbers also append
// to the bytes of a packed list, and read from them.

template <class T>
struct Varint {
  using Value = T;
  static constexpr WireType kWireType = WireType::varint;

  /// A negative number is extended to 64 bits, whatever its own size.
  static std::uint64_t Bits(T value) { return static_cast<std::uint64_t>(value); }
  static void Write(Writer& out, int tag, T value) { out.add_uint64(tag, Bits(value)); }
  static void Read(Reader& in, T& value) { value = static_cast<T>(in.get_uint64()); }
  static void Append(std::string& packed, T value) {
    protozero::add_varint_to_buffer(&packed, Bits(value));
  }
  static void ReadPacked(Reader& in, List<T>& values) {
    for (const std::uint64_t bits : in.get_packed_uint64()) values.push_back(static_cast<T>(bits));
  }
};

template <class T>
struct Fixed {
  using Value = T;
  static constexpr bool kWide = sizeof(T) == 8;
  static constexpr WireType kWireType = kWide ? WireType::fixed64 : WireType::fixed32;
  using Word = std::conditional_t<kWide, std::uint64_t, std::uint32_t>;

  static Word Bits(T value) { return std::bit_cast<Word>(value); }
  static void Write(Writer& out, int tag, T value) {
    if constexpr (kWide) {
      out.add_fixed64(tag, Bits(value));
    } else {
      out.add_fixed32(tag, Bits(value));
    }
  }
  static void Read(Reader& in, T& value) {
    if constexpr (kWide) {
      value = std::bit_cast<T>(in.get_fixed64());
    } else {
      value = std::bit_cast<T>(in.get_fixed32());
    }
  }
  static void Append(std::string& packed, T value) {
    static_assert(std::endian::native == std::endian::little);
    packed.append(reinterpret_cast<const char*>(&value), sizeof value);
  }
  static void ReadPacked(Reader& in, List<T>& values) {
    if constexpr (kWide) {
      for (const Word bits : in.get_packed_fixed64()) values.push_back(std::bit_cast<T>(bits));
    } else {
      for (const Word bits : in.get_packed_fixed32()) values.push_back(std::bit_cast<T>(bits));
    }
  }
};

struct Bytes {
  using Value = std::string;
  static constexpr WireType kWireType = WireType::length_delimited;

  static void Write(Writer& out, int tag, const std::string& value) { out.add_bytes(tag, value); }
  static void Read(Reader& in, std::string& value) { value = in.get_bytes(); }
};

struct Text : Bytes {
  static void Read(Reader& in, std::string& value) {
    value = in.get_bytes();
    if (Utf8(value) != value) throw protozero::exception();
  }
};

template <class T>
struct Nested {
  using Value = T;
  static constexpr WireType kWireType = WireType::length_delimited;

  /// protozero's own writer for nested messages would leave out an empty one.
  static void Write(Writer& out, int tag, const T& value) {
    out.add_message(tag, value.SerializeAsString());
  }
  static void Read(Reader& in, T& value) { Merge(in.get_view(), value); }
};

// Put writes a field. Take reads one, or returns false if it is of another type than expected.

template <class Codec>
void Put(Writer& out, int tag, const typename Codec::Value& value) {
  if constexpr (std::is_class_v<typename Codec::Value>) {
    if (!value.empty()) Codec::Write(out, tag, value);
  } else {
    if (Codec::Bits(value) != 0) Codec::Write(out, tag, value);
  }
}

template <class Codec>
void Put(Writer& out, int tag, const std::optional<typename Codec::Value>& value) {
  if (value) Codec::Write(out, tag, *value);
}

template <class Codec>
void Put(Writer& out, int tag, const List<typename Codec::Value>& values) {
  if constexpr (Codec::kWireType == WireType::length_delimited) {
    for (const auto& value : values) Codec::Write(out, tag, value);
  } else if (!values.empty()) {
    std::string packed;
    for (const auto value : values) Codec::Append(packed, value);
    out.add_bytes(tag, packed);
  }
}

template <class Codec>
void Put(Writer& out, int tag, const TextMap& map) {
  for (const auto& [key, value] : map) {
    Writer entry(out, tag);
    Codec::Write(entry, 1, key);
    Codec::Write(entry, 2, value);
  }
}

template <class Codec>
bool Take(Reader& in, typename Codec::Value& value) {
  if (in.wire_type() != Codec::kWireType) return false;
  Codec::Read(in, value);
  return true;
}

template <class Codec>
bool Take(Reader& in, std::optional<typename Codec::Value>& value) {
  return in.wire_type() == Codec::kWireType && Take<Codec>(in, Made(value));
}

template <class Codec>
bool Take(Reader& in, List<typename Codec::Value>& values) {
  if constexpr (Codec::kWireType != WireType::length_delimited) {
    if (in.wire_type() == WireType::length_delimited) {
      Codec::ReadPacked(in, values);
      return true;
    }
  }
  return in.wire_type() == Codec::kWireType && Take<Codec>(in, *values.Add());
}

template <class Codec>
bool Take(Reader& in, TextMap& map) {
  struct Entry {
    std::string key;
    std::string value;
    bool TakeField(Reader& part) {
      return part.tag() <= 2 && Take<Codec>(part, part.tag() == 1 ? key : value);
    }
  } entry;
  if (!Take<Nested<Entry>>(in, entry)) return false;
  map[entry.key] = std::move(entry.value);
  return true;
}

}  // namespace spikeloop::plain
