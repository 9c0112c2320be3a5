#pragma once

#include <deal.II/lac/la_parallel_vector.h>

namespace anechoic
{
using Vector = dealii::LinearAlgebra::distributed::Vector<double>;
} // namespace anechoic
