#include "memory_storage.h"

#include <anechoic/base/deal_ii_versions.h>

#include <iostream>

namespace anechoic
{
namespace
{
constexpr std::array<char, 16> file_mark{"anechoic past 1"};
} // namespace

template <int dim>
std::vector<double> MemoryStorage<dim>::fingerprint() const
{
  // A hash that is the same with every compiler.
  std::uint32_t cells = 0;
  for (const auto &cell : memory.dof_handler().active_cell_iterators())
    if (cell->is_locally_owned())
      for (const char letter : cell->id().to_string())
        cells = 16777619 * cells + static_cast<std::uint32_t>(letter);
  std::vector<double> numbers = memory.layers.fingerprint();
  numbers.insert(numbers.end(), {memory.alpha, static_cast<double>(cells)});
  return numbers;
}

template <int dim>
void MemoryStorage<dim>::save(std::ostream &stream) const
{
  stream.write(file_mark.data(), file_mark.size());
  for (const double number : fingerprint())
    stream.write(reinterpret_cast<const char *>(&number), sizeof(number));
  stream.write(reinterpret_cast<const char *>(memory.earlier_lengths.data()),
               sizeof(memory.earlier_lengths));
  memory.history.save(stream);
  if (memory.filters)
    memory.filters->save(stream);
  if (!stream.flush())
    throw std::runtime_error("OpenBoundary: the memory could not be written.");
}

template <int dim>
void MemoryStorage<dim>::load(std::istream &stream)
{
  std::array<char, file_mark.size()> mark{};
  if (stream.read(mark.data(), mark.size()) && mark != file_mark)
    stream.setstate(std::ios::failbit);
  for (const double expected : fingerprint())
  {
    double number = 0;
    stream.read(reinterpret_cast<char *>(&number), sizeof(number));
    if (!(std::abs(number - expected) <= 1e-12 * std::abs(expected)))
      stream.setstate(std::ios::failbit);
  }
  stream.read(reinterpret_cast<char *>(memory.earlier_lengths.data()),
              sizeof(memory.earlier_lengths));
  memory.history.load(stream);
  if (memory.filters)
    memory.filters->load(stream);
  if (dealii::Utilities::MPI::max(stream ? 0 : 1, communicator_of(memory.dof_handler())) != 0)
    throw std::runtime_error(
        "OpenBoundary: the saved memory is cut short, or is from another mesh, "
        "partition or kind of layer. Call start() again before going on.");
}

template <int dim>
std::vector<double> MemoryStorage<dim>::values_of(const Cell &cell) const
{
  if (!cell->is_active() || !cell->is_locally_owned())
    throw std::invalid_argument("OpenBoundary: the cell must be active and locally owned.");
  std::vector<double> values(memory.earlier_lengths.begin(), memory.earlier_lengths.end());
  memory.history.append_values(cell, values);
  if (memory.filters && memory.layer_cell(cell) != nullptr)
    memory.filters->append_values(cell, values);
  return values;
}

template <int dim>
void MemoryStorage<dim>::set_values(
    const std::function<std::vector<double>(const Cell &)> &values_of_cell)
{
  int misfits = 0;
  for (const auto &cell : memory.dof_handler().get_triangulation().active_cell_iterators())
  {
    if (!cell->is_locally_owned())
      continue;
    const std::vector<double> values = values_of_cell(cell);
    if (values.size() != values_of(cell).size())
    {
      ++misfits;
      continue;
    }
    memory.earlier_lengths = {values[0], values[1]};
    const double *const rest = memory.history.take_values(cell, &values[2]);
    if (memory.filters && memory.layer_cell(cell) != nullptr)
      memory.filters->take_values(cell, rest);
  }
  memory.history.update_ghosts();
  if (dealii::Utilities::MPI::max(misfits, communicator_of(memory.dof_handler())) > 0)
    throw std::invalid_argument("OpenBoundary: that memory is from other layers or another "
                                "element. Call start() again before going on.");
}

template class MemoryStorage<1>;
template class MemoryStorage<2>;
template class MemoryStorage<3>;
} // namespace anechoic
