#include <anechoic/assembly/runge_kutta_scheme.h>

#include "../../base/messages.h"

#include <deal.II/lac/vector.h>

#include <numeric>

namespace anechoic
{
namespace
{
RungeKuttaScheme scheme_named(dealii::TimeStepping::runge_kutta_method method)
{
  namespace Methods = dealii::TimeStepping;
  if (method == Methods::FORWARD_EULER)
    return {{}, {1}};
  if (method == Methods::RK_THIRD_ORDER)
    return {{{}, {0.5}, {-1, 2}}, {1. / 6, 2. / 3, 1. / 6}};
  if (method == Methods::SSP_THIRD_ORDER)
    return {{{}, {1}, {0.25, 0.25}}, {1. / 6, 1. / 6, 2. / 3}};
  if (method == Methods::RK_CLASSIC_FOURTH_ORDER)
    return {{{}, {0.5}, {0, 0.5}, {0, 0, 1}}, {1. / 6, 1. / 3, 1. / 3, 1. / 6}};
  if (method != Methods::LOW_STORAGE_RK_STAGE3_ORDER3 &&
      method != Methods::LOW_STORAGE_RK_STAGE5_ORDER4 &&
      method != Methods::LOW_STORAGE_RK_STAGE7_ORDER4 &&
      method != Methods::LOW_STORAGE_RK_STAGE9_ORDER5)
    throw std::invalid_argument(
        "RungeKuttaScheme does not know this method. Give the tableau of an "
        "explicit scheme, or use ImplicitLayer for an implicit one.");
  std::vector<double> a;
  std::vector<double> b;
  std::vector<double> c;
  Methods::LowStorageRungeKutta<dealii::Vector<double>>(method).get_coefficients(a, b, c);
  return RungeKuttaScheme::low_storage(a, b);
}
} // namespace

RungeKuttaScheme::RungeKuttaScheme(dealii::TimeStepping::runge_kutta_method method)
    : RungeKuttaScheme(scheme_named(method))
{
}

RungeKuttaScheme::RungeKuttaScheme(const std::vector<std::vector<double>> &a,
                                   const std::vector<double> &b)
    : rows(a)
{
  if (rows.size() + 1 == b.size())
    rows.emplace(rows.begin());
  rows.push_back(b);
  bool is_explicit = rows.size() == b.size() + 1;
  for (std::size_t i = 0; i < rows.size(); ++i)
  {
    is_explicit = is_explicit && rows[i].size() >= i;
    for (std::size_t j = i; j < rows[i].size(); ++j)
      is_explicit = is_explicit && rows[i][j] == 0;
  }
  if (!is_explicit)
    throw std::invalid_argument("RungeKuttaScheme: the tableau needs a row for each stage, with a "
                                "weight for each stage before it and for no other.");
  if (const double sum = std::accumulate(b.begin(), b.end(), 0.); !(std::abs(sum - 1) < 1e-6))
    throw std::invalid_argument(sentence("RungeKuttaScheme: the weights of the stages sum to ", sum,
                                         " and not to 1. Check the form of the coefficients."));
}

RungeKuttaScheme RungeKuttaScheme::low_storage(const std::vector<double> &a,
                                               const std::vector<double> &b)
{
  if (a.size() + 1 != b.size())
    throw std::invalid_argument(
        "RungeKuttaScheme::low_storage: b must have one more entry than a.");
  std::vector<std::vector<double>> tableau(b.size());
  for (std::size_t i = 1; i < b.size(); ++i)
    for (std::size_t j = 0; j < i; ++j)
      tableau[i].push_back(j + 1 == i ? a[j] : b[j]);
  return {tableau, b};
}

RungeKuttaScheme RungeKuttaScheme::williamson(const std::vector<double> &a,
                                              const std::vector<double> &b)
{
  if (a.size() != b.size())
    throw std::invalid_argument("RungeKuttaScheme::williamson: a and b must have the same size.");
  std::vector<std::vector<double>> tableau;
  std::vector<double> increment;
  std::vector<double> state;
  for (std::size_t i = 0; i < b.size(); ++i)
  {
    tableau.push_back(state);
    for (double &weight : increment)
      weight *= a[i];
    increment.push_back(1);
    state.push_back(0);
    for (std::size_t j = 0; j <= i; ++j)
      state[j] += b[i] * increment[j];
  }
  return {tableau, state};
}

double RungeKuttaScheme::largest_stable_decay() const
{
  for (int hundredths = 1;; ++hundredths)
  {
    std::vector<double> states(rows.size(), 1);
    for (unsigned int i = 0; i < states.size(); ++i)
      for (unsigned int j = 0; j < i; ++j)
        states[i] -= 0.01 * hundredths * weight(i, j) * states[j];
    if (!(std::abs(states.back()) <= 1 + 1e-12))
      return 0.01 * (hundredths - 1);
  }
}
} // namespace anechoic
