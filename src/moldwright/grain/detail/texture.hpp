#pragma once

#include <optional>

#include "moldwright/grain/detail/field.hpp"
#include "moldwright/io/image.hpp"

namespace moldwright::grain::detail {

/// An image laid in the plane with its middle at the origin and its top toward +y.
struct Texture {
  Field repeating;
  /// The image as it came, if it had to be changed to tile. It serves charts that fit inside it.
  std::optional<Field> single;
};

/// @throws InputError if the image is empty or holds a value outside 0 to 1.
Texture lay_out(const io::HeightImage& image, double tile);

/// The texture as vertices `pitch` apart can hold it.
Texture filtered(const Texture& texture, double pitch);

/// The distance over which the heights lose half of their correlation, mm.
double feature_size(const Field& field);

/// The standard deviation of the heights.
double contrast(const Field& field);

/// The rise for each mm that few flanks exceed, in whichever direction they are steepest.
double steep_slope(const Field& field, double pitch);

}  // namespace moldwright::grain::detail
