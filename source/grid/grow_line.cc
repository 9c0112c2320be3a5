#include "grow_line.h"

#include "../base/messages.h"
#include "cell_labels.h"
#include "layer_geometry.h"

namespace anechoic
{
Layers<1> grow_line(dealii::Triangulation<1> &triangulation,
                    const std::map<dealii::types::boundary_id, Absorber> &absorbers)
{
  std::vector<dealii::Point<1>> vertices;
  std::map<unsigned int, unsigned int> numbers;
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int end : {0, 1})
      if (numbers.emplace(cell->vertex_index(end), vertices.size()).second)
        vertices.push_back(cell->vertex(end));
  const std::vector<dealii::Point<1>> region = vertices;

  std::vector<dealii::CellData<1>> cells;
  std::vector<CellLabels> labels;
  const auto add_cell = [&](unsigned int left, unsigned int right, const CellLabels &ids)
  {
    cells.emplace_back().vertices = {left, right};
    labels.push_back(ids);
  };
  for (const auto &cell : triangulation.active_cell_iterators())
    add_cell(numbers[cell->vertex_index(0)], numbers[cell->vertex_index(1)], CellLabels(cell));

  std::vector<std::pair<LayerSurface<1>, Absorber>> sides;
  for (const auto &cell : triangulation.active_cell_iterators())
    for (const unsigned int end : {0, 1})
    {
      const auto open = absorbers.find(cell->face(end)->boundary_id());
      if (!cell->at_boundary(end) || open == absorbers.end())
        continue;
      const Absorber &absorber = open->second;
      const dealii::Point<1> outward(cell->vertex(end)[0] > cell->center()[0] ? 1. : -1.);
      for (const dealii::Point<1> &x : region)
        if ((x - cell->vertex(end)) * outward > 0)
          throw std::invalid_argument(sentence("grow_layers: the mesh continues beyond x = ",
                                               cell->vertex(end), ". Open only its outer ends."));
      sides.emplace_back(LayerSurface<1>::plane(cell->vertex(end), outward), absorber);
      const unsigned int count = total_cells(absorber);
      for (unsigned int i = 1, inner = numbers[cell->vertex_index(end)]; i <= count; ++i)
      {
        const unsigned int outer = vertices.size();
        vertices.push_back(cell->vertex(end) + i * total_depth(absorber) / count * outward);
        add_cell(end == 0 ? outer : inner, end == 0 ? inner : outer, CellLabels(cell));
        inner = outer;
      }
    }

  triangulation.clear();
  triangulation.create_triangulation(vertices, cells, dealii::SubCellData());
  for (const auto &cell : triangulation.active_cell_iterators())
  {
    const CellLabels &ids = labels[cell->index()];
    cell->set_material_id(ids.material);
    for (const unsigned int end : {0, 1})
      if (cell->at_boundary(end))
        cell->face(end)->set_boundary_id(ids.boundaries[end]);
  }
  return Layers<1>(sides);
}
} // namespace anechoic
