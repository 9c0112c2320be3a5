#include "solvers/runge_kutta.h"

#include <deal.II/base/time_stepping.h>
#include <deal.II/lac/vector.h>

namespace anechoic
{
std::vector<RungeKuttaStage> low_storage_stages()
{
  namespace stepping = dealii::TimeStepping;
  std::vector<double> a;
  std::vector<double> b;
  std::vector<double> c;
  stepping::LowStorageRungeKutta<dealii::Vector<double>>(stepping::LOW_STORAGE_RK_STAGE5_ORDER4)
      .get_coefficients(a, b, c);
  a.resize(b.size());
  std::vector<RungeKuttaStage> stages;
  for (std::size_t i = 0; i < b.size(); ++i)
    stages.push_back({c[i], a[i], b[i]});
  return stages;
}
} // namespace anechoic
