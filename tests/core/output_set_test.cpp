#include "moldwright/core/output_set.hpp"

#include <gtest/gtest.h>
#include <sys/resource.h>
#include <unistd.h>

#include <csignal>
#include <optional>
#include <thread>

#include "moldwright/core/atomic_file.hpp"
#include "moldwright/core/temporary_file.hpp"
#include "support/scratch.hpp"

namespace moldwright {
namespace {

namespace fs = std::filesystem;
using test::file_bytes;

class OutputSetTest : public testing::Test {
 protected:
  void write_new(OutputSet& set, const fs::path& path) {
    set.add(path);
    write_file(path, "new");
  }

  std::ptrdiff_t entries() const {
    return std::distance(fs::directory_iterator(scratch.folder()), {});
  }

  test::Scratch scratch;
  fs::path a = scratch.write("a", "old");
  fs::path b = scratch / "b";
  fs::path c = scratch.write("c", "old");
  Progress progress;
};

TEST_F(OutputSetTest, HoldsBackItsOwnFilesFromAnyThreadUntilCommit) {
  OutputSet set;
  set.add(scratch.folder() / "." / "a");
  std::thread([&] { write_file(a, "new"); }).join();
  write_new(set, b);
  write_file(c, "at once");
  EXPECT_EQ(file_bytes(a), "old");
  EXPECT_EQ(file_bytes(set.held(a)), "new");
  EXPECT_FALSE(fs::exists(b));
  EXPECT_EQ(file_bytes(c), "at once");
  set.commit(progress);
  EXPECT_EQ(file_bytes(a) + file_bytes(b), "newnew");
  EXPECT_EQ(entries(), 3);
}

TEST_F(OutputSetTest, TwoThreadsWithOnePathEachKeepTheirOwnFile) {
  OutputSet first;
  first.add(a);
  std::optional<OutputSet> second;
  std::thread([&] {
    second.emplace().add(a);
    write_file(a, "second");
  }).join();
  write_file(a, "first");
  EXPECT_EQ(file_bytes(second->held(a)), "second");
  second.reset();
  first.commit(progress);
  EXPECT_EQ(file_bytes(a), "first");
}

TEST_F(OutputSetTest, CancellingChangesNothing) {
  OutputSet set;
  write_new(set, a);
  write_new(set, b);
  progress.cancel();
  EXPECT_THROW(set.commit(progress), Cancelled);
  EXPECT_EQ(file_bytes(a), "old");
  EXPECT_EQ(entries(), 2);
}

TEST_F(OutputSetTest, AFailedRenameUndoesThoseBeforeIt) {
  OutputSet set;
  for (const fs::path& path : {a, b, c}) {
    write_new(set, path);
  }
  fs::remove(c);
  fs::create_directory(c);
  EXPECT_THROW(set.commit(progress), OutputError);
  EXPECT_EQ(file_bytes(a), "old");
  EXPECT_TRUE(fs::is_directory(c));
  EXPECT_EQ(entries(), 2);
}

TEST_F(OutputSetTest, HoldsMoreFilesThanTheProcessMayOpen) {
  rlimit limit{};
  getrlimit(RLIMIT_NOFILE, &limit);
  const rlimit few{128, limit.rlim_max};
  setrlimit(RLIMIT_NOFILE, &few);
  const auto write_many = [&] {
    OutputSet set;
    for (int i = 0; i < 140; ++i) {
      write_new(set, scratch / std::to_string(i));
    }
    set.commit(progress);
  };
  EXPECT_NO_THROW(write_many());
  setrlimit(RLIMIT_NOFILE, &limit);
  EXPECT_EQ(entries(), 142);
  EXPECT_EQ(file_bytes(scratch / "139"), "new");
}

TEST_F(OutputSetTest, AChildThatAbandonsItsOutputsLeavesThoseOfItsParent) {
  fs::path name;
  ::close(create_temporary(scratch.folder(), name));
  const auto leave = [] {
    abandon_outputs();
    std::_Exit(0);
  };
  EXPECT_EXIT(leave(), testing::ExitedWithCode(0), "");
  EXPECT_TRUE(fs::exists(name));
  remove_temporary(name);
}

TEST_F(OutputSetTest, AWriteRemovesWhatAKilledProcessLeftAndNothingElse) {
  const auto leave = [&](bool abandon) {
    fs::path name;
    create_temporary(scratch.folder(), name);
    abandon ? abandon_outputs() : void();
    std::raise(SIGKILL);
  };
  EXPECT_EXIT(leave(true), testing::KilledBySignal(SIGKILL), "");
  EXPECT_EQ(entries(), 2);
  EXPECT_EXIT(leave(false), testing::KilledBySignal(SIGKILL), "");
  EXPECT_EQ(entries(), 3);

  const std::string running = temporary_name({});
  scratch.write(running, "");
  scratch.write(".moldwright-000000007ffffffe00000000.tmp", "of another machine");
  scratch.write(".moldwright-notes.tmp", "");
  write_file(a, "new");
  EXPECT_TRUE(fs::exists(scratch / running));
  EXPECT_EQ(entries(), 5);
}

}  // namespace
}  // namespace moldwright
