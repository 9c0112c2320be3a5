#include "commands/paired_fields.h"

namespace anechoic
{
namespace
{
/// What @p write appends for each of this rank's cells outside the layers.
template <typename Value, typename Write>
std::vector<Value> collect(const Solver &solver, const Write &write)
{
  std::vector<Value> values;
  solver.visit_cells(
      [&](const CellFields &cell)
      {
        if (!cell.in_layer)
          write(cell, values);
      });
  return values;
}

/// Each node moved a little towards its cell's centre, which tells apart the nodes on a face.
void write_keys(const CellFields &cell, Points<3> &keys)
{
  SmallVector<3> centre;
  for (const SmallVector<3> &x : cell.points)
    centre += (1. / static_cast<double>(cell.points.size())) * x;
  for (const SmallVector<3> &x : cell.points)
    keys.push_back(0.9 * x + 0.1 * centre);
}

void write_points(const CellFields &cell, Points<3> &points)
{
  points.insert(points.end(), cell.points.begin(), cell.points.end());
}

std::vector<double> weights_of(const Solver &solver, int dim)
{
  return collect<double>(solver,
                         [&](const CellFields &cell, std::vector<double> &all)
                         {
                           for (const double weight : node_weights(cell, dim))
                             all.push_back(weight);
                         });
}

std::vector<double> fields_of(const Solver &solver, int n_fields)
{
  return collect<double>(solver,
                         [&](const CellFields &cell, std::vector<double> &all)
                         {
                           for (std::size_t node = 0; node < cell.points.size(); ++node)
                             for (int field = 0; field < n_fields; ++field)
                               all.push_back(field == 0 ? cell.scalar[node]
                                                        : cell.velocity[node][field - 1]);
                         });
}
} // namespace

PairedFields::PairedFields(const Solver &own, const Solver &wider, const Case &settings,
                           const Communicator &communicator)
    : n_fields(settings.n_fields()), points(collect<SmallVector<3>>(own, write_points)),
      weights(weights_of(own, settings.dimension)), solver(own), reference(wider),
      pairing(collect<SmallVector<3>>(own, write_keys), collect<SmallVector<3>>(wider, write_keys),
              communicator)
{
}

std::vector<double> PairedFields::values() const
{
  return fields_of(solver, n_fields);
}

std::vector<double> PairedFields::reference_values() const
{
  return pairing.fetch(fields_of(reference, n_fields), n_fields);
}
} // namespace anechoic
