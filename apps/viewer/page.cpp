#include "page.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include "moldwright/core/atomic_file.hpp"

namespace moldwright::viewer {
namespace {

/// Higher levels take several times as long, and save a few percent of a mesh.
constexpr int deflate_level = 3;

std::string policy(std::string_view connections) {
  return fmt::format(
      "default-src 'none'; {}; img-src blob: data:; connect-src {}; base-uri 'none'; "
      "form-action 'none'",
      page_hashes, connections);
}

std::string opening(std::string_view connections) {
  return fmt::format(
      "<!doctype html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
      "<meta http-equiv=\"Content-Security-Policy\" content=\"{}\">\n"
      "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
      "<title>Moldwright</title>\n<link rel=\"icon\" href=\"data:,\">\n<style>{}</style>\n<body>\n"
      "<noscript>This page draws with JavaScript, which is turned off.</noscript>\n",
      policy(connections), page_style);
}

/// With no "<" in the JSON, no name can end its element or start a comment.
std::string closing(const Json& contents) {
  std::string json;
  for (const char c : contents.text()) {
    json += c == '<' ? std::string("\\u003c") : std::string(1, c);
  }
  return fmt::format(
      "<script type=\"application/json\" id=\"contents\">{}</script>\n<script>{}</script>\n", json,
      page_script);
}

std::string deflated(const std::string& bytes) {
  uLongf size = compressBound(bytes.size());
  std::string packed(size, '\0');
  if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size,
                reinterpret_cast<const Bytef*>(bytes.data()), bytes.size(),
                deflate_level) != Z_OK) {
    throw std::bad_alloc();
  }
  packed.resize(size);
  return packed;
}

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t at = 0; at < bytes.size(); at += 3) {
    const std::size_t count = std::min<std::size_t>(3, bytes.size() - at);
    std::uint32_t bits = 0;
    for (std::size_t i = 0; i < 3; ++i) {
      bits = bits << 8 | (i < count ? static_cast<unsigned char>(bytes[at + i]) : 0);
    }
    for (std::size_t i = 0; i < 4; ++i) {
      text += i <= count ? digits[bits >> (18 - 6 * i) & 63] : '=';
    }
  }
  return text;
}

}  // namespace

std::string served_policy() {
  return policy("'self'") + "; frame-ancestors 'none'";
}

std::string served_page(const Json& contents) {
  return opening("'self'") + closing(contents);
}

std::size_t write_page(const std::filesystem::path& path, const Setup& setup, const Tabs& tabs,
                       Progress& progress) {
  AtomicFile file(path);
  std::size_t size = 0;
  const auto write = [&](const std::string& text) {
    file.write(text);
    size += text.size();
  };
  write(opening("'none'"));
  Json::Array kept;
  for (const auto& tab : tabs) {
    const std::size_t before = size;
    const auto keep = [&](const std::string& name, const Reply& reply) {
      for (std::size_t i = 0; i <= reply.chunks.size(); ++i) {
        progress.report("writing", static_cast<double>(i) / (reply.chunks.size() + 1));
        const std::string bytes = i == 0 ? reply.head.bytes() : reply.chunks[i - 1]().bytes();
        write(fmt::format("<script type=\"text/plain\" data-reply=\"{}/{}\">{}</script>\n",
                          kept.size(), name, base64(deflated(bytes))));
      }
    };
    tab->record(keep, progress);
    if (size > before) {
      kept.emplace_back(tab->describe());
    }
  }
  write(closing(describe(setup, kept)));
  progress.check();
  file.commit();
  return size;
}

}  // namespace moldwright::viewer
