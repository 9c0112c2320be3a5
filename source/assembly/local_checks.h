#pragma once

#include <deal.II/fe/fe_values.h>

#include <stdexcept>
#include <string>

namespace anechoic
{
/// deal.II checks the flags and the sizes in debug builds only.
template <int dim>
void require_local_fit(const std::string &owner, const dealii::FEValuesBase<dim> &fe_values,
                       dealii::UpdateFlags flags, std::initializer_list<std::size_t> local_sizes)
{
  std::string missing;
  for (const auto &[flag, name] : {std::pair{dealii::update_values, " update_values"},
                                   {dealii::update_gradients, " update_gradients"},
                                   {dealii::update_quadrature_points, " update_quadrature_points"},
                                   {dealii::update_normal_vectors, " update_normal_vectors"},
                                   {dealii::update_JxW_values, " update_JxW_values"}})
    if ((flags & flag) != 0 && (fe_values.get_update_flags() & flag) == 0)
      missing += name;
  if (!missing.empty())
    throw std::invalid_argument(owner + ": add these to the flags of the FEValues:" + missing +
                                ".");
  for (const std::size_t size : local_sizes)
    if (size != fe_values.dofs_per_cell)
      throw std::invalid_argument(owner +
                                  ": the local matrix and vector need a row for each of the " +
                                  std::to_string(fe_values.dofs_per_cell) + " DoFs of a cell.");
}
} // namespace anechoic
