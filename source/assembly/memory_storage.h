#pragma once

#include "layer_memory.h"

namespace anechoic
{
/// Takes a LayerMemory out for a restart, and puts it back: a rank's in a stream, or cell by cell.
template <int dim>
class MemoryStorage
{
public:
  using Cell = typename LayerMemory<dim>::Cell;

  explicit MemoryStorage(LayerMemory<dim> &layer_memory) : memory(layer_memory) {}

  void save(std::ostream &stream) const;
  void load(std::istream &stream);

  std::vector<double> values_of(const Cell &cell) const;
  void set_values(const std::function<std::vector<double>(const Cell &)> &values_of_cell);

private:
  /// Of the layers, and of this rank's cells.
  std::vector<double> fingerprint() const;

  LayerMemory<dim> &memory;
};
} // namespace anechoic
