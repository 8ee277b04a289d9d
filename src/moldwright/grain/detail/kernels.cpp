#include "moldwright/grain/detail/kernels.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "moldwright/grain/detail/kernels.cpp"
#include <hwy/foreach_target.h>
#include <hwy/highway.h>

HWY_BEFORE_NAMESPACE();
namespace moldwright::grain::detail::HWY_NAMESPACE {
namespace {

namespace hn = hwy::HWY_NAMESPACE;
constexpr hn::CappedTag<float, lane_block> floats;
constexpr hn::RebindToSigned<decltype(floats)> ints;
using Floats = hn::Vec<decltype(floats)>;

// Products and sums stay apart throughout: `MulAdd` rounds differently from target to target.

HWY_INLINE Floats all(double value) {
  return hn::Set(floats, static_cast<float>(value));
}
HWY_INLINE Floats load(const Lanes& lanes, std::size_t i) {
  return hn::LoadU(floats, &lanes[i]);
}
HWY_INLINE Floats mix(Floats a, Floats b, Floats t) {
  return a + t * (b - a);
}

void linear_kernel(const Spots& spots, const std::array<double, 3>& corners, Lanes& out) {
  const Floats first = all(corners[0]);
  const Floats along_u = all(corners[1] - corners[0]);
  const Floats along_v = all(corners[2] - corners[0]);
  for (std::size_t i = 0; i < out.size(); i += hn::Lanes(floats)) {
    hn::StoreU(first + along_u * load(spots.u, i) + along_v * load(spots.v, i), floats, &out[i]);
  }
}

/// `terms` holds the factors of 1, u, u², u³, v, uv, u²v, v², uv² and v³.
void cubic_kernel(const Spots& spots, const std::array<float, 10>& terms, Lanes& out) {
  for (std::size_t i = 0; i < out.size(); i += hn::Lanes(floats)) {
    const Floats u = load(spots.u, i);
    const Floats v = load(spots.v, i);
    const Floats by_1 =
        all(terms[0]) + u * (all(terms[1]) + u * (all(terms[2]) + u * all(terms[3])));
    const Floats by_v = all(terms[4]) + u * (all(terms[5]) + u * all(terms[6]));
    const Floats by_vv = all(terms[7]) + u * all(terms[8]) + v * all(terms[9]);
    hn::StoreU(by_1 + v * (by_v + v * by_vv), floats, &out[i]);
  }
}

void inverse_length_kernel(const std::array<Lanes, 3>& vectors, Lanes& out) {
  for (std::size_t i = 0; i < out.size(); i += hn::Lanes(floats)) {
    const Floats x = load(vectors[0], i);
    const Floats y = load(vectors[1], i);
    const Floats z = load(vectors[2], i);
    const Floats length = hn::Max(hn::Sqrt(x * x + y * y + z * z), all(0.1));
    hn::StoreU(all(1) / length, floats, &out[i]);
  }
}

/// Finds the two grid lines around `at`, and returns the share of the higher.
HWY_INLINE Floats span_at(Floats at, int count, bool repeats, Floats& low, Floats& high) {
  const Floats last = all(count - 1);
  if (repeats) {
    at = hn::Max(at - all(count) * hn::Floor(at / all(count)), all(0));
  } else {
    at = hn::Min(hn::Max(at, all(0)), last);
  }
  low = hn::Min(hn::Floor(at), last);
  high = hn::IfThenElse(low < last, low + all(1), repeats ? all(0) : last);
  return hn::Min(at - low, all(1));
}

HWY_INLINE Floats gather(const Field& field, Floats x, Floats y) {
  const auto index = hn::ConvertTo(ints, y) * hn::Set(ints, field.width) + hn::ConvertTo(ints, x);
  return hn::GatherIndex(floats, field.values.data(), index);
}

void sample_kernel(const Field& field, const Lanes& x, const Lanes& y, Lanes& out) {
  for (std::size_t i = 0; i < out.size(); i += hn::Lanes(floats)) {
    Floats left;
    Floats right;
    Floats below;
    Floats above;
    const Floats s = span_at(load(x, i), field.width, field.repeats_x, left, right);
    const Floats t = span_at(load(y, i), field.height, field.repeats_y, below, above);
    const Floats lower = mix(gather(field, left, below), gather(field, right, below), s);
    const Floats upper = mix(gather(field, left, above), gather(field, right, above), s);
    hn::StoreU(mix(lower, upper, t), floats, &out[i]);
  }
}

void difference_kernel(std::span<const float* const> rows, std::span<const float> values,
                       std::span<float> sums) {
  const std::size_t lanes = hn::Lanes(floats);
  const auto square = [&](std::size_t k, std::size_t at) HWY_ATTR {
    const Floats difference = hn::LoadU(floats, rows[k] + at) - hn::Set(floats, values[k]);
    return difference * difference;
  };
  std::size_t i = 0;
  // Four sums at once hide the delay of each addition.
  for (; i + 4 * lanes <= sums.size(); i += 4 * lanes) {
    Floats a = all(0);
    Floats b = a;
    Floats c = a;
    Floats d = a;
    for (std::size_t k = 0; k < rows.size(); ++k) {
      a = a + square(k, i);
      b = b + square(k, i + lanes);
      c = c + square(k, i + 2 * lanes);
      d = d + square(k, i + 3 * lanes);
    }
    hn::StoreU(a, floats, &sums[i]);
    hn::StoreU(b, floats, &sums[i + lanes]);
    hn::StoreU(c, floats, &sums[i + 2 * lanes]);
    hn::StoreU(d, floats, &sums[i + 3 * lanes]);
  }
  for (; i < sums.size(); i += lanes) {
    Floats sum = all(0);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      sum = sum + square(k, i);
    }
    hn::StoreU(sum, floats, &sums[i]);
  }
}

}  // namespace
}  // namespace moldwright::grain::detail::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace moldwright::grain::detail {

