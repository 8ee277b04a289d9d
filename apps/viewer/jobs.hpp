#pragma once

#include <map>
#include <mutex>
#include <string>

#include "moldwright/core/progress.hpp"
#include "reply.hpp"

namespace moldwright::viewer {

/// The requests that are being worked on, by the names that the page gave them. Safe to use from
/// any thread.
class Jobs {
 public:
  /// Is listed for as long as it lives.
  class Job {
   public:
    Job(Jobs& jobs, const std::string& name);
    ~Job();
    Job(const Job&) = delete;
    Job& operator=(const Job&) = delete;

    Progress& progress() { return progress_; }

   private:
    friend Jobs;
    Jobs& jobs_;
    std::multimap<std::string, Job*>::iterator entry_;
    std::string stage_;
    double done_ = 0;
    Progress progress_;
  };

  /// The fields "stage" and "done"; none if there is no such job.
  Json::Object state(const std::string& name);
  void cancel(const std::string& name);
  /// Returns whether any is still running.
  bool cancel_all();

 private:
  std::mutex mutex_;
  std::multimap<std::string, Job*> running_;
};

}  // namespace moldwright::viewer
