#pragma once

#include <memory>
#include <optional>

#include "moldwright/grain/grain.hpp"

namespace moldwright::grain {

struct PreviewOptions {
  double triangles = 600e3;  ///< About the most that the mesh may have.
  /// Triangles go to what lies in this box, down to the job's own pitch. The rest is coarse.
  std::optional<Box> focus{};
};

struct Look {
  mesh::Mesh mesh;
  Report report;
  std::vector<float> values;
  std::optional<mesh::ColorScale> scale;
};

/// Quick looks at one part while its options change. The relief is real and lies where `apply`
/// puts it, but it is coarser, and is not trimmed for release or checked for crossings.
/// What does not change from one look to the next is kept. It serves one thread at a time.
class Preview {
 public:
  /// The part must outlive it.
  explicit Preview(const part::Part& part);
  ~Preview();
  Preview(const Preview&) = delete;
  Preview& operator=(const Preview&) = delete;

  /// The mesh has its `faces`. Of the report, the counts, `pitch`, `charts`, `stretch`,
  /// `closures`, `depths` and `notes` are filled in.
  /// With a figure to `show`, `values` gets it for each vertex and `scale` says what it is.
  /// @throws What `apply` throws for these options.
  Look look(const io::HeightImage& image, const Options& options, const PreviewOptions& detail,
            Progress& progress);

 private:
  struct Kept;
  std::unique_ptr<Kept> kept_;
};

}  // namespace moldwright::grain
