#include "server.hpp"

#include <fmt/format.h>
#include <httplib.h>
#include <sys/random.h>

#include <deque>

#include "export.hpp"
#include "jobs.hpp"
#include "page.hpp"
#include "textures.hpp"

namespace moldwright::viewer {
namespace {

using httplib::Request;
using httplib::Response;

constexpr const char* loopback = "127.0.0.1";
constexpr const char* frames_type = "application/octet-stream";
/// Of any body but an upload: enough for the ids of a hundred thousand faces.
constexpr std::size_t most_query_bytes = 1'000'000;
constexpr std::size_t block_bytes = 1 << 20;
/// An export can be downloaded until this many later ones have been made.
constexpr std::size_t kept_exports = 4;
/// A page that is busy with a large mesh may read nothing for a while, seconds.
constexpr int write_patience = 120;
/// A browser holds six connections, and long jobs must leave threads to cancel them.
constexpr std::size_t threads = 16;

std::string new_token() {
  std::array<unsigned char, 16> bytes{};
  if (getentropy(bytes.data(), bytes.size()) != 0) {
    throw Error("the system gave no random bytes for the token");
  }
  return fmt::format("{:02x}", fmt::join(bytes, ""));
}

/// Takes the same time wherever they differ.
bool same_secret(std::string_view given, std::string_view secret) {
  unsigned difference = given.size() == secret.size() ? 0 : 1;
  for (std::size_t i = 0; i < std::min(given.size(), secret.size()); ++i) {
    difference |= static_cast<unsigned char>(given[i] ^ secret[i]);
  }
  return difference == 0;
}

struct Refusal {
  int status = 0;
  std::string reason;
};

void refuse(Response& response, const Refusal& refusal) {
  response.status = refusal.status;
  response.set_content(refusal.reason + "\n", "text/plain; charset=utf-8");
}

/// Its size must be known before any of it is read, and be the size that it has in memory.
std::optional<Refusal> check_body(const Request& request) {
  const std::string length = request.get_header_value("Content-Length");
  if (request.has_header("Transfer-Encoding") || request.has_header("Content-Encoding") ||
      length.find_first_not_of("0123456789") != std::string::npos ||
      (request.method == "POST" && length.empty())) {
    return Refusal{411, "a body must come as it is, with its Content-Length"};
  }
  const std::size_t most = request.path == "/upload" ? most_upload_bytes : most_query_bytes;
  if (std::strtoull(length.c_str(), nullptr, 10) > most) {
    return Refusal{413, fmt::format("it is over the limit of {} MB", most / 1'000'000)};
  }
  return std::nullopt;
}

std::string message_of(const std::exception_ptr& thrown) {
  try {
    std::rethrow_exception(thrown);
  } catch (const Error& error) {
    return error.what();
  } catch (const std::bad_alloc&) {
    return "out of memory; use a smaller input";
  } catch (const std::exception& error) {
    return fmt::format("internal error: {}", error.what());
  } catch (...) {
    return "internal error of an unknown kind";
  }
}

/// The head goes at once, and each chunk when the page has taken the one before.
void send(Response& response, Reply reply) {
  const auto rest = std::make_shared<std::deque<std::function<Frame()>>>(reply.chunks.begin(),
                                                                         reply.chunks.end());
  const auto provide = [rest, head = reply.head.bytes()](std::size_t offset,
                                                         httplib::DataSink& sink) {
    if (offset == 0) {
      return sink.write(head.data(), head.size());
    }
    if (rest->empty()) {
      sink.done();
      return true;
    }
    try {
      const std::string bytes = rest->front()().bytes();
      rest->pop_front();
      return sink.write(bytes.data(), bytes.size());
    } catch (const std::bad_alloc&) {
      return false;
    }
  };
  response.set_chunked_content_provider(frames_type, provide);
}

std::string percent_encoded(std::string_view name) {
  std::string text;
  for (const char c : name) {
    text += fmt::format("%{:02X}", static_cast<unsigned char>(c));
  }
  return text;
}

}  // namespace

class Server::Routes {
 public:
  Routes(const Setup& setup, const Tabs& tabs, Textures& textures, int port)
      : setup_(setup), tabs_(tabs), textures_(textures) {
    configure();
    route();
    port_ = port == 0 ? http_.bind_to_any_port(loopback)
                      : (http_.bind_to_port(loopback, port) ? port : -1);
    if (port_ < 0) {
      throw InputError(fmt::format(
          "--port {} is in use or not allowed; give another, or leave it out to take a free one",
          port));
    }
    listener_ = std::thread([this] {
      http_.listen_after_bind();
      has_ended_ = true;
    });
    // Before it runs, it would miss a call to stop.
    while (!http_.is_running() && !has_ended_) {
      std::this_thread::yield();
    }
  }

