#include "mesh/box_faces.h"

#include "input/expression.h"
#include "input/formula_terms.h"
#include "mesh/boundary_claims.h"
#include "mesh/region_checks.h"
#include "mesh/region_sources.h"
#include "support/dimensions.h"
#include "support/tensor_grid.h"
#include "support/text.h"

#include <fmt/format.h>

namespace anechoic
{
namespace
{
/// Where the formulas, each times its scale, have over 1e-4 of their common peak on an exact
/// face.
template <int dim>
std::optional<std::string>
where_data_reach(const std::vector<std::pair<std::string, double>> &formulas,
                 const std::vector<const BoundarySettings *> &faces, const Case &settings,
                 const Place &place)
{
  constexpr int n = dim == 1 ? 2001 : 129;
  std::array<double, 2> peaks{};
  SmallVector<dim> worst;
  for (const auto &[formula, scale] : formulas)
  {
    const Expression expression(formula, place);
    for (int node = 0; node < power(n, dim); ++node)
    {
      SmallVector<dim> x;
      bool is_on_face = false;
      for (int d = 0; d < dim; ++d)
      {
        const int i = grid_index(node, d, n);
        x[d] = settings.mesh.lower_corner[d] +
               (settings.mesh.upper_corner[d] - settings.mesh.lower_corner[d]) * i / (n - 1);
        const BoundarySettings *const face =
            i % (n - 1) == 0 ? faces[2 * d + i / (n - 1)] : nullptr;
        is_on_face = is_on_face || (face != nullptr && face->condition == Condition::exact);
      }
      const double size = std::abs(scale * expression(x, 0));
      worst = is_on_face && size > peaks[1] ? x : worst;
      peaks[is_on_face ? 1 : 0] = std::max(peaks[is_on_face ? 1 : 0], size);
    }
  }
  return peaks[1] > 1e-4 * peaks[0] ? std::optional(point_text(worst)) : std::nullopt;
}
} // namespace

std::vector<const BoundarySettings *> box_faces(const Case &settings, Warnings &warnings)
{
  return with_dimension(
      settings.mesh_dimension(),
      [&](auto dim)
      {
        MeshSettings one_cell = settings.mesh;
        one_cell.cells.assign(dim, 1);
        Region<dim> region = make_box<dim>(one_cell);
        claim_faces(region, settings, warnings);
        check_conditions_against_flow(region.mesh, settings, warnings);
        std::vector<const BoundarySettings *> faces(2 * dim);
        for (int face = 0; face < 2 * dim; ++face)
          if (const int boundary = region.mesh.label({0, face}).boundary; boundary >= 0)
            faces[face] = &settings.boundaries[boundary];
        return faces;
      });
}

int box_cells(const Case &settings, int axis)
{
  double all_cells = 1;
  for (const int count : settings.mesh.cells)
    all_cells *= std::ldexp(count, settings.mesh.refinements);
  constexpr double most_cells = 5e7;
  if (all_cells > most_cells)
    throw input_error(
        settings.place(settings.mesh.refinements > 0 ? "Mesh/Refinements" : "Mesh/Cells"),
        fmt::format("{:.3g} cells are more than the {:g} that this solver takes. Use fewer.",
                    all_cells, most_cells));
  return settings.mesh.cells[axis] << settings.mesh.refinements;
}

void warn_of_data_at_exact_faces(const Case &settings, Warnings &warnings)
{
  if (settings.dimension == 3 || !settings.mesh.is_box() ||
      std::none_of(settings.boundaries.begin(), settings.boundaries.end(),
                   [](const BoundarySettings &boundary)
                   { return boundary.condition == Condition::exact; }))
    return;
  const auto faces = box_faces(settings, warnings);
  const LinearAcoustics<1> medium = small_waves_of<1>(settings);
  for (const auto &[path, fields] :
       {std::pair{"Initial state", &settings.initial_state}, {"Source", &settings.source}})
  {
    std::vector<std::pair<std::string, double>> formulas;
    const auto add =
        [&, is_source = fields == &settings.source](const std::string &formula, double scale)
    {
      if (!formula.empty() && !is_source)
        formulas.emplace_back(formula, scale);
      for (const ProductTerm &term :
           is_source && !formula.empty() ? product_terms(formula) : std::vector<ProductTerm>())
        if (term.is_separable())
          formulas.emplace_back(term.in_space, scale);
    };
    add(fields->pressure, 1 / medium.impedance());
    for (const std::string &component : fields->velocity)
      add(component, fields == &settings.source ? 1 / medium.density() : 1);
    if (const auto x = (settings.dimension == 1
                            ? where_data_reach<1>
                            : where_data_reach<2>)(formulas, faces, settings, settings.place(path)))
      warnings.add(
          settings.place(path),
          fmt::format("does not vanish at the exact boundary near {}. That condition assumes an "
                      "undisturbed outside, so an error remains on every mesh. Widen the domain.",
                      *x));
  }
}

} // namespace anechoic
