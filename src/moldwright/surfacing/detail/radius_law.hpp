#pragma once

#include <string>
#include <vector>

namespace moldwright::surfacing::detail {

/// For a message, as a model would give them.
std::string radii_text(const std::vector<double>& radii);

/// A radius through evenly spread values, with no jump in its first two derivatives. Between two
/// values it never leaves their range.
class RadiusLaw {
 public:
  struct Value {
    double radius = 0;
    double rate = 0;  ///< For the whole edge.
  };

  /// A closed law returns to its first value, which may be given again at the end.
  RadiusLaw(std::vector<double> values, bool is_closed);

  /// At a share of the edge. An open law stays at its end values beyond 0 and 1.
  Value at(double share) const;

  /// The stretches between its values; 0 if it is constant.
  int spans() const { return static_cast<int>(knots_.size()) - 1; }

 private:
  struct Knot {
    double value = 0;
    double slope = 0;  ///< For one span.
    double bend = 0;
  };

  void fit_cubic();
  bool overshoots(int span) const;
  void calm(int knot);

  std::vector<Knot> knots_;
  bool is_closed_;
};

}  // namespace moldwright::surfacing::detail