  ~Routes() {
    jobs.cancel_all();
    http_.stop();
    listener_.join();
  }
  Routes(const Routes&) = delete;
  Routes& operator=(const Routes&) = delete;

  std::string url() const { return fmt::format("http://{}:{}/?token={}", loopback, port_, token_); }

  Jobs jobs;

 private:
  void configure() {
    http_.new_task_queue = [] { return new httplib::ThreadPool(threads); };
    // The library's default lets another program listen on the same port.
    http_.set_socket_options([](int socket) {
      const int yes = 1;
      setsockopt(socket, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
    });
    // The body of a refused request is never read, and must not be taken for the next request.
    http_.set_keep_alive_max_count(1);
    http_.set_tcp_nodelay(true);
    http_.set_write_timeout(write_patience);
    http_.set_payload_max_length(most_upload_bytes);
    http_.set_default_headers({{"Content-Security-Policy", served_policy()},
                               {"X-Content-Type-Options", "nosniff"},
                               {"Cross-Origin-Resource-Policy", "same-origin"},
                               {"Cross-Origin-Opener-Policy", "same-origin"},
                               {"Referrer-Policy", "same-origin"},
                               {"Cache-Control", "no-store"}});
    http_.set_pre_routing_handler([this](const Request& request, Response& response) {
      const std::optional<Refusal> refusal = check(request);
      if (refusal) {
        refuse(response, *refusal);
      }
      return refusal ? httplib::Server::HandlerResponse::Handled
                     : httplib::Server::HandlerResponse::Unhandled;
    });
    http_.set_exception_handler(
        [](const Request&, Response& response, const std::exception_ptr& thrown) {
          refuse(response, {422, message_of(thrown)});
        });
  }

  std::optional<Refusal> check(const Request& request) const {
    // A page elsewhere can have its own name point here, but cannot change the name that it sends.
    const std::string host = request.get_header_value("Host");
    const std::string port = port_ == 80 ? "" : fmt::format(":{}", port_);
    if (request.get_header_value_count("Host") != 1 ||
        (host != loopback + port && host != "localhost" + port)) {
      return Refusal{403, "the Host is not this server's; use the address that moldwright printed"};
    }
    if (request.has_header("Origin") && request.get_header_value("Origin") != "http://" + host) {
      return Refusal{403, "the Origin is not this server's; only its own page may call it"};
    }
    if (!same_secret(request.get_param_value("token"), token_)) {
      return Refusal{403, "the token is missing or old; use the address that moldwright printed"};
    }
    if (request.method != "GET" && request.method != "HEAD" && request.method != "POST") {
      return Refusal{405, "only GET and POST are taken"};
    }
    if (request.has_header("Range")) {
      return Refusal{416, "no ranges are served; ask for the whole"};
    }
    return check_body(request);
  }

  void route() {
    const auto bound = [this](void (Routes::*handle)(const Request&, Response&)) {
      return [this, handle](const Request& request, Response& response) {
        (this->*handle)(request, response);
      };
    };
    http_.Get("/", bound(&Routes::page));
    http_.Get("/download", bound(&Routes::download));
    http_.Post("/ask", bound(&Routes::ask));
    http_.Post("/upload", bound(&Routes::upload));
    http_.Post("/progress", [this](const Request& request, Response& response) {
      send(response, Frame(jobs.state(request.get_param_value("job"))));
    });
    http_.Post("/cancel", [this](const Request& request, Response& response) {
      jobs.cancel(request.get_param_value("job"));
      send(response, {});
    });
  }

  void page(const Request& /*request*/, Response& response) {
    Json::Array tabs;
    for (const auto& tab : tabs_) {
      tabs.emplace_back(tab->describe());
    }
    const std::string text = served_page(describe(setup_, tabs));
    // As plain content, the library would take a second to compress it.
    response.set_content_provider(text.size(), "text/html; charset=utf-8",
                                  [text](std::size_t offset, std::size_t count, auto& sink) {
                                    return sink.write(text.data() + offset, count);
                                  });
  }

  void ask(const Request& request, Response& response) {
    std::uint64_t number = 0;
    cli::parse("the tab", request.get_param_value("tab"), number);
    if (number >= tabs_.size()) {
      return refuse(response, {404, "there is no such tab"});
    }
    Tab& tab = *tabs_[number];
    const std::string action = request.get_param_value("action");
    const Query query = Query::parse(request.body);
    Jobs::Job job(jobs, request.get_param_value("job"));
    if (action == "command") {
      send(response, Frame({{"command", tab.recipe(query).text(setup_.program)}}));
    } else if (action == "export") {
      send(response, keep(std::make_shared<Export>(tab.recipe(query), job.progress())));
    } else {
      send(response, tab.answer(action, query, job.progress()));
    }
  }

  void upload(const Request& request, Response& response) {
    const std::size_t number = textures_.upload(request.get_param_value("name"), request.body);
    send(response, Frame({{"texture", number}, {"textures", textures_.list()}}));
  }

  Frame keep(const std::shared_ptr<Export>& made) {
    const std::scoped_lock lock(mutex_);
    exports_[++export_count_] = made;
    exports_.erase(export_count_ - kept_exports);
    return Frame({{"export", export_count_},
                  {"name", made->name()},
                  {"bytes", made->size()},
                  {"summary", made->summary()}});
  }

  void download(const Request& request, Response& response) {
    std::uint64_t number = 0;
    cli::parse("the export", request.get_param_value("export"), number);
    const std::scoped_lock lock(mutex_);
    const auto found = exports_.find(number);
    if (found == exports_.end()) {
      return refuse(response, {404, "there is no such export; export it again"});
    }
    const std::shared_ptr<Export> file = found->second;
    response.set_header("Content-Disposition",
                        "attachment; filename*=UTF-8''" + percent_encoded(file->name()));
    response.set_content_provider(
        file->size(), frames_type, [file](std::size_t offset, std::size_t count, auto& sink) {
          const std::string bytes = file->read(offset, std::min(count, block_bytes));
          return !bytes.empty() && sink.write(bytes.data(), bytes.size());
        });
  }

  const Setup& setup_;
  const Tabs& tabs_;
  Textures& textures_;
  const std::string token_ = new_token();
  int port_ = 0;

  std::mutex mutex_;
  std::map<std::uint64_t, std::shared_ptr<Export>> exports_;
  std::uint64_t export_count_ = 0;

  httplib::Server http_;
  std::atomic<bool> has_ended_ = false;
  std::thread listener_;
};

Server::Server(const Setup& setup, const Tabs& tabs, Textures& textures, int port)
    : routes_(std::make_unique<Routes>(setup, tabs, textures, port)) {}

Server::~Server() = default;

std::string Server::url() const {
  return routes_->url();
}

bool Server::cancel_jobs() {
  return routes_->jobs.cancel_all();
}

}  // namespace moldwright::viewer
