#pragma once

#include "solvers/finite_element/assembly.h"

namespace anechoic::finite_element
{
/// For the pressure's Schur complement: adds gamma^2 M + (c^2 + gamma nu) K as the layers weight
/// them, with the impedance of open faces; and the lumped M.
template <int dim>
void assemble_pressure_operators(const Assembly<dim> &assembly, const Stage &stage,
                                 dealii::TrilinosWrappers::SparseMatrix &helmholtz,
                                 Vector &lumped_mass);
} // namespace anechoic::finite_element
