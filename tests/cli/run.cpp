#include "cli/run.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>
#include <iterator>
#include <nlohmann/json.hpp>
#include <sstream>
#include <stdexcept>

#include "moldwright/io/mesh_file.hpp"

namespace moldwright::test {
namespace {

nlohmann::json find(const std::string& text, const std::string& pointer) {
  return nlohmann::json::parse(text).at(nlohmann::json::json_pointer(pointer));
}

}  // namespace

double Outcome::number(const std::string& pointer) const {
  return find(out, pointer).get<double>();
}

std::string Outcome::text(const std::string& pointer) const {
  const nlohmann::json value = find(out, pointer);
  return value.is_string() ? value.get<std::string>() : value.dump();
}

Process::Process(const Scratch& folder, const std::vector<std::string>& words,
                 const std::string& limits) {
  std::vector<std::string> all{"sh", "-c", limits + "\ncd \"$0\" && exec \"$@\"", folder.folder(),
                               MOLDWRIGHT_PROGRAM};
  all.insert(all.end(), words.begin(), words.end());
  std::vector<char*> arguments(all.size() + 1);
  std::ranges::transform(all, arguments.begin(), [](std::string& word) { return word.data(); });

  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  posix_spawn_file_actions_addopen(&actions, STDOUT_FILENO, streams_.write("out", "").c_str(),
                                   O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&actions, STDERR_FILENO, streams_.write("err", "").c_str(),
                                   O_WRONLY, 0);
  const int error = posix_spawnp(&id_, "sh", &actions, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&actions);
  if (error != 0) {
    throw std::runtime_error("cannot start " MOLDWRIGHT_PROGRAM);
  }
}

void Process::wait_for(const std::string& text) const {
  siginfo_t ended{};
  while (file_bytes(streams_ / "err").find(text) == std::string::npos && ended.si_pid == 0) {
    usleep(1000);
    waitid(P_PID, id_, &ended, WEXITED | WNOHANG | WNOWAIT);
  }
}

void Process::signal(int number) const {
  kill(id_, number);
}

Outcome Process::finish() const {
  int status = 0;
  waitpid(id_, &status, 0);
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -WTERMSIG(status), file_bytes(streams_ / "out"),
          file_bytes(streams_ / "err")};
}

Outcome run(const Scratch& folder, const std::string& line) {
  std::istringstream words(line);
  return Process(folder, {std::istream_iterator<std::string>(words), {}}).finish();
}

void save(const mesh::Mesh& mesh, const std::filesystem::path& path) {
  mesh::send(mesh, *io::mesh_writer(path));
}

std::vector<std::string> names_in(const Scratch& folder) {
  std::vector<std::string> names;
  for (const auto& entry : std::filesystem::directory_iterator(folder.folder())) {
    names.push_back(entry.path().filename());
  }
  std::ranges::sort(names);
  return names;
}

}  // namespace moldwright::test
