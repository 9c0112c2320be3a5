#pragma once

#include "wave_terms.h"

#include <anechoic/assembly/wave_step.h>

namespace anechoic
{
/// Checks at a few DoFs deep in the layers that the user's solution satisfies the layer's equation,
/// and warns once if it does not. That shows a wrong factor or a missing term, which no count of
/// calls can.
template <int dim>
class EquationWatch
{
public:
  EquationWatch(const LayerRegion<dim> &layer_region, const DofSubset &dofs,
                const dealii::Mapping<dim> &mapping, const dealii::Quadrature<dim> &quadrature,
                const WaveEquation<dim> &equation);

  /// All ranks call this at the end of each step. The fields have a column for each cell.
  /// @param displacement where the step's equation holds
  /// @param rate the acceleration for Newmark's method, and otherwise the step's mean velocity
  void look(const WaveStep &step, const InputVector &u, const Eigen::MatrixXd &displacement,
            const Eigen::MatrixXd &rate, const DofSubset::Values &force);

  /// For Newmark's method, before look().
  /// @param expected what the step's formula gives for the new @p u
  void note_motion(const Eigen::MatrixXd &u, const Eigen::MatrixXd &old_u,
                   const Eigen::MatrixXd &expected);

  void forget_past() { last_length = 0; }

private:
  /// One cell's part of a row of the user's matrices.
  struct RowPart
  {
    Eigen::Index cell;
    Eigen::VectorXd mass;
    Eigen::VectorXd stiffness;
  };

  struct Row
  {
    unsigned int place;
    std::vector<RowPart> parts{};
    double last_momentum = 0;
    double last_own_force = 0;
    double last_force = 0;
  };

  void judge(const InputVector &u);

  const LayerRegion<dim> &region;
  std::vector<Row> rows;
  double last_length = 0;
  unsigned int n_steps = 0;
  bool has_warned = false;
  /// The largest |u| that the layers have seen.
  double peak = 0;
  /// Sums of squares since the last judgement.
  struct Sums
  {
    double residual = 0;
    double layer_force = 0;
    double own_force = 0;
    /// Of the residual that an error of one in u would leave.
    double unit_residual = 0;
    double motion = 0;
    double unexpected_motion = 0;
  } sums;
};
} // namespace anechoic
