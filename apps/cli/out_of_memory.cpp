#include "out_of_memory.hpp"

#include <unistd.h>

#include <atomic>
#include <cstdio>
#include <mutex>
#include <new>
#include <string_view>
#include <system_error>

#include "command.hpp"
#include "moldwright/core/temporary_file.hpp"

namespace moldwright::cli {
namespace {

std::terminate_handler usual_handler = nullptr;
std::atomic<bool> wants_json = false;

/// It takes no memory from the heap.
void end_for_lack_of_memory() {
  // Several threads may come here, and the first speaks.
  static std::mutex first;
  first.lock();
  abandon_outputs();
  std::fprintf(stderr, "moldwright: %s\n", out_of_memory_message);
  if (wants_json) {
    std::printf("{\"error\":\"%s\",\"kind\":\"memory\"}\n", out_of_memory_message);
    std::fflush(stdout);
  }
  _exit(static_cast<int>(Status::bad_input));
}

void on_terminate() {
  try {
    if (std::current_exception()) {
      throw;
    }
  } catch (const std::exception& error) {
    if (is_out_of_memory(error)) {
      end_for_lack_of_memory();
    }
  } catch (...) {
    usual_handler();
  }
  usual_handler();
}

}  // namespace

bool is_out_of_memory(const std::exception& error) {
  if (const auto* const system = dynamic_cast<const std::system_error*>(&error)) {
    return system->code() == std::errc::resource_unavailable_try_again ||
           system->code() == std::errc::not_enough_memory;
  }
  // TBB has no type for it.
  return dynamic_cast<const std::bad_alloc*>(&error) != nullptr ||
         std::string_view(error.what()).starts_with("pthread_create has failed");
}

void explain_uncaught_lack_of_memory(bool json) {
  wants_json = json;
  usual_handler = std::set_terminate(on_terminate);
}

}  // namespace moldwright::cli
