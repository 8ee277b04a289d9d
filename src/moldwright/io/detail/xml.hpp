#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "moldwright/io/detail/zip_reader.hpp"

namespace moldwright::io::detail {

/// A start tag. Names are without their namespaces.
struct XmlTag {
  std::string_view name;
  std::string_view parent;  ///< Empty for the root.
  bool foreign = false;     ///< It, or an element around it, is not in the root's namespace.
  const char* const* attributes = nullptr;  ///< Names and values in turn, then null.

  std::optional<std::string_view> find(std::string_view attribute) const;

  /// @throws InputError if it has no such attribute.
  std::string_view get(std::string_view attribute) const;
};

/// Calls `visit` for each start tag of an entry, as it is unpacked.
/// @throws InputError with the entry's name and line, also for those that `visit` throws.
void read_xml(ZipReader& archive, const std::string& entry,
              const std::function<void(const XmlTag&)>& visit);

}  // namespace moldwright::io::detail
