#include "layer_region.h"

#include "../base/messages.h"

#include <anechoic/base/deal_ii_versions.h>

#include <deal.II/dofs/dof_accessor.h>

#include <cstdint>
#include <iostream>
#include <map>

namespace anechoic
{
namespace
{
constexpr std::array<char, 24> stream_mark{"anechoic layer memory 1"};

template <typename Sequence>
void write_sequence(const Sequence &items, std::ostream &stream)
{
  const std::uint64_t count = items.size();
  stream.write(reinterpret_cast<const char *>(&count), sizeof(count));
  stream.write(reinterpret_cast<const char *>(items.data()),
               static_cast<std::streamsize>(count * sizeof(items[0])));
}

/// Empty if the stream fails.
template <typename Sequence>
Sequence read_sequence(std::istream &stream)
{
  std::uint64_t count = 0;
  // No record is this long, and a damaged count must not exhaust the memory.
  if (stream.read(reinterpret_cast<char *>(&count), sizeof(count)) && count > 1U << 24)
    stream.setstate(std::ios::failbit);
  Sequence items(stream ? count : 0, 0);
  stream.read(reinterpret_cast<char *>(items.data()),
              static_cast<std::streamsize>(items.size() * sizeof(items[0])));
  return stream ? items : Sequence();
}

bool nearly_equal(const std::vector<double> &a, const std::vector<double> &b)
{
  return std::equal(a.begin(), a.end(), b.begin(), b.end(),
                    [](double x, double y) { return std::abs(x - y) <= 1e-9 * std::abs(x); });
}

/// Tells a cell from one that has the same id in another mesh.
template <typename Cell>
std::vector<double> shape_of(const Cell &cell)
{
  return {cell->diameter(), cell->center().norm() + cell->diameter()};
}
} // namespace

template <int dim>
LayerRegion<dim>::LayerRegion(std::string assembler, const Layers<dim> &absorbing_layers,
                              const dealii::DoFHandler<dim> &handler,
                              const dealii::Quadrature<dim> &quadrature)
    : owner(std::move(assembler)), layers(absorbing_layers), dof_handler(handler),
      communicator(communicator_of(handler)),
      n_active_cells(handler.get_triangulation().n_active_cells()), n_dofs(handler.n_dofs())
{
  if (!handler.has_active_dofs())
    throw std::invalid_argument(owner + ": distribute the DoFs before start().");
  if (handler.get_fe_collection().size() > 1)
    throw std::invalid_argument(owner + " needs the same element in all cells. Only OpenBoundary "
                                        "and HarmonicLayer support an hp DoFHandler.");
  double volume = 0;
  for (const double weight : quadrature.get_weights())
    volume += weight;
  if ((std::abs(volume - 1) < 1e-6) != handler.get_fe().reference_cell().is_hyper_cube() ||
      volume == 0)
    throw std::invalid_argument(owner + ": the quadrature does not fit the cells. Simplices need "
                                        "one such as QGaussSimplex, and other cells QGauss.");
  layers.require_meshed(handler.get_triangulation());
  for (const auto &cell : handler.active_cell_iterators())
    if (cell->is_locally_owned() && layers.contains(cell))
      cells.push_back(cell);
  sampled_dofs = sample_of_dofs();
}

template <int dim>
std::vector<dealii::types::global_dof_index> LayerRegion<dim>::sample_of_dofs() const
{
  std::vector<dealii::types::global_dof_index> indices(dof_handler.get_fe().n_dofs_per_cell());
  if (!cells.empty() && cells.back()->is_active())
    cells.back()->get_dof_indices(indices);
  return indices;
}

template <int dim>
void LayerRegion<dim>::require_fit(dealii::types::global_dof_index size) const
{
  if (dof_handler.get_triangulation().n_active_cells() != n_active_cells ||
      dof_handler.n_dofs() != n_dofs || sample_of_dofs() != sampled_dofs)
    throw std::logic_error(owner + ": the mesh or the numbering of the DoFs has changed. Call "
                                   "save() before such a change, and start() and load() after it.");
  if (size != n_dofs)
    throw std::invalid_argument(sentence(owner, ": a vector or matrix has ", size,
                                         " rows, but the DoFHandler given to start() has ", n_dofs,
                                         " DoFs. Size it after the layers are grown."));
}

template <int dim>
std::vector<double> LayerRegion<dim>::fingerprint() const
{
  std::vector<double> numbers{layers.frequency_shift(), 1. * static_cast<int>(layers.model())};
  for (const Absorber &absorber : layers.absorbers())
    numbers.insert(numbers.end(), {absorber.width, absorber.buffer, absorber.strength,
                                   1. * static_cast<int>(absorber.profile)});
  return numbers;
}

template <int dim>
void LayerRegion<dim>::save(const MemoryOf &memory_of, std::ostream &stream) const
{
  require_fit(n_dofs);
  stream.write(stream_mark.data(), stream_mark.size());
  write_sequence(owner, stream);
  write_sequence(fingerprint(), stream);
  for (std::size_t c = 0; c < cells.size(); ++c)
  {
    write_sequence(cells[c]->id().to_string(), stream);
    write_sequence(shape_of(cells[c]), stream);
    std::vector<double> values;
    for (const double *const number : memory_of(c))
      values.push_back(*number);
    write_sequence(values, stream);
  }
  write_sequence(std::string(), stream);
  if (!stream.flush())
    throw std::runtime_error(owner + ": the memory could not be written.");
}

template <int dim>
void LayerRegion<dim>::load(const MemoryOf &memory_of, std::istream &stream) const
{
  require_fit(n_dofs);
  std::map<std::string, std::size_t> wanted;
  for (std::size_t c = 0; c < cells.size(); ++c)
    wanted[cells[c]->id().to_string()] = c;

  std::vector<std::vector<double>> records(cells.size());
  std::string fault;
  // Each pass reads what one rank wrote.
  do
  {
    std::array<char, stream_mark.size()> mark{};
    if (stream.read(mark.data(), mark.size()) && mark != stream_mark)
      fault = "was not written by save()";
    else if ((read_sequence<std::string>(stream) != owner ||
              !nearly_equal(fingerprint(), read_sequence<std::vector<double>>(stream))) &&
             stream)
      fault = "is from another assembler or other layers";
    for (std::string id; fault.empty() && !(id = read_sequence<std::string>(stream)).empty();)
    {
      const auto shape = read_sequence<std::vector<double>>(stream);
      auto values = read_sequence<std::vector<double>>(stream);
      const auto cell = wanted.find(id);
      if (cell == wanted.end() || !stream)
        continue;
      if (values.size() != memory_of(cell->second).size() ||
          !nearly_equal(shape_of(cells[cell->second]), shape))
        fault = "is from another mesh, element or quadrature";
      records[cell->second] = std::move(values);
      wanted.erase(cell);
    }
    if (fault.empty() && !stream)
      fault = "is cut short, or lacks some of this rank's layer cells";
  } while (fault.empty() && !wanted.empty());

  if (fault = first_message(fault, communicator); !fault.empty())
    throw std::runtime_error(owner + ": the saved memory " + fault +
                             ". Load data that the same set-up saved. If the partition has "
                             "changed, give every rank the streams of all ranks.");
  for (std::size_t c = 0; c < cells.size(); ++c)
  {
    const double *next = records[c].data();
    for (double *const number : memory_of(c))
      *number = *next++;
  }
}

template class LayerRegion<1>;
template class LayerRegion<2>;
template class LayerRegion<3>;
} // namespace anechoic
