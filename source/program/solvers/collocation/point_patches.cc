#include "solvers/collocation/point_patches.h"

#include <anechoic/sbp/discrete_delta.h>

namespace anechoic::collocation
{
namespace
{
/// The cells of a patch along one axis. They are one cell if the middle is NaN, one cell at a
/// mirror if it is an end, and else two.
struct PatchSpan
{
  double lower;
  double middle;
  double upper;

  bool is_mirrored() const { return middle == lower || middle == upper; }
  bool has_two_cells() const { return middle > lower && middle < upper; }
};

template <int dim>
class Patch
{
public:
  Patch(const Layout<dim> &cell_layout, const Case &case_settings)
      : layout(cell_layout), settings(case_settings)
  {
  }

  /// Takes the spans that suit the cell of a @p hit.
  void surround(const typename Probes<dim>::Hit &hit)
  {
    const BoundingBox<dim> box = box_of(hit.cell);
    for (int axis = 0; axis < dim; ++axis)
    {
      const int end = hit.reference[axis] > 0.5 ? 1 : 0;
      PatchSpan &span = spans[axis] = {box.lower[axis], NAN, box.upper[axis]};
      const double face = end == 0 ? span.lower : span.upper;
      const Neighbour &neighbour = layout.mesh.cells[hit.cell].neighbours[2 * axis + end];
      if (std::abs(hit.reference[axis] - end) > 0.26)
        continue;
      if (is_mirror(neighbour))
        span.middle = face;
      else if (neighbour.cell >= 0 && is_plain(neighbour.cell))
      {
        const BoundingBox<dim> other = box_of(neighbour.cell);
        const double ratio = (other.upper[axis] - other.lower[axis]) / (span.upper - span.lower);
        if (std::abs((end == 0 ? other.upper : other.lower)[axis] - face) < box.tolerance() &&
            ratio > 0.4 && ratio < 2.5)
          span = {std::min(span.lower, other.lower[axis]), face,
                  std::max(span.upper, other.upper[axis])};
      }
    }
  }

  /// This rank's cells that fit the patch, with no wall between them.
  std::vector<CellShares> shares(const SmallVector<dim> &x,
                                 const std::vector<BoundingBox<dim>> &boxes) const
  {
    std::vector<CellShares> result;
    for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
    {
      std::array<std::size_t, dim> halves{};
      bool fits = is_plain(cell);
      for (int axis = 0; axis < dim && fits; ++axis)
      {
        const PatchSpan &span = spans[axis];
        const double slack = 1e-6 * (span.upper - span.lower);
        const std::size_t half = halves[axis] =
            span.has_two_cells() && boxes[cell].upper[axis] > span.middle + slack ? 1 : 0;
        const Neighbour &inner =
            layout.mesh.cells[cell]
                .neighbours[2 * axis + (half == 1 || span.middle == span.lower ? 0 : 1)];
        fits = std::abs(boxes[cell].lower[axis] - (half == 1 ? span.middle : span.lower)) < slack &&
               std::abs(boxes[cell].upper[axis] -
                        (span.has_two_cells() && half == 0 ? span.middle : span.upper)) < slack &&
               (span.has_two_cells() ? inner.cell >= 0 : !span.is_mirrored() || is_mirror(inner));
      }
      if (!fits)
        continue;
      std::vector<double> &own =
          result.emplace_back(CellShares{cell, std::vector<double>(layout.n_nodes, 1)}).shares;
      for (int axis = 0; axis < dim; ++axis)
      {
        const std::vector<double> weights = weights_along(axis, x[axis]);
        for (int node = 0; node < layout.n_nodes; ++node)
          own[node] *= weights[halves[axis] * layout.n_line_nodes +
                               grid_index(node, axis, layout.n_line_nodes)];
      }
    }
    return result;
  }

  int n_cells() const
  {
    return 1 << std::count_if(spans.begin(), spans.end(), std::mem_fn(&PatchSpan::has_two_cells));
  }

  BoundingBox<dim> box_of(int cell) const
  {
    return BoundingBox<dim>(layout.mesh.geometry.nodes(layout.mesh.cells[cell].map, 1));
  }

  bool is_plain(int cell) const
  {
    return layout.mesh.cells[cell].cartesian && !layout.mesh.cells[cell].in_layer();
  }

  std::array<PatchSpan, dim> spans{};

private:
  bool is_mirror(const Neighbour &neighbour) const
  {
    return neighbour.boundary != no_boundary &&
           settings.boundaries[neighbour.boundary].condition == Condition::wall;
  }

