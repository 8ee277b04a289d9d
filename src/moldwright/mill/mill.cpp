#include "moldwright/mill/mill.hpp"

#include "moldwright/mill/detail/operation.hpp"

namespace moldwright::mill {

Result plan(const part::Part& part, const Options& options, Progress& progress) {
  check(options);
  detail::check_against(part, options);
  const mesh::Mesh mesh = detail::mesh_for(part, options, progress);
  progress.report("indexing", 0);
  const detail::Setup setup(mesh, options, detail::Budget(options, part.is_cad()), progress);
  detail::Operation operation = detail::plan_operation(part, setup, nullptr);
  if (operation.result.program.empty()) {
    throw GeometryError(operation.why_not);
  }
  return std::move(operation.result);
}

}  // namespace moldwright::mill
