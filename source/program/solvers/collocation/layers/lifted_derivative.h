#pragma once

#include "solvers/collocation/cells/cell_operator.h"
#include "solvers/collocation/layers/layer_term.h"

namespace anechoic::collocation
{
/// The DG derivative of any state in a group of Cartesian cells: the volume term, and the lifted
/// difference between a value on the face and the cell's own. It is written for any degree, and so
/// is slower than the flow's own operator.
template <int dim>
class LiftedDerivative
{
public:
  using States = std::vector<AcousticState<dim, Pack>>;

  explicit LiftedDerivative(const TermSetup<dim> &setup)
      : basis(lobatto_basis(setup.layout.degree)),
        inverse_sizes(inverse_cell_sizes(setup.layout, setup.group))
  {
  }

  /// Of the state that @p link leads to, at node @p line of the face.
  AcousticState<dim, Pack> outside(const FaceLink &link, const Pack *vector, int line) const
  {
    AcousticState<dim, Pack> q;
    for (int field = 0; field <= dim; ++field)
      for (int lane = 0; lane < n_lanes; ++lane)
        q[field][lane] = reinterpret_cast<const double *>(
            vector)[link.lanes[lane].at(field, line % basis.size(), line / basis.size())];
    return q;
  }

  /// @param jump gives the face's value minus the inside one, from the face, the line and that
  template <typename Jump>
  void operator()(int batch, int axis, const States &q, const Jump &jump, States &slopes) const
  {
    const int n = basis.size();
    const int stride = power(n, axis);
    slopes.resize(q.size());
    for (int line = 0; line < power(n, dim - 1); ++line)
      for (int i = 0; i < n; ++i)
      {
        const int start = line_start(line, axis, n);
        AcousticState<dim, Pack> sum;
        for (int j = 0; j < n; ++j)
          sum += basis.derivative[i * n + j] * q[start + j * stride];
        if (i == 0 || i == n - 1)
          sum += ((i == 0 ? -1 : 1) / basis.weights[0]) *
                 jump(2 * axis + (i == 0 ? 0 : 1), line, q[start + i * stride]);
        slopes[start + i * stride] = inverse_sizes[batch][axis] * sum;
      }
  }

private:
  const LobattoBasis &basis;
  std::vector<SmallVector<dim, Pack>> inverse_sizes;
};
} // namespace anechoic::collocation