  /// The weights vanish at the ends of the patch, and are exact for one degree more than a cell's.
  std::vector<double> weights_along(int axis, double x) const
  {
    const PatchSpan &span = spans[axis];
    const LobattoBasis &basis = lobatto_basis(layout.degree);
    std::vector<double> nodes;
    std::vector<double> masses;
    const std::vector<double> ends = span.has_two_cells()
                                         ? std::vector{span.lower, span.middle, span.upper}
                                         : std::vector{span.lower, span.upper};
    for (std::size_t cell = 0; cell + 1 < ends.size(); ++cell)
      for (int j = 0; j < basis.size(); ++j)
      {
        nodes.push_back(ends[cell] * (1 - basis.nodes[j]) + ends[cell + 1] * basis.nodes[j]);
        masses.push_back((ends[cell + 1] - ends[cell]) * basis.weights[j]);
      }
    if (std::isnan(span.middle))
      return discrete_delta(nodes, masses, x, layout.degree);
    for (std::size_t j = 0; j < nodes.size(); ++j)
    {
      const double reach = span.is_mirrored()
                               ? span.upper - span.lower
                               : (nodes[j] > span.middle ? span.upper : span.lower) - span.middle;
      masses[j] *= std::max(1 - std::pow((nodes[j] - span.middle) / reach, 2), 0.) *
                   (layout.mesh.is_axisymmetric && axis == 1 ? std::abs(nodes[j]) : 1);
      if (span.is_mirrored())
        nodes[j] = std::pow(nodes[j] - span.middle, 2);
    }
    return span.is_mirrored() ? discrete_delta(nodes, masses, std::pow(x - span.middle, 2),
                                               (layout.degree + 1) / 2)
                              : discrete_delta(nodes, masses, x, layout.degree + 1);
  }

  const Layout<dim> &layout;
  const Case &settings;
};
} // namespace

template <int dim>
std::vector<std::optional<std::vector<CellShares>>>
spread_points(const Layout<dim> &layout, const Probes<dim> &found, const SolverInput &input)
{
  const std::vector<std::vector<double>> &points = input.settings.point_sources.points;
  std::vector<std::optional<std::vector<CellShares>>> result(points.size());
  // Across a jump of the medium, the field is not smooth.
  if (layout.degree < 4 || input.settings.medium.material_varies())
    return result;
  Patch<dim> patch(layout, input.settings);
  std::vector<BoundingBox<dim>> boxes;
  boxes.reserve(layout.mesh.n_owned);
  for (int cell = 0; cell < layout.mesh.n_owned; ++cell)
    boxes.push_back(patch.box_of(cell));

  for (std::size_t point = 0; point < points.size(); ++point)
  {
    // Of the cells that share the point, the one with the highest id chooses the patch.
    double score = -1;
    std::vector<double> numbers(3 * dim);
    for (const auto &hit : found.local_hits())
      if (const auto id = static_cast<double>(layout.mesh.cells[hit.cell].id);
          hit.probe == point && patch.is_plain(hit.cell) && id > score)
      {
        score = id;
        patch.surround(hit);
        for (int axis = 0; axis < dim; ++axis)
          std::tie(numbers[3 * axis], numbers[3 * axis + 1], numbers[3 * axis + 2]) =
              std::tie(patch.spans[axis].lower, patch.spans[axis].middle, patch.spans[axis].upper);
      }
    numbers = input.communicator.best(score, numbers);
    for (int axis = 0; axis < dim; ++axis)
      patch.spans[axis] = {numbers[3 * axis], numbers[3 * axis + 1], numbers[3 * axis + 2]};
    std::vector<CellShares> shares = patch.shares(small_vector<dim>(points[point]), boxes);
    // A point on a thin wall also lies in cells outside the patch.
    double strays = 0;
    for (const auto &hit : found.local_hits())
      if (hit.probe == point &&
          std::none_of(shares.begin(), shares.end(),
                       [&](const CellShares &own) { return own.cell == hit.cell; }))
        ++strays;
    const std::vector<double> counts =
        input.communicator.sum({static_cast<double>(shares.size()), strays});
    if (counts[0] == patch.n_cells() && counts[1] == 0)
      result[point] = std::move(shares);
  }
  return result;
}

ANECHOIC_IN_EACH_DIMENSION(spread_points);
} // namespace anechoic::collocation
