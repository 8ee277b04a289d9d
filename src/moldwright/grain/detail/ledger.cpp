#include "moldwright/grain/detail/ledger.hpp"

#include <fmt/core.h>
#include <xxhash.h>

#include <algorithm>
#include <exception>

#include "moldwright/core/parallel.hpp"
#include "moldwright/grain/detail/packed.hpp"

namespace moldwright::grain::detail {
namespace {

struct RecordHead {
  std::uint64_t size = 0;
  std::uint64_t checksum = 0;
};

enum class Outcome : std::uint8_t { done, input, output, geometry, cancelled, other };

/// What the other members are told of the exception that is being handled.
std::string describe_failure() {
  const auto told = [](Outcome outcome, const char* message) {
    return Packer().put(outcome).put_text(message).bytes;
  };
  try {
    throw;
  } catch (const InputError& error) {
    return told(Outcome::input, error.what());
  } catch (const OutputError& error) {
    return told(Outcome::output, error.what());
  } catch (const GeometryError& error) {
    return told(Outcome::geometry, error.what());
  } catch (const Cancelled& error) {
    return told(Outcome::cancelled, error.what());
  } catch (const std::exception& error) {
    return told(Outcome::other, error.what());
  }
}

[[noreturn]] void throw_as(Outcome outcome, const std::string& message) {
  switch (outcome) {
    case Outcome::input:
      throw InputError(message);
    case Outcome::output:
      throw OutputError(message);
    case Outcome::geometry:
      throw GeometryError(message);
    case Outcome::cancelled:
      throw Cancelled();
    default:
      throw Error(message);
  }
}

}  // namespace

std::vector<std::string> Ledger::gather(const std::function<std::string()>& work) {
  if (size() == 1) {
    return {work()};
  }
  std::string own;
  try {
    own = Packer().put(Outcome::done).put_text(work()).bytes;
  } catch (...) {
    own = describe_failure();
  }
  std::vector<std::string> all = team_.exchange(std::move(own));
  for (std::string& result : all) {
    Unpacker reader(result);
    const auto outcome = reader.get<Outcome>();
    result = std::string(reader.get_text());
    if (outcome != Outcome::done) {
      throw_as(outcome, result);
    }
  }
  return all;
}

void Ledger::on_first(const std::function<void()>& work) {
  gather([&] {
    if (rank() == 0) {
      work();
    }
    return std::string();
  });
}

std::vector<std::string> Ledger::share(std::size_t count, const Work& work) {
  const auto members = static_cast<std::size_t>(size());
  std::vector<std::string> results(count);
  const auto shares = gather([&] {
    parallel_for((count + members - 1 - rank()) / members, [&](std::size_t turn) {
      const std::size_t item = turn * members + rank();
      results[item] = work(item);
    });
    Packer own;
    for (std::size_t item = rank(); item < count && members > 1; item += members) {
      own.put_text(results[item]);
    }
    return std::move(own.bytes);
  });
  for (std::size_t member = 0; member < members && members > 1; ++member) {
    Unpacker reader(shares[member]);
    for (std::size_t item = member; item < count; item += members) {
      results[item] = reader.get_text();
    }
  }
  return results;
}

std::optional<std::string> Ledger::record_at(std::uint64_t at) const {
  const std::uint64_t end = journal_->size();
  RecordHead head;
  if (end < at + sizeof head) {
    return std::nullopt;
  }
  journal_->read(at, reinterpret_cast<char*>(&head), sizeof head);
  if (head.size > end - at - sizeof head) {
    return std::nullopt;
  }
  std::string bytes(head.size, '\0');
  journal_->read(at + sizeof head, bytes.data(), bytes.size());
  return XXH3_64bits(bytes.data(), bytes.size()) == head.checksum ? std::optional(std::move(bytes))
                                                                  : std::nullopt;
}

void Ledger::keep_journal(const std::filesystem::path& path) {
  const auto ends = gather([&] {
    std::uint64_t end = 0;
    if (rank() == 0) {
      journal_.emplace(path);
      if (!journal_->claim()) {
        throw InputError(fmt::format("another run is writing {}; wait for it, or stop it",
                                     path.parent_path().parent_path().string()));
      }
      // A run that was killed may have left half a record.
      while (const auto record = record_at(end)) {
        end += sizeof(RecordHead) + record->size();
      }
      journal_->truncate(end);
    }
    return Packer().put(end).bytes;
  });
  recorded_ = Unpacker(ends[0]).get<std::uint64_t>();
  next_ = 0;
}

std::vector<std::string> Ledger::step(std::size_t count, const Work& work) {
  if (next_ < recorded_) {
    const std::string record =
        gather([&] { return rank() == 0 ? record_at(next_).value_or("") : ""; })[0];
    next_ += sizeof(RecordHead) + record.size();
    Unpacker reader(record);
    std::vector<std::string> results(count);
    std::ranges::generate(results, [&] { return std::string(reader.get_text()); });
    return results;
  }
  std::vector<std::string> results = share(count, work);
  on_first([&] {
    if (journal_) {
      Packer record;
      for (const std::string& result : results) {
        record.put_text(result);
      }
      const RecordHead head{record.bytes.size(),
                            XXH3_64bits(record.bytes.data(), record.bytes.size())};
      journal_->write(next_, Packer().put(head).bytes);
      journal_->write(next_ + sizeof head, record.bytes);
      next_ += sizeof head + head.size;
    }
  });
  return results;
}

}  // namespace moldwright::grain::detail
