#include "moldwright/core/atomic_file.hpp"

#include <fcntl.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <unistd.h>

#include <csignal>

#include "moldwright/core/error.hpp"
#include "support/scratch.hpp"

namespace moldwright {
namespace {

namespace fs = std::filesystem;
using test::file_bytes;

auto fails(const std::string& cause) {
  return testing::ThrowsMessage<OutputError>(testing::HasSubstr(cause));
}

class AtomicFileTest : public testing::Test {
 protected:
  void expect_only_the_old_file() const {
    EXPECT_EQ(file_bytes(old), "old");
    EXPECT_EQ(std::distance(fs::directory_iterator(scratch.folder()), {}), 1);
  }

  test::Scratch scratch;
  fs::path old = scratch.write("部品 1.stl", "old");
};

TEST_F(AtomicFileTest, ReplacesOnlyAtCommitAndKeepsPermissions) {
  const auto permissions = fs::perms::owner_all | fs::perms::group_read;
  fs::permissions(old, permissions);
  AtomicFile file(old);
  file.defer("3");
  file.write("1");
  file.write("2");
  file.write_deferred();
  EXPECT_EQ(file_bytes(old), "old");
  file.commit();
  EXPECT_EQ(file_bytes(old), "123");
  EXPECT_EQ(fs::status(old).permissions(), permissions);
}

TEST_F(AtomicFileTest, APromisedLengthKeepsTheOrderOfWhatIsSetAside) {
  AtomicFile file(old);
  file.promise_length(2);
  file.defer("3");
  file.write("1");
  file.defer("4");
  file.write("2");
  file.write_deferred();
  file.write("5");
  file.commit();
  EXPECT_EQ(file_bytes(old), "12345");
}

TEST_F(AtomicFileTest, CancellingLeavesNothingBehind) {
  const auto cancelled_write = [&] {
    AtomicFile file(old);
    file.write("new");
    file.defer("later");
    throw Cancelled();
  };
  EXPECT_THROW(cancelled_write(), Cancelled);
  expect_only_the_old_file();
}

TEST_F(AtomicFileTest, AFailedWriteLeavesNothingBehind) {
  rlimit limit{};
  getrlimit(RLIMIT_FSIZE, &limit);
  const rlimit small{10, limit.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  std::string message;
  setrlimit(RLIMIT_FSIZE, &small);
  try {
    write_file(old, std::string(100, 'x'));
  } catch (const OutputError& error) {
    message = error.what();
  }
  setrlimit(RLIMIT_FSIZE, &limit);
  std::signal(SIGXFSZ, handler);
  EXPECT_THAT(message, testing::HasSubstr("larger than this disk or account allows"));
  expect_only_the_old_file();
}

TEST_F(AtomicFileTest, SaysWhyItCannotWrite) {
  EXPECT_THAT([&] { write_file(scratch / "no/a.stl", "x"); }, fails("/no does not exist"));
  EXPECT_THAT([&] { write_file(scratch.folder(), "x"); }, fails("it is a folder"));
  EXPECT_THAT([&] { AtomicFile(old).require_space(UINT64_MAX); }, fails("MB free"));
  expect_only_the_old_file();
}

TEST_F(AtomicFileTest, WritesThroughLinks) {
  fs::create_symlink(old.filename(), scratch / "link");
  fs::create_symlink("new", scratch / "dangling");
  write_file(scratch / "link", "a");
  write_file(scratch / "dangling", "b");
  EXPECT_TRUE(fs::is_symlink(scratch / "link"));
  EXPECT_EQ(file_bytes(old), "a");
  EXPECT_EQ(file_bytes(scratch / "new"), "b");
}

TEST_F(AtomicFileTest, WritesIntoAPipeAndDoesNotReplaceIt) {
  const fs::path pipe = scratch / "pipe";
  ASSERT_EQ(mkfifo(pipe.c_str(), 0600), 0);
  const int reader = open(pipe.c_str(), O_RDONLY | O_NONBLOCK);
  write_file(pipe, "abc");
  std::string received(3, ' ');
  EXPECT_EQ(read(reader, received.data(), received.size()), 3);
  close(reader);
  EXPECT_EQ(received, "abc");
  EXPECT_TRUE(fs::is_fifo(pipe));
}

}  // namespace
}  // namespace moldwright
