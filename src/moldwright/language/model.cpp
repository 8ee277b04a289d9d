#include "moldwright/language/model.hpp"

#include "moldwright/io/text.hpp"
#include "moldwright/language/detail/evaluator.hpp"

namespace moldwright::language {

bool is_model_file(const std::filesystem::path& path) {
  return io::is_keyword(path.extension().string(), ".mold");
}

Model build(const std::filesystem::path& path, const ModelOptions& options, Progress& progress) {
  const detail::Program program(path, options.text);
  const detail::Settings settings(options.settings, program);
  return detail::Evaluator(program, settings, progress)
      .run(detail::Evaluator::Goal::shapes)
      .model.value();
}

Sketch sketch(const std::filesystem::path& path, const ModelOptions& options, Progress& progress) {
  const detail::Program program(path, options.text);
  const detail::Settings settings(options.settings, program);
  return detail::Evaluator(program, settings, progress)
      .run(detail::Evaluator::Goal::shapes_or_curves);
}

}  // namespace moldwright::language
