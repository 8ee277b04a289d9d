#include "jobs.hpp"

namespace moldwright::viewer {

Jobs::Job::Job(Jobs& jobs, const std::string& name)
    : jobs_(jobs), progress_([this](std::string_view stage, double done) {
        const std::scoped_lock lock(jobs_.mutex_);
        stage_ = stage;
        done_ = done;
      }) {
  const std::scoped_lock lock(jobs_.mutex_);
  entry_ = jobs_.running_.emplace(name, this);
}

Jobs::Job::~Job() {
  const std::scoped_lock lock(jobs_.mutex_);
  jobs_.running_.erase(entry_);
}

Json::Object Jobs::state(const std::string& name) {
  const std::scoped_lock lock(mutex_);
  const auto found = running_.find(name);
  if (found == running_.end()) {
    return {};
  }
  return {{"stage", found->second->stage_}, {"done", found->second->done_}};
}

void Jobs::cancel(const std::string& name) {
  const std::scoped_lock lock(mutex_);
  for (auto [entry, end] = running_.equal_range(name); entry != end; ++entry) {
    entry->second->progress_.cancel();
  }
}

bool Jobs::cancel_all() {
  const std::scoped_lock lock(mutex_);
  for (const auto& [name, job] : running_) {
    job->progress_.cancel();
  }
  return !running_.empty();
}

}  // namespace moldwright::viewer
