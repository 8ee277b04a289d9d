#include "moldwright/io/detail/xml.hpp"

#include <expat.h>

#include <exception>
#include <memory>
#include <vector>

#include "moldwright/io/detail/reading.hpp"
#include "moldwright/io/limits.hpp"

namespace moldwright::io::detail {
namespace {

/// Expat puts this between a namespace and a name.
constexpr char separator = '\n';

std::string_view local_name(std::string_view name) {
  return name.substr(name.rfind(separator) + 1);
}

class Parser {
 public:
  explicit Parser(const std::function<void(const XmlTag&)>& visit)
      : parser_(XML_ParserCreateNS(nullptr, separator), XML_ParserFree), visit_(&visit) {
    if (!parser_) {
      throw std::bad_alloc();
    }
    XML_SetUserData(parser_.get(), this);
    XML_SetElementHandler(parser_.get(), on_start, on_end);
    XML_SetStartDoctypeDeclHandler(parser_.get(), on_doctype);
  }

  /// An empty block ends the document.
  void parse(std::string_view block, std::string_view entry) {
    const int size = static_cast<int>(block.size());
    if (XML_Parse(parser_.get(), block.data(), size, size == 0) == XML_STATUS_OK) {
      return;
    }
    try {
      if (thrown_) {
        std::rethrow_exception(thrown_);
      }
      if (size == 0) {
        fail_cut_off("its XML has no end");
      }
      throw InputError(
          fmt::format("the XML is damaged ({})", XML_ErrorString(XML_GetErrorCode(parser_.get()))));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}, line {}: {}", quote(entry),
                                   XML_GetCurrentLineNumber(parser_.get()), error.what()));
    }
  }

 private:
  struct Open {
    std::string name;
    bool foreign = false;
  };

  /// An exception must not pass through the C library.
  template <class Work>
  static void handle(void* data, const Work& work) {
    auto& self = *static_cast<Parser*>(data);
    try {
      if (!self.thrown_) {
        work(self);
      }
    } catch (...) {
      self.thrown_ = std::current_exception();
      XML_StopParser(self.parser_.get(), XML_FALSE);
    }
  }

  void start(std::string_view full_name, const char** attributes) {
    require_within(open_.size() + 1, limits::nesting, "nested XML elements");
    XmlTag tag{local_name(full_name), "", false, attributes};
    const std::string_view space = full_name.substr(0, full_name.size() - tag.name.size());
    if (open_.empty()) {
      root_space_ = space;
    } else {
      tag.parent = open_.back().name;
      tag.foreign = open_.back().foreign || space != root_space_;
    }
    (*visit_)(tag);
    open_.push_back({std::string(tag.name), tag.foreign});
  }

  static void on_start(void* data, const char* name, const char** attributes) {
    handle(data, [&](Parser& self) { self.start(name, attributes); });
  }

  static void on_end(void* data, const char* /*name*/) {
    handle(data, [](Parser& self) { self.open_.pop_back(); });
  }

  /// Its entities could expand without bound, and 3MF forbids it.
  static void on_doctype(void* data, const char* /*name*/, const char* /*system*/,
                         const char* /*public_id*/, int /*has_subset*/) {
    handle(data, [](Parser&) { throw InputError("a 3MF file may not have a DOCTYPE"); });
  }

  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> parser_;
  const std::function<void(const XmlTag&)>* visit_;
  std::exception_ptr thrown_;
  std::string root_space_;
  std::vector<Open> open_;
};

}  // namespace

std::optional<std::string_view> XmlTag::find(std::string_view attribute) const {
  for (const char* const* at = attributes; *at != nullptr; at += 2) {
    if (local_name(at[0]) == attribute) {
      return at[1];
    }
  }
  return std::nullopt;
}

std::string_view XmlTag::get(std::string_view attribute) const {
  const auto value = find(attribute);
  if (!value) {
    throw InputError(fmt::format("<{}> has no '{}'", name, attribute));
  }
  return *value;
}

void read_xml(ZipReader& archive, const std::string& entry,
              const std::function<void(const XmlTag&)>& visit) {
  Parser parser(visit);
  archive.read(entry, [&](std::string_view block) { parser.parse(block, entry); });
  parser.parse({}, entry);
}

}  // namespace moldwright::io::detail
