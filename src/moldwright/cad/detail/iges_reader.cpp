#include <sys/mman.h>
#include <unistd.h>

#include <IGESControl_Reader.hxx>
#include <IGESData_IGESEntity.hxx>
#include <IGESToBRep.hxx>
#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <cstdio>
#include <memory>

#include "moldwright/cad/detail/formats.hpp"
#include "moldwright/cad/detail/transfer.hpp"

namespace moldwright::cad::detail {
namespace {

constexpr std::size_t record_size = 80;
constexpr std::size_t letter_column = 72;
constexpr std::string_view section_letters = "SGDPT";

/// Makes a line 80 ASCII bytes long. One with Japanese text changes its length in bytes when it is
/// saved in another encoding; a Hollerith count may then be of bytes or of characters.
std::string as_record(std::string_view line) {
  std::string record;
  for (const char c : line) {
    const auto byte = static_cast<unsigned char>(c);
    if (line.size() <= record_size || (byte & 0xC0) != 0x80) {
      record +=
          byte >= 0x80
              ? '_'
              : (byte < ' ' ? ' ' : static_cast<char>(c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c));
    }
  }
  constexpr std::size_t tail = record_size - letter_column;
  if (record.size() >= tail && record.size() < record_size) {
    record.insert(record.size() - tail, record_size - record.size(), ' ');
  }
  return record;
}

int number_in(std::string_view field) {
  field.remove_prefix(std::min(field.find_first_not_of(' '), field.size()));
  int value = -1;
  std::from_chars(field.data(), field.data() + field.size(), value);
  return value;
}

bool has_non_finite(std::string record) {
  constexpr std::size_t data_columns = 64;
  std::ranges::replace(record, 'D', 'E');
  const std::string_view data = std::string_view(record).substr(0, data_columns);
  for (std::size_t at = data.find_first_not_of(" ,;"); at < data.size();) {
    const std::size_t end = data.find_first_of(",;", at);
    if (is_non_finite(data.substr(at, end - at))) {
      return true;
    }
    at = data.find_first_not_of(" ,;", end);
  }
  return false;
}

/// The records, checked against the counts in the last one.
std::string checked_records(std::string_view text) {
  std::string records;
  std::array<int, section_letters.size()> counts{};
  std::string record;
  const bool has_lines = text.find('\n') < text.find_last_not_of('\n');
  for (std::size_t at = 0; at < text.size() && counts.back() == 0;) {
    const std::size_t end =
        std::min(has_lines ? text.find('\n', at) : at + record_size, text.size());
    const std::string_view line = text.substr(at, end - at);
    if (const std::size_t last = line.find_last_not_of(" \t"); last != std::string_view::npos) {
      record = as_record(line.substr(0, last + 1));
      const std::size_t section = record.size() == record_size
                                      ? section_letters.find(record[letter_column])
                                      : std::string_view::npos;
      const bool cut_off = end == text.size() && at > 0 && line.size() < record_size;
      if (cut_off || section == std::string_view::npos) {
        fail_at(text, at, cut_off ? "the file is cut off" : "this is not an 80-column IGES record");
      }
      if (record[letter_column] == 'P' && has_non_finite(record)) {
        fail_at(text, at, "a number is not finite");
      }
      ++counts[section];
      records += record + '\n';
    }
    at = has_lines ? end + 1 : end;
  }
  if (counts.back() == 0) {
    throw InputError("the file is cut off: it has no terminate record; copy or export it again");
  }
  // Writers often miscount the two sections of the header.
  for (const std::size_t section : {2, 3}) {
    if (const int stated = number_in(record.substr(8 * section + 1, 7)); stated > counts[section]) {
      throw InputError(fmt::format("section {} has {} of its {} records; copy or export it again",
                                   section_letters[section], counts[section], stated));
    }
  }
  return records;
}

Role role_of(const Handle(Standard_Transient) & item) {
  const auto entity = Handle(IGESData_IGESEntity)::DownCast(item);
  if (entity.IsNull()) {
    return Role::none;
  }
  constexpr std::array faces{143, 144, 510};
  if (std::ranges::find(faces, entity->TypeNumber()) != faces.end()) {
    return Role::face;
  }
  constexpr std::array borders{141, 142, 186, 508, 514};
  if (std::ranges::find(borders, entity->TypeNumber()) != borders.end()) {
    return Role::border;
  }
  constexpr int matrix = 124;
  return IGESToBRep::IsCurveAndSurface(entity) || entity->TypeNumber() == matrix ? Role::geometry
                                                                                 : Role::none;
}

}  // namespace

Contents read_iges(std::string_view text) {
  // Open CASCADE reads IGES only from a named file. This one is in memory and leaves nothing
  // behind.
  const std::string records = checked_records(text);
  const std::unique_ptr<std::FILE, int (*)(std::FILE*)> file(
      fdopen(memfd_create("iges", MFD_CLOEXEC), "w"), std::fclose);
  if (!file || std::fwrite(records.data(), 1, records.size(), file.get()) != records.size() ||
      std::fflush(file.get()) != 0) {
    throw InputError(
        errno == EFBIG
            ? "a working copy of it is larger than this disk or account allows; raise ulimit -f"
            : "there is no memory for a copy of it");
  }
  IGESControl_Reader reader;
  if (reader.ReadFile(fmt::format("/proc/self/fd/{}", fileno(file.get())).c_str()) !=
      IFSelect_RetDone) {
    throw InputError("it is not well-formed IGES; export it again");
  }
  return transfer_whole(reader, role_of);
}

}  // namespace moldwright::cad::detail
