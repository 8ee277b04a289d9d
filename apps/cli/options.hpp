#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "files.hpp"
#include "moldwright/core/vec.hpp"

namespace moldwright::cli {

struct Memory;

/// Each reads all of `text`, the value of `option`, in the same way in any locale.
/// @throws InputError if it is anything else.
void parse(std::string_view option, std::string_view text, double& value);
void parse(std::string_view option, std::string_view text, int& value);
void parse(std::string_view option, std::string_view text, std::uint64_t& value);
void parse(std::string_view option, std::string_view text, Vec3& value);
void parse(std::string_view option, std::string_view text, std::string& value);

template <class T>
void parse(std::string_view option, std::string_view text, std::optional<T>& value) {
  parse(option, text, value.emplace());
}

/// A default as the help shows it.
std::string shown(double value);
std::string shown(Vec3 value);
std::string shown(const std::string& value);

/// The help of an option that may be unset says itself what happens then.
template <class T>
std::string shown(const std::optional<T>& value) {
  return value ? shown(*value) : "";
}

struct Option {
  std::string name;        ///< "--pitch", "-o,--output", or "PART" for an argument by position.
  std::string value_name;  ///< "MM". Empty for a flag.
  std::string help;
  std::string default_text;
  std::function<void(std::string_view)> set;
  bool required = false;
  bool repeats = false;  ///< `set` gets each value that is given, not only the last.
};

/// Binds a command's options to variables, which must outlive it. Each call returns the new
/// option, which stays valid until the next.
class Options {
 public:
  explicit Options(Memory* memory = nullptr) : memory_(memory) {}

  /// What `value` holds now is the default.
  template <class T>
  Option& add(const std::string& name, const std::string& value_name, const std::string& help,
              T& value) {
    return add(name, value_name, help, shown(value),
               [name, &value](std::string_view text) { parse(name, text, value); });
  }

  /// For a value with a parser of its own.
  Option& add(const std::string& name, const std::string& value_name, const std::string& help,
              const std::string& default_text, std::function<void(std::string_view)> set);

  Option& flag(const std::string& name, const std::string& help, bool& value);

  /// A file that the command reads. No output may replace it.
  Option& input(const std::string& name, const std::string& value_name, const std::string& help,
                std::filesystem::path& path);

  /// A file that the command writes. It is checked before the command runs.
  /// @param extensions in lower case, with their dots.
  Option& output(const std::string& name, const std::string& help,
                 const std::vector<std::string>& extensions, std::filesystem::path& path);

  const std::vector<Option>& list() const { return options_; }
  const std::vector<FileUse>& files() const { return files_; }
  /// Null on the command line.
  Memory* memory() const { return memory_; }

 private:
  std::vector<Option> options_;
  std::vector<FileUse> files_;
  Memory* memory_;
};

}  // namespace moldwright::cli
