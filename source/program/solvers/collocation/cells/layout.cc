#include "solvers/collocation/cells/layout.h"

#include <map>

namespace anechoic::collocation
{
template <int dim>
Layout<dim>::Layout(LocalMesh<dim> local_mesh, int polynomial_degree, int n_kernel_fields)
    : mesh(std::move(local_mesh)), degree(polynomial_degree), n_flow_fields(n_kernel_fields),
      n_line_nodes(degree + 1), n_face_nodes(power(degree + 1, dim - 1)),
      n_nodes(power(degree + 1, dim)), addresses(mesh.n_owned)
{
  std::map<CellType, std::vector<int>> cells_by_type;
  for (int cell = 0; cell < mesh.n_owned; ++cell)
    cells_by_type[type_of(mesh.cells[cell])].push_back(cell);

  for (auto &[type, cells] : cells_by_type)
  {
    const auto index = static_cast<int>(groups.size());
    const Group &group =
        groups.emplace_back(Group{make_batches(std::move(cells), mesh), type, 0, 0, {}});
    for_each_lane(group,
                  [&](int batch, int lane, int cell)
                  {
                    if (!group.is_padding(batch, lane))
                      addresses[cell] = {index, batch, lane};
                  });
  }
}

template <int dim>
void Layout<dim>::assign_storage(const std::vector<int> &fields_per_group)
{
  n_packs = 0;
  for (std::size_t g = 0; g < groups.size(); ++g)
  {
    groups[g].n_fields = fields_per_group[g];
    groups[g].first_pack = n_packs;
    n_packs = first_pack(groups[g], groups[g].n_batches);
  }
}

template <int dim>
CellType Layout<dim>::type_of(const LocalCell<dim> &cell) const
{
  CellType type;
  type.cartesian = cell.cartesian;
  for (const int side : cell.layers)
  {
    const Layer<dim> &layer = mesh.plan.layers[side];
    constexpr unsigned int all_axes = (1U << dim) - 1;
    switch (layer.kind)
    {
      case LayerModel::pml:
        type.pml_axes |=
            mesh.plan.pml_form == PmlForm::unsplit ? all_axes : 1U << axis_along(cell, layer);
        type.first_connected_side = layer.first_connected_side;
        break;
      case LayerModel::perturbative:
        type.linked_axes |=
            mesh.plan.higher_order.order == 2 ? all_axes ^ 1U << axis_along(cell, layer) : 0;
        type.higher_order_sides.push_back(side);
        break;
      case LayerModel::pade:
        type.linked_axes |= 1U << axis_along(cell, layer);
        type.higher_order_sides.push_back(side);
        break;
      case LayerModel::none:
      case LayerModel::alhc:
      case LayerModel::al2:
      case LayerModel::incoming:
      case LayerModel::incoming_and_neutral:
      case LayerModel::slab:
        type.simple_layers.push_back(layer.kind);
    }
  }
  if (type.pml_axes != 0 && mesh.plan.pml_form == PmlForm::transported)
    type.linked_axes = type.pml_axes;
  type.is_margin =
      type.pml_axes != 0 && mesh.plan.pml_form == PmlForm::unsplit && cell.takes_sources;
  if (type.is_margin)
    type.pml_axes = 0;
  // In 3D the faces read the unsplit form's two filters.
  if (type.pml_axes != 0 && mesh.plan.pml_form == PmlForm::unsplit && dim == 3)
    type.linked_axes = 0b11U;
  type.is_upstream = cell.is_upstream;
  return type;
}

template <int dim>
int Layout<dim>::axis_along(const LocalCell<dim> &cell, const Layer<dim> &layer) const
{
  const Points<dim> corners = mesh.geometry.nodes(cell.map, 1);
  const auto rise = [&](int axis)
  { return std::abs(dot(corners[1 << axis] - corners[0], layer.side.normal())); };
  int steepest = 0;
  for (int axis = 1; axis < dim; ++axis)
    steepest = rise(axis) > rise(steepest) ? axis : steepest;
  return steepest;
}

ANECHOIC_TYPE_IN_EACH_DIMENSION(class Layout);
} // namespace anechoic::collocation
