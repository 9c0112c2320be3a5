#include <anechoic/grid/layers.h>

#include "../base/collective.h"
#include "../base/messages.h"
#include "layer_geometry.h"

#include <anechoic/absorbers/fade.h>
#include <anechoic/base/deal_ii_versions.h>
#include <anechoic/equations/tensors.h>

#include <deal.II/grid/tria_accessor.h>
#include <deal.II/grid/tria_iterator.h>

#include <algorithm>
#include <cmath>

namespace anechoic
{
namespace
{
/// A point this far behind the entrance, over the layer's depth, still lies on it.
constexpr double entrance_tolerance = 1e-3;

template <int dim>
class SurfaceGeometry final : public LayerGeometry<dim>
{
public:
  explicit SurfaceGeometry(std::vector<LayerSurface<dim>> entrances)
      : surfaces(std::move(entrances))
  {
    for (std::size_t i = 0; i < surfaces.size(); ++i)
      for (std::size_t j = 0; j < i; ++j)
      {
        const double cosine = surfaces[i].is_flat() && surfaces[j].is_flat()
                                  ? dot(surfaces[i].normal({}), surfaces[j].normal({}))
                                  : 1;
        if (std::abs(cosine) > 1e-6 && cosine > -1 + 1e-6)
          throw std::invalid_argument(
              "Layers: these surfaces are neither one sphere nor planes at right angles. For any "
              "other convex shape, use grow_layers() or describe_layers().");
      }
  }

  Crossings<dim> crossings(const dealii::Point<dim> &x,
                           const dealii::Point<dim> &inside) const override
  {
    Crossings<dim> result;
    for (unsigned int i = 0; i < surfaces.size(); ++i)
    {
      if (!(surfaces[i].depth(small_vector(inside)) > 0))
        continue;
      const double depth = surfaces[i].depth(small_vector(x));
      const dealii::Tensor<1, dim> normal = to_tensor(surfaces[i].normal(small_vector(x)));
      dealii::Tensor<2, dim> turning;
      for (int d = 0; d < dim && !surfaces[i].is_flat(); ++d)
      {
        turning[d] = -normal[d] * normal;
        turning[d][d] += 1;
        turning[d] /= surfaces[i].radius() + depth;
      }
      result.push_back({i, depth, normal, normal, turning});
    }
    return result;
  }

