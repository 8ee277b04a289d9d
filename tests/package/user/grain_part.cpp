#include <iostream>

#include "moldwright/grain/grain.hpp"
#include "moldwright/mesh/topology.hpp"

/// Raises an even coat of 0.5 mm on the part that is named, and prints what came of it.
int main(int argc, char** argv) try {
  using namespace moldwright;
  Progress progress;
  const part::Part part = part::read_part(argc > 1 ? argv[1] : "", Unit::mm, progress);
  grain::Options options;
  options.depth = 0.5;
  options.pitch = 0.5;
  const mesh::Mesh mesh = grain::apply(part, {1, 1, {1}}, options, progress).mesh;
  std::cout << (mesh::count_edges(mesh).closed() ? "closed " : "open ")
            << std::lround(mesh::bounds(mesh).size().x) << '\n';
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
