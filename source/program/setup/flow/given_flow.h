#pragma once

#include "input/case.h"
#include "input/expression.h"
#include "input/formula_terms.h"
#include "mesh/coarse_mesh.h"

#include <fmt/format.h>

#include <set>

namespace anechoic
{
/// A velocity by its formulas, at one time and scaled.
template <int dim>
struct FrozenVelocity
{
  /// The @p mean_flow stands for a formula that is empty, or whose random numbers belong to the
  /// run.
  FrozenVelocity(const std::vector<std::string> &formulas, const SmallVector<dim> &mean_flow,
                 const Place &place)
  {
    for (std::size_t d = 0; d < formulas.size(); ++d)
      components.emplace_back(formulas[d].empty() || is_random(formulas[d])
                                  ? fmt::format("{}", mean_flow.entries[d])
                                  : formulas[d],
                              place);
  }

  SmallVector<dim> operator()(const SmallVector<dim> &x) const
  {
    SmallVector<dim> u;
    for (std::size_t d = 0; d < components.size(); ++d)
      u.entries[d] = factor * components[d](x, time);
    return u;
  }

  std::vector<Expression> components;
  double time = 0;
  double factor = 1;
};

/// The least edge of the @p box that does not run along the unit vector @p along.
template <int dim>
double width_across(const BoundingBox<dim> &box, const SmallVector<dim> &along)
{
  double width = box.diameter();
  for (int d = 0; d < dim; ++d)
    if (std::abs(along[d]) < 0.75)
      width = std::min(width, box.upper[d] - box.lower[d]);
  return width;
}

/// What a boundary with a prescribed velocity does in the long run.
template <int dim>
struct GivenFlow
{
  int boundary;
  FrozenVelocity<dim> velocity;
  double rate = 0; ///< The volume that enters in unit time.
  /// These three describe the faces that it enters through.
  Points<dim> nodes{};
  SmallVector<dim> normal{}; ///< The outward mean, which is shorter than 1 unless they are flat.
  double area = 0;
  double fastest = 0; ///< The largest speed at which it enters.

  /// The width of a slot or a round pipe that would carry it at that speed.
  double core_width() const
  {
    return dim == 3 ? std::sqrt(4 / M_PI * rate / fastest) : rate / fastest;
  }

  /// Whether it enters through flat faces, and fills less than half the width of the @p region.
  bool is_jet(const BoundingBox<dim> &region) const
  {
    return dim > 1 && rate > 0 && norm(normal) > 0.9 &&
           core_width() < 0.5 * width_across(region, normal);
  }
};

template <int dim>
std::vector<GivenFlow<dim>> given_flows(const CoarseMesh<dim> &mesh, const Case &settings);

/// The pressure that each boundary with a prescribed one has in the long run.
template <int dim>
std::map<int, double> given_pressures(const CoarseMesh<dim> &mesh, const Case &settings);

/// The boundaries with a prescribed pressure that no steady flow is drawn in through.
template <int dim>
std::set<int> find_outflows(const CoarseMesh<dim> &mesh, double given_rate, const Case &settings);
} // namespace anechoic
