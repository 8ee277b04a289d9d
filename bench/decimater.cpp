#include "decimater.hpp"

#include <OpenMesh/Core/Mesh/TriMesh_ArrayKernelT.hh>
#include <OpenMesh/Tools/Decimater/DecimaterT.hh>
#include <OpenMesh/Tools/Decimater/ModQuadricT.hh>
#include <ctime>

namespace moldwright::bench {

namespace {

class Watch : public OpenMesh::Decimater::Observer {
 public:
  Watch() : Observer(100) {}

  double seconds() const { return static_cast<double>(std::clock() - start_) / CLOCKS_PER_SEC; }
  void notify(std::size_t /*step*/) override {}
  bool abort() const override { return seconds() > most_peer_seconds; }

 private:
  std::clock_t start_ = std::clock();
};

}  // namespace

double decimating_seconds(const mesh::Mesh& mesh, std::size_t triangles) {
  using Peer = OpenMesh::TriMesh_ArrayKernelT<>;
  Peer peer;
  std::vector<Peer::VertexHandle> vertices;
  vertices.reserve(mesh.vertices.size());
  for (const Vec3 p : mesh.vertices) {
    vertices.push_back(peer.add_vertex(Peer::Point(p.x, p.y, p.z)));
  }
  for (const auto& [a, b, c] : mesh.triangles) {
    peer.add_face(vertices[a], vertices[b], vertices[c]);
  }
  Watch watch;
  OpenMesh::Decimater::DecimaterT<Peer> decimater(peer);
  OpenMesh::Decimater::ModQuadricT<Peer>::Handle quadrics;
  decimater.add(quadrics);
  decimater.module(quadrics).unset_max_err();
  decimater.set_observer(&watch);
  decimater.initialize();
  decimater.decimate_to_faces(0, triangles);
  return watch.seconds();
}

}  // namespace moldwright::bench
