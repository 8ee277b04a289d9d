#include "moldwright/cad/face_surface.hpp"

#include "moldwright/cad/detail/kernel/region.hpp"
#include "moldwright/cad/detail/kernel/shapes.hpp"

namespace moldwright::cad {

struct FaceSurface::Data {
  explicit Data(const TopoDS_Face& face) : region(face) {}

  /// A face that looks against its surface has u negated, which undoes itself.
  Vec2 turned(Vec2 uv) const { return {region.sense() * uv.x, uv.y}; }

  kernel::Region region;
};

FaceSurface::FaceSurface(const Shape& shape, std::size_t face)
    : data_(kernel::guarded("read a face", [&] {
        return std::make_shared<const Data>(kernel::face_at(shape, face));
      })) {}

Vec2 FaceSurface::low() const {
  const kernel::Region& region = data_->region;
  return {region.sense() > 0 ? region.low().x : -region.high().x, region.low().y};
}

Vec2 FaceSurface::high() const {
  return low() + (data_->region.high() - data_->region.low());
}

Vec2 FaceSurface::spans() const {
  const kernel::Region& region = data_->region;
  return {region.carrier().breaks(0, region.low().x, region.high().x).size() - 1.0,
          region.carrier().breaks(1, region.low().y, region.high().y).size() - 1.0};
}

std::vector<double> FaceSurface::breaks(int parameter) const {
  const kernel::Region& region = data_->region;
  if (parameter == 1) {
    return region.carrier().breaks(1, region.low().y, region.high().y);
  }
  std::vector<double> result = region.carrier().breaks(0, region.low().x, region.high().x);
  for (double& at : result) {
    at *= region.sense();
  }
  std::ranges::sort(result);
  return result;
}

FaceSurface::Point FaceSurface::at(Vec2 uv) const {
  Point result = kernel::guarded("follow a face",
                                 [&] { return data_->region.carrier().at(data_->turned(uv)); });
  result.du = data_->region.sense() * result.du;
  result.duv = data_->region.sense() * result.duv;
  return result;
}

Vec3 FaceSurface::normal(Vec2 uv) const {
  return kernel::guarded("follow a face", [&] { return data_->region.normal(data_->turned(uv)); });
}

Vec2 FaceSurface::foot_of(Vec3 point, double reach, std::optional<Vec2> start) const {
  const kernel::Region& region = data_->region;
  const auto reaches = [&](Vec2 uv) {
    return distance(region.carrier().at(uv).point, point) <= reach;
  };
  return data_->turned(kernel::guarded("follow a face", [&] {
    if (start) {
      const Vec2 uv = region.home(region.carrier().project(point, data_->turned(*start)));
      if (reaches(uv)) {
        return uv;
      }
    }
    const Vec2 uv = region.foot_of(point);
    return reaches(uv) ? uv : region.nearest(point).uv;
  }));
}

double FaceSurface::depth_inside(Vec2 uv) const {
  return kernel::guarded("follow a face", [&] { return data_->region.depth(data_->turned(uv)); });
}

}  // namespace moldwright::cad
