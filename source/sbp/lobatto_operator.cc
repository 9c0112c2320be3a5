#include <anechoic/sbp/sbp_operator.h>

#include <deal.II/base/quadrature_lib.h>
#include <deal.II/fe/fe_dgq.h>

namespace anechoic
{
SbpOperator SbpOperator::lobatto(int degree, int n_elements, double start, double end)
{
  if (degree < 1 || n_elements < 1 || !(end > start))
    throw std::invalid_argument(
        "SbpOperator::lobatto needs degree >= 1, n_elements >= 1 and end > start.");
  const dealii::QGaussLobatto<1> rule(degree + 1);
  const dealii::FE_DGQ<1> element(degree);
  const double width = (end - start) / n_elements;

  SbpOperator result;
  result.line_length = end - start;
  result.element_degree = degree;
  result.positions.resize(degree * n_elements + 1);
  result.norm.resize(result.positions.size());
  std::vector<MatrixEntry> rows;
  for (int e = 0; e < n_elements; ++e)
    for (int i = 0; i <= degree; ++i)
    {
      result.positions[e * degree + i] = start + width * (e + rule.point(i)[0]);
      result.norm[e * degree + i] += width * rule.weight(i);
      for (int j = 0; j <= degree; ++j)
        rows.push_back({e * degree + i, e * degree + j,
                        rule.weight(i) * element.shape_grad(j, rule.point(i))[0]});
    }
  result.close(result.size(), rows);
  return result;
}
} // namespace anechoic