HWY_EXPORT(linear_kernel);
HWY_EXPORT(cubic_kernel);
HWY_EXPORT(inverse_length_kernel);
HWY_EXPORT(sample_kernel);
HWY_EXPORT(difference_kernel);

Spots::Spots(std::span<const Vec2> points)
    : count(points.size()), u(padded(count)), v(padded(count)) {
  for (std::size_t i = 0; i < count; ++i) {
    u[i] = static_cast<float>(points[i].x);
    v[i] = static_cast<float>(points[i].y);
  }
}

void interpolate(const Spots& spots, const std::array<double, 3>& corners, Lanes& out) {
  out.resize(spots.u.size());
  HWY_DYNAMIC_DISPATCH(linear_kernel)(spots, corners, out);
}

void interpolate(const Spots& spots, const std::array<double, 10>& nodes, Lanes& out) {
  // Newton's forward differences on the lattice of thirds, multiplied out.
  const auto& f = nodes;
  const double u1 = f[3] - f[0];
  const double u2 = f[4] - 2 * f[3] + f[0];
  const double u3 = f[1] - 3 * f[4] + 3 * f[3] - f[0];
  const double v1 = f[8] - f[0];
  const double v2 = f[7] - 2 * f[8] + f[0];
  const double v3 = f[2] - 3 * f[7] + 3 * f[8] - f[0];
  const double uv = f[9] - f[3] - f[8] + f[0];
  const double uuv = f[5] - 2 * f[9] + f[8] - u2;
  const double uvv = f[6] - 2 * f[9] + f[3] - v2;
  const std::array<double, 10> exact{f[0],       3 * u1 - 1.5 * u2 + u3, 4.5 * (u2 - u3),
                                     4.5 * u3,   3 * v1 - 1.5 * v2 + v3, 9 * uv - 4.5 * (uuv + uvv),
                                     13.5 * uuv, 4.5 * (v2 - v3),        13.5 * uvv,
                                     4.5 * v3};
  std::array<float, 10> terms{};
  std::copy(exact.begin(), exact.end(), terms.begin());
  out.resize(spots.u.size());
  HWY_DYNAMIC_DISPATCH(cubic_kernel)(spots, terms, out);
}

void inverse_length(const std::array<Lanes, 3>& vectors, Lanes& out) {
  out.resize(vectors[0].size());
  HWY_DYNAMIC_DISPATCH(inverse_length_kernel)(vectors, out);
}

void sample(const Field& field, const Lanes& x, const Lanes& y, Lanes& out) {
  out.resize(x.size());
  HWY_DYNAMIC_DISPATCH(sample_kernel)(field, x, y, out);
}

void sum_squared_differences(std::span<const float* const> rows, std::span<const float> values,
                             std::span<float> sums) {
  HWY_DYNAMIC_DISPATCH(difference_kernel)(rows, values, sums);
}

}  // namespace moldwright::grain::detail
#endif