  bool follows_axes() const override
  {
    return std::all_of(surfaces.begin(), surfaces.end(),
                       [](const LayerSurface<dim> &surface) {
                         return dim == 1 || (surface.is_flat() &&
                                             is_along_an_axis(to_tensor(surface.normal({}))));
                       });
  }

private:
  std::vector<LayerSurface<dim>> surfaces;
};

/// Zero if the face is degenerate.
template <int dim, typename Cell>
dealii::Tensor<1, dim> mean_outward_normal(const Cell &cell, unsigned int f)
{
  const auto face = cell->face(f);
  const unsigned int last = face->n_vertices() - 1;
  dealii::Tensor<1, dim> normal;
  if constexpr (dim == 1)
    normal[0] = 1;
  else if constexpr (dim == 2)
    normal = cross_product_2d(face->vertex(last) - face->vertex(0));
  else
    normal =
        cross_product_3d(face->vertex(last) - face->vertex(0), face->vertex(2) - face->vertex(1));
  const double sign = normal * (face->center() - cell->center()) > 0 ? 1 : -1;
  return sign / std::max(normal.norm(), 1e-300) * normal;
}
} // namespace

void require_usable(const std::vector<Absorber> &absorbers)
{
  for (const Absorber &absorber : absorbers)
  {
    if (absorber.model == LayerModel::none)
      throw std::invalid_argument("Layers: the Absorber's model is LayerModel::none. Take one from "
                                  "design_layer(), or set its model to LayerModel::pml.");
    if (!(absorber.width > 0 && absorber.strength >= 0 && absorber.buffer >= 0 &&
          absorber.frequency_shift >= 0 && absorber.cells > 0) ||
        !std::isfinite(total_depth(absorber) + absorber.strength + absorber.frequency_shift))
      throw std::invalid_argument(sentence("Layers: the Absorber has width ", absorber.width, ", ",
                                           absorber.cells, " cells, strength ", absorber.strength,
                                           ", frequency shift ", absorber.frequency_shift,
                                           " and buffer ", absorber.buffer,
                                           ". The width and the cells must be positive, and the "
                                           "other values finite and not negative."));
    if (absorber.model != absorbers[0].model ||
        absorber.frequency_shift != absorbers[0].frequency_shift ||
        absorber.is_eased_along_flow != absorbers[0].is_eased_along_flow)
      throw std::invalid_argument(
          "Layers: the sides differ in their model, frequency_shift or is_eased_along_flow, so "
          "their corners would not match. Give all sides the same values.");
  }
}

template <int dim>
Layers<dim>::Layers() : Layers(std::vector<std::pair<LayerSurface<dim>, Absorber>>())
{
}

template <int dim>
Layers<dim>::Layers(std::shared_ptr<const LayerGeometry<dim>> layer_geometry,
                    std::vector<Absorber> absorbers)
    : geometry(std::move(layer_geometry)), kinds(std::move(absorbers))
{
  require_usable(kinds);
}

template <int dim>
Layers<dim>::Layers(const std::vector<std::pair<LayerSurface<dim>, Absorber>> &sides)
{
  std::vector<LayerSurface<dim>> surfaces;
  for (const auto &[surface, absorber] : sides)
  {
    surfaces.push_back(surface);
    kinds.push_back(absorber);
  }
  require_usable(kinds);
  geometry = std::make_shared<SurfaceGeometry<dim>>(surfaces);
}

template <int dim>
Layers<dim> Layers<dim>::around_box(const dealii::Point<dim> &lower_corner,
                                    const dealii::Point<dim> &upper_corner,
                                    const Absorber &absorber)
{
  std::vector<std::pair<LayerSurface<dim>, Absorber>> sides;
  for (int d = 0; d < dim; ++d)
  {
    if (!(lower_corner[d] < upper_corner[d]))
      throw std::invalid_argument(sentence("Layers: the lower corner (", lower_corner,
                                           ") must lie below the upper one (", upper_corner, ")."));
    sides.emplace_back(LayerSurface<dim>::plane(lower_corner, -unit_vector<dim>(d)), absorber);
    sides.emplace_back(LayerSurface<dim>::plane(upper_corner, unit_vector<dim>(d)), absorber);
  }
  return Layers(sides);
}

template <int dim>
Layers<dim> Layers<dim>::around_sphere(const dealii::Point<dim> &centre, double radius,
                                       const Absorber &absorber)
{
  return Layers(std::vector{std::pair(LayerSurface<dim>::sphere(centre, radius), absorber)});
}

template <int dim>
Layers<dim> Layers<dim>::behind_plane(const dealii::Point<dim> &point,
                                      const dealii::Tensor<1, dim> &normal,
                                      const Absorber &absorber)
{
  return Layers(std::vector{std::pair(LayerSurface<dim>::plane(point, normal), absorber)});
}

template <int dim>
LayerPoint<dim> Layers<dim>::at(const dealii::Point<dim> &x, const dealii::Point<dim> &inside) const
{
  LayerPoint<dim> point;
  point.entrance = x;
  for (const Crossing<dim> &crossing : geometry->crossings(x, inside))
  {
    const Absorber &absorber = kinds[crossing.absorber];
    const double depth = std::max(crossing.depth, 0.);
    if (depth >= point.depth)
    {
      point.depth = depth;
      point.normal = crossing.depth_gradient / crossing.depth_gradient.norm();
    }
    point.entrance -= depth * crossing.direction;

    const Damping damping(absorber.width, absorber.strength, 1, absorber.profile);
    const double rate = damping.rate(depth - absorber.buffer);
    const double integral = damping.integral(depth - absorber.buffer);
    point.rate += rate;
    point.stretch.displacement += integral * crossing.direction;
    point.stretch.gradient += rate * outer_product(crossing.direction, crossing.depth_gradient) +
                              integral * crossing.direction_gradient;

    const FadeWeight weight = fade_weight(depth, absorber);
    point.fade_gradient =
        weight.value * point.fade_gradient + point.fade * weight.slope * crossing.depth_gradient;
    point.fade *= weight.value;
  }
  return point;
}

template <int dim>
LayerPoint<dim> Layers<dim>::at(const dealii::Point<dim> &x) const
{
  return at(x, x);
}

template <int dim>
LayerPoint<dim> Layers<dim>::at(const Cell &cell, const dealii::Point<dim> &x) const
{
  return at(x, x + 1e-3 * (cell->center() - x));
}

template <int dim>
bool Layers<dim>::contains(const Cell &cell) const
{
  for (const unsigned int v : cell->vertex_indices())
    for (const Crossing<dim> &crossing : geometry->crossings(cell->vertex(v), cell->vertex(v)))
      if (crossing.depth > entrance_tolerance * total_depth(kinds[crossing.absorber]))
        return true;
  return false;
}

template <int dim>
bool Layers<dim>::follow_axes() const
{
  return geometry->follows_axes();
}

template <int dim>
void Layers<dim>::require_meshed(const dealii::Triangulation<dim> &triangulation) const
{
  std::string complaint;
  int has_cells = is_empty() ? 1 : 0;
  for (const auto &cell : triangulation.active_cell_iterators())
  {
    if (!cell->is_locally_owned() || (has_cells == 1 && !cell->at_boundary()) || !contains(cell))
      continue;
    has_cells = 1;
    for (const unsigned int f : cell->face_indices())
      for (unsigned int v = 0; cell->at_boundary(f) && v < cell->face(f)->n_vertices(); ++v)
      {
        const dealii::Point<dim> x = cell->face(f)->vertex(v);
        for (const Crossing<dim> &crossing : geometry->crossings(x, x))
        {
          const double full = total_depth(kinds[crossing.absorber]);
          const bool is_back = mean_outward_normal<dim>(cell, f) * crossing.depth_gradient >
                               0.98 * crossing.depth_gradient.norm();
          if (is_back && crossing.depth > entrance_tolerance * full && crossing.depth < 0.9 * full)
            complaint = sentence("The layer is ", full, " deep, but at (", x, ") the mesh ends ",
                                 crossing.depth,
                                 " behind its entrance, so most of the damping is missing. Extend "
                                 "the mesh, make the layer thinner, or let grow_layers() mesh it.");
        }
      }
  }
  const MPI_Comm communicator = communicator_of(triangulation);
  throw_if_any(complaint, communicator);
  if (dealii::Utilities::MPI::max(has_cells, communicator) == 0)
    throw std::invalid_argument("No cell of the mesh lies in a layer. Extend the mesh behind the "
                                "entrance, or let grow_layers() do so.");
  if (model() == LayerModel::pml &&
      std::all_of(kinds.begin(), kinds.end(),
                  [](const Absorber &kind) { return kind.strength == 0; }))
    issue_warning(
        "The Absorber's strength is 0, so the layer does not damp. Take the Absorber from "
        "design_layer(), or set its strength with strength_for_reflection().");
}

template class Layers<1>;
template class Layers<2>;
template class Layers<3>;
} // namespace anechoic
