#pragma once

#include <string>
#include <vector>

namespace moldwright::language {

/// A use of a built-in. Both parts are expressions of the language.
struct Example {
  std::string code;
  std::string result;  ///< To about six digits. It is empty if the code is a statement.
};

/// The page that describes every built-in, in Markdown.
std::string reference_page();

/// Those of that page.
std::vector<Example> reference_examples();

}  // namespace moldwright::language
