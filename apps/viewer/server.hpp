#pragma once

#include <functional>
#include <memory>
#include <string>

#include "tab.hpp"

namespace moldwright::viewer {

/// Serves the page and its tabs on the loopback address, to whoever has this run's token.
class Server {
 public:
  /// Listens from now on. With a `port` of 0 it takes a free one. The arguments must outlive it.
  /// @throws InputError if the port cannot be had.
  Server(const Setup& setup, const Tabs& tabs, Textures& textures, int port);
  /// Waits for the jobs that are running.
  ~Server();
  Server(const Server&) = delete;
  Server& operator=(const Server&) = delete;

  /// Of the page, with the token.
  std::string url() const;

  /// Cancels every job. Returns whether any is still running.
  bool cancel_jobs();

 private:
  class Routes;
  std::unique_ptr<Routes> routes_;
};

}  // namespace moldwright::viewer
