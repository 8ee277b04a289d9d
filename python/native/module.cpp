// The module moldwright._core. The package's Python files check and convert what they pass to it.

#include <pybind11/numpy.h>
#include <pybind11/stl.h>

#include <cstring>

#include "cli/progress_display.hpp"
#include "job.hpp"

namespace py = pybind11;

namespace moldwright::python {
namespace {

template <class T>
using Array = py::array_t<T, py::array::c_style | py::array::forcecast>;

/// A copy, since other threads may change the array while the job runs.
template <class Row, class T>
std::vector<Row> rows_of(const Array<T>& array) {
  std::vector<Row> rows(array.nbytes() / sizeof(Row));
  if (!rows.empty()) {
    std::memcpy(static_cast<void*>(rows.data()), array.data(), rows.size() * sizeof(Row));
  }
  return rows;
}

/// The array owns the rows, which are not copied. It is flat, and Python gives it its shape.
template <class T, class Row>
Array<T> array_of(std::vector<Row> rows) {
  using Rows = std::vector<Row>;
  auto owned = std::make_unique<Rows>(std::move(rows));
  const py::capsule owner(owned.get(), [](void* p) { delete static_cast<Rows*>(p); });
  Rows& kept = *owned.release();
  const std::size_t bytes = kept.size() * sizeof(Row);
  return Array<T>(static_cast<py::ssize_t>(bytes / sizeof(T)),
                  reinterpret_cast<const T*>(kept.data()), owner);
}

/// No destructor takes the GIL back, since at the interpreter's end that unwinds a daemon thread.
bool wait_for(Job& job, double seconds) {
  PyThreadState* state = PyEval_SaveThread();
  const bool ended = job.wait(seconds);
  PyEval_RestoreThread(state);
  return ended;
}

void give_mesh(Job& job, const Array<double>& vertices, const Array<mesh::Index>& triangles) {
  mesh::Mesh mesh{rows_of<Vec3>(vertices), rows_of<mesh::Triangle>(triangles), {}};
  for (const mesh::Triangle& triangle : mesh.triangles) {
    if (std::ranges::max(triangle) >= mesh.vertices.size()) {
      throw py::value_error("a triangle names a vertex that is not there");
    }
  }
  job.store().given.mesh = std::move(mesh);
}

py::tuple evaluate(const fit::Result& fit, const Array<double>& parameters) {
  std::vector<Vec3> points;
  std::vector<Vec3> normals;
  for (const Vec2 uv : rows_of<Vec2>(parameters)) {
    const spline::SurfacePoint found = fit.surface.at(uv);
    points.push_back(found.point);
    normals.push_back(found.normal());
  }
  return py::make_tuple(array_of<double>(std::move(points)), array_of<double>(std::move(normals)));
}

py::tuple arrays_of(const fit::Result& fit) {
  std::vector<Vec3> net;
  for (const std::vector<Vec3>& row : fit.surface.points) {
    net.insert(net.end(), row.begin(), row.end());
  }
  return py::make_tuple(array_of<double>(std::move(net)), array_of<double>(fit.surface.u.knots),
                        array_of<double>(fit.surface.v.knots), array_of<double>(fit.distances),
                        array_of<std::size_t>(fit.rejected));
}

void bind_values(py::module_& module) {
  py::class_<part::Part>(module, "Part")
      .def("is_cad", &part::Part::is_cad)
      .def("face_count", &part::Part::face_count)
      .def("repairs", &part::Part::repairs);
  py::class_<lod::Model>(module, "Model").def("input_triangles", &lod::Model::input_triangles);
  py::class_<drawing::Sheet>(module, "Sheet").def("svg", &drawing::to_svg);
  py::class_<fit::Result>(module, "Fit").def("arrays", &arrays_of).def("evaluate", &evaluate);
}

void bind_running(py::class_<Job, std::shared_ptr<Job>>& job) {
  job.def(py::init<std::string>()).def("wait", &wait_for).def("take_stage", &Job::take_stage);
  job.def("resume", &Job::resume).def("cancel", &Job::cancel).def("report", &Job::report);
  job.def("options", [](const Job& self) {
    py::list all;
    for (const cli::Option& option : self.options()) {
      all.append(py::make_tuple(option.name, option.value_name, option.help, option.default_text));
    }
    return all;
  });
  job.def("start", [](Job& self, std::vector<Job::Word> words,
                      const std::vector<std::string>& sources, bool listens) {
    self.start(std::move(words), {sources.begin(), sources.end()}, listens);
  });
  job.def("failure", [](const Job& self) -> py::object {
    if (!self.failure()) {
      return py::none();
    }
    return py::make_tuple(self.failure()->kind, py::bytes(self.failure()->message));
  });
  job.def("inputs", [](const Job& self) {
    py::list all;
    for (const std::filesystem::path& path : self.inputs()) {
      all.append(py::bytes(path.string()));
    }
    return all;
  });
}

void bind_giving(py::class_<Job, std::shared_ptr<Job>>& job) {
  job.def("give_mesh", &give_mesh);
  job.def("give_part", [](Job& self, const part::Part& part) { self.store().given.part = part; });
  job.def("give_name",
          [](Job& self, std::string name) { self.store().part_name = std::move(name); });
  job.def("give_text",
          [](Job& self, std::string text) { self.store().given.text = std::move(text); });
  job.def("give_model",
          [](Job& self, const lod::Model& model) { self.store().given.model = model; });
  job.def("give_sheet",
          [](Job& self, const drawing::Sheet& sheet) { self.store().given.sheet = sheet; });
  job.def("give_points", [](Job& self, const Array<double>& points) {
    self.store().given.points = rows_of<Vec3>(points);
  });
  job.def("give_numbers", [](Job& self, const Array<double>& numbers) {
    self.store().numbers = rows_of<double>(numbers);
  });
  job.def("give_texture", [](Job& self, int height, int width, const Array<float>& values) {
    self.store().given.texture = io::HeightImage{width, height, rows_of<float>(values)};
  });
  job.def("want_mesh", [](Job& self) { self.store().wants_mesh = true; });
  job.def("want_picture", [](Job& self) { self.store().wants_picture = true; });
}

/// Each gives its value once.
void bind_taking(py::class_<Job, std::shared_ptr<Job>>& job) {
  job.def("take_part", [](Job& self) { return std::exchange(self.store().made.part, {}); });
  job.def("take_model", [](Job& self) { return std::move(self.store().made.model.value()); });
  job.def("take_sheet", [](Job& self) { return std::move(self.store().made.sheet.value()); });
  job.def("take_fit", [](Job& self) { return std::move(self.store().made.fit.value()); });
  job.def("take_numbers",
          [](Job& self) { return array_of<double>(std::move(self.store().numbers)); });
  job.def("take_points",
          [](Job& self) { return array_of<double>(std::move(self.store().made.points.value())); });
  job.def("take_mesh", [](Job& self) -> py::object {
    std::optional<mesh::Mesh> mesh = std::exchange(self.store().made.mesh, {});
    if (!mesh) {
      return py::none();
    }
    return py::make_tuple(array_of<double>(std::move(mesh->vertices)),
                          array_of<mesh::Index>(std::move(mesh->triangles)),
                          array_of<mesh::Index>(std::move(mesh->faces)));
  });
  job.def("take_texture", [](Job& self) {
    io::HeightImage& image = self.store().made.texture.value();
    return py::make_tuple(image.height, array_of<float>(std::move(image.values)));
  });
  job.def("take_picture", [](Job& self) {
    io::ColorImage& image = self.store().made.picture.value();
    return py::make_tuple(image.height, array_of<std::uint8_t>(std::move(image.values)));
  });
}

}  // namespace
}  // namespace moldwright::python

PYBIND11_MODULE(_core, module) {
  using namespace moldwright;
  cli::progress_display().close();
  module.attr("version") = MOLDWRIGHT_VERSION;
  python::bind_values(module);
  py::class_<python::Job, std::shared_ptr<python::Job>> job(module, "Job");
  python::bind_running(job);
  python::bind_giving(job);
  python::bind_taking(job);
}
