#pragma once

#include "scattering.h"

#include <anechoic/absorbers/absorber.h>

#include <memory>
#include <optional>

namespace anechoic::scattering
{
/// A system along the normal x: A dq/dx + Z q = 0, for one frequency and tangential wave number.
struct NormalSystem
{
  Block jacobian; ///< A
  /// Its eigenvectors and eigenvalues: the forward ones, the backward ones, and those of speed 0.
  Block modes;
  Eigen::VectorXd speeds;
  Eigen::Index n_forward = 0;
  Eigen::Index n_backward = 0;
  double wave_speed = 0;
};

/// Z = free + sigma(x) damped.
struct Medium
{
  Block free;
  Block damped;
  std::optional<Damping> damping;

  Block at(double x) const { return damping ? Block(free + damping->rate(x) * damped) : free; }
};

/// A discretisation along the normal, or none.
class SlabScheme
{
public:
  virtual ~SlabScheme() = default;

  /// A matrix for q, as a Medium must hold it.
  virtual Block in_own_basis(const Block &matrix) const = 0;

  /// @param penalty on the waves that enter at the back, in units of their speed
  virtual Slab slab(const Medium &medium, double start, double length, double penalty) const = 0;

  /// What the boundary reflects, given its face term.
  virtual Block boundary(const Block &face_term) const = 0;

  /// q between two slabs.
  virtual Block state(const Block &forward, const Block &backward) const = 0;
};

std::unique_ptr<SlabScheme> make_slab_scheme(const NormalSystem &system,
                                             const NormalDiscretization &resolution);
} // namespace anechoic::scattering
