#pragma once

#include "solvers/finite_element/assembly.h"

namespace anechoic::finite_element
{
/// A zero matrix for all unknowns, or for the pressure's alone.
template <int dim>
std::unique_ptr<dealii::TrilinosWrappers::SparseMatrix> make_matrix(const Assembly<dim> &assembly,
                                                                    bool for_pressure);
} // namespace anechoic::finite_element
