#include "moldwright/grain/detail/spool.hpp"

namespace moldwright::grain::detail {

Spool::Place Spool::add(std::string_view bytes) {
  if (memory_.size() + bytes.size() <= most_in_memory_) {
    memory_.reserve(most_in_memory_);
    memory_ += bytes;
    return {memory_.size() - bytes.size(), bytes.size()};
  }
  if (!file_) {
    file_.emplace(
        RawFile::nameless(folder_.empty() ? std::filesystem::temp_directory_path() : folder_));
  }
  file_->write(in_file_, bytes);
  in_file_ += bytes.size();
  return {most_in_memory_ + in_file_ - bytes.size(), bytes.size()};
}

void Spool::read(Place place, void* out) const {
  if (place.at + place.size <= most_in_memory_) {
    memory_.copy(static_cast<char*>(out), place.size, place.at);
  } else {
    file_->read(place.at - most_in_memory_, static_cast<char*>(out), place.size);
  }
}

}  // namespace moldwright::grain::detail
