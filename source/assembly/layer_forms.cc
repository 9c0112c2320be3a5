#include "layer_forms.h"

#include <anechoic/absorbers/fade.h>

#include <algorithm>

namespace anechoic
{
template <int dim>
LayerForms<dim>::LayerForms(const LayerSet<dim> &layer_set, double frequency_shift,
                            const typename LayerSet<dim>::Cell &cell,
                            const dealii::Point<dim> &point)
    : layers(layer_set), alpha(frequency_shift), x(point), active(layer_set.at(cell, point))
{
  if (!active.empty())
    medium = layers.system_at(cell, x);
  for (const auto &[layer, rate] : active)
  {
    const SmallVector<dim> place = small_vector(x);
    const dealii::Tensor<1, dim> normal = to_tensor(layer->entrance.normal(place));
    const FadeWeight along = fade_weight(layer->entrance.depth(place), layer->options);
    multiply_fade(along.value, along.slope * normal);
    if (layer->options.model != LayerModel::pml && !layer->has_corner_term())
      continue;
    const double tangential = layer->entrance.tangential_rate(layer->damping, place);
    stretch.gradient += (rate - tangential) * outer_product(normal, normal);
    for (int d = 0; d < dim; ++d)
      stretch.gradient[d][d] += tangential;
  }
  for (const Layers<dim> &some : layers.described)
  {
    const LayerPoint<dim> here = some.at(cell, x);
    if (here.depth == 0)
      continue;
    medium = medium ? medium : layers.system_at(cell, x);
    multiply_fade(here.fade, here.fade_gradient);
    if (some.model() == LayerModel::pml)
      stretch.gradient +=
          here.stretch.for_speed(layers.drift.wave_speed)
              .eased_along((some.are_eased_along_flow() ? 1. : 0.) * layers.drift.mach())
              .gradient;
    else
      sponges.emplace_back(layers.drift.wave_speed * here.rate,
                           simple_layer_matrix(*medium, here.normal, some.model()));
  }
  // Rounding in a grown layer must not give a side the terms of a corner.
  for (int d = 0; d < dim && layers.follows_axes(); ++d)
    sigma[d] =
        stretch.gradient[d][d] > 1e-12 * stretch.gradient.norm() ? stretch.gradient[d][d] : 0;
}

template <int dim>
void LayerForms<dim>::multiply_fade(double weight, const dealii::Tensor<1, dim> &slope)
{
  fade_slope = weight * fade_slope + weight_of_convection * slope;
  weight_of_convection *= weight;
}

/// The product of S_d = 1 + sigma_d / (s + alpha) over the other axes, in powers of 1 / (s +
/// alpha).
template <int dim>
typename LayerForms<dim>::Polynomial LayerForms<dim>::stretch_without(int axis) const
{
  Polynomial product{1};
  for (int d = 0; d < dim; ++d)
    for (int m = dim; m > 0 && d != axis; --m)
      product[m] += sigma[d] * product[m - 1];
  return product;
}

/// The stretched equations are multiplied by the product of all S_d. Polynomials remain, so the
/// memory is nodal fields that need no solve.
template <int dim>
void LayerForms<dim>::add_pml(WeakForm &form) const
{
  const HyperbolicSystem<dim> &system = *medium;
  const auto add_rate_of = [&](int m, double weight, const dealii::FullMatrix<double> &matrix)
  {
    form.add(weight, {m - 1}, matrix);
    form.add(-alpha * weight, {m}, matrix);
  };
  for (int m = 1; m <= dim; ++m)
    add_rate_of(m, stretch_without(no_axis)[m], system.mass());
  for (int d = 0; d < dim; ++d)
    for (int m = 0; m < dim; ++m)
    {
      const double weight = stretch_without(d)[m];
      add_rate_of(m + 1, layers.time_shifts[d] * sigma[d] * weight, system.jacobian(d));
      if (sigma[d] > 0)
        form.add(weight, {m, d, d, true}, system.diffusion());
      if (m == 0)
        continue;
      form.add(weight, {m, d}, system.jacobian(d));
      form.add(weight, {m, d, d}, system.diffusion());
    }
}

/// The same at rest, for a stretch that is not diagonal. Diffusion is multiplied through like the
/// rest, but not stretched, which leaves an echo in proportion to it.
template <int dim>
void LayerForms<dim>::add_shaped_pml(WeakForm &form) const
{
  for (int m = 1; m <= dim; ++m)
  {
    const double weight = stretch.determinant_term(m);
    form.add(weight, {m - 1}, medium->mass());
    form.add(-alpha * weight, {m}, medium->mass());
    for (int d = 0; d < dim; ++d)
    {
      form.add(1, {m, d}, medium->jacobian(stretch.adjugate_term(m)[d]));
      form.add(weight, {m, d, d}, medium->diffusion());
    }
  }
}

/// Second derivatives are integrated by parts, with a natural condition at the layer's ends.
template <int dim>
void LayerForms<dim>::add_expansion(WeakForm &form, const Layer &layer, double rate) const
{
  if (!layers.medium && (layer.entrance.is_flat() || layer.options.model == LayerModel::alhc))
    form.add(rate, {0}, layer.matrices.zeroth);
  else
    form.add(rate, {0},
             simple_layer_matrix(*medium, to_tensor(layer.entrance.normal(small_vector(x))),
                                 layer.options.model));
  for (int d = 0; d < dim; ++d)
  {
    form.add(rate, {1, d}, layer.matrices.first[d]);
    for (int e = 0; e < dim; ++e)
      form.add(-rate, {2, e, d}, layer.matrices.second[d][e]);
  }
}

/// The terms of the PML that have more than one damping rate.
template <int dim>
void LayerForms<dim>::add_corner_terms(WeakForm &form) const
{
  for (int m = 2; m <= dim; ++m)
  {
    form.add(stretch_without(no_axis)[m], {m - 1}, medium->mass());
    for (int d = 0; d < dim; ++d)
      form.add(stretch_without(d)[m], {m, d}, medium->jacobian(d));
  }
}

template <int dim>
double LayerForms<dim>::pade_speed(int axis) const
{
  const HyperbolicSystem<dim> &system = layers.system;
  const dealii::FullMatrix<double> &a = system.jacobian(axis);
  return std::sqrt(a(axis, dim) * a(dim, axis) / system.mass()(axis, axis) /
                   system.mass()(dim, dim) / 2);
}

/// The divergence of g is integrated by parts, so an end without a face term is a wall.
template <int dim>
void LayerForms<dim>::add_pade_equations(WeakForm &form, int axis, double rate) const
{
  const double mass = layers.system.mass()(axis, axis);
  const double speed = mass * pade_speed(axis);
  const unsigned int f = pade_unknown(axis, axis);
  form.add(rate * mass, {0}, axis, f);
  for (int d = 0; d < dim; ++d)
  {
    const unsigned int own = pade_unknown(axis, d);
    form.add(mass, {time_derivative}, own, own);
    form.add(mass * alpha, {0}, own, own);
    if (d == axis)
      continue;
    form.add(-speed, {0, no_axis, d}, f, own);
    form.add(speed, {0, d}, own, f);
    form.add(speed, {0, d}, own, axis);
  }
}

/// The upwind flux for g and u_n + f, with nothing outside.
template <int dim>
void LayerForms<dim>::add_pade_ends(WeakForm &form, int axis,
                                    const dealii::Tensor<1, dim> &normal) const
{
  const double half = layers.system.mass()(axis, axis) * pade_speed(axis) / 2;
  const unsigned int f = pade_unknown(axis, axis);
  for (int d = 0; d < dim; ++d)
  {
    if (d == axis || std::abs(normal[d]) < 0.5)
      continue;
    const unsigned int g = pade_unknown(axis, d);
    form.add(half, {0}, g, g);
    form.add(half * normal[d], {0}, f, g);
    for (const unsigned int part : {f, static_cast<unsigned int>(axis)})
    {
      form.add(half, {0}, f, part);
      form.add(-half * normal[d], {0}, g, part);
    }
  }
}

template <int dim>
WeakForm LayerForms<dim>::in_cell() const
{
  WeakForm form;
  if (!is_in_layer())
    return form;
  if (layers.has(LayerModel::pml))
  {
    layers.follows_axes() ? add_pml(form) : add_shaped_pml(form);
    return form;
  }
  add_corner_terms(form);
  for (const auto &[rate, matrix] : sponges)
    form.add(rate, {0}, matrix);
  for (const auto &[layer, rate] : active)
  {
    add_expansion(form, *layer, rate);
    if (layer->options.model == LayerModel::pade)
      add_pade_equations(form, layer->axis, rate);
  }
  return form;
}

/// The stretch multiplies the face's normal by the transposed adjugate. The part along the normal
/// scales the condition. The rest is a flux along the face, of which the condition takes its share.
template <int dim>
WeakForm LayerForms<dim>::on_shaped_face(const dealii::Tensor<1, dim> &normal,
                                         const dealii::FullMatrix<double> &condition,
                                         ConditionForm kind) const
{
  WeakForm form;
  form.add(1, {0}, condition);
  for (int m = 1; m < dim && is_in_layer(); ++m)
  {
    const dealii::Tensor<1, dim> turned = normal * stretch.adjugate_term(m);
    form.add(turned * normal, {m}, condition);
    const dealii::FullMatrix<double> flux = medium->jacobian(turned - (turned * normal) * normal);
    switch (kind)
    {
      case ConditionForm::characteristic:
      case ConditionForm::penalized:
        form.add(-0.5, {m}, flux);
        break;
      case ConditionForm::wall:
        for (unsigned int d = 0; d < dim; ++d)
          form.add(-flux(dim, d), {m}, dim, d);
        break;
      case ConditionForm::impedance:
      case ConditionForm::fixed_pressure:
        for (unsigned int d = 0; d < dim; ++d)
          form.add(-flux(d, dim), {m}, d, dim);
    }
  }
  return form;
}

template <int dim>
std::array<double, 2> LayerForms<dim>::area_stretch(const dealii::Tensor<1, dim> &normal) const
{
  std::array<double, 2> terms{};
  for (int m = 1; m < dim && is_in_layer() && layers.has(LayerModel::pml); ++m)
    if (!layers.follows_axes())
      terms[m - 1] = normal * stretch.adjugate_term(m) * normal;
    else
      for (int d = 0; d < dim; ++d)
        terms[m - 1] += normal[d] * normal[d] * stretch_without(d)[m];
  return terms;
}

template <int dim>
WeakForm LayerForms<dim>::on_face(const dealii::Tensor<1, dim> &normal,
                                  const dealii::FullMatrix<double> &condition,
                                  ConditionForm kind) const
{
  if (!layers.follows_axes())
    return on_shaped_face(normal, condition, kind);
  const HyperbolicSystem<dim> &system = layers.system;
  int axis = 0;
  for (int d = 1; d < dim; ++d)
    axis = std::abs(normal[d]) > std::abs(normal[axis]) ? d : axis;
  for (int d = 0; d < dim; ++d)
    if (std::abs(normal[d]) > 1e-2 && sigma[d] != sigma[axis])
      throw std::invalid_argument("OpenBoundary: a face in a PML is slanted. It must be parallel "
                                  "or perpendicular to the layer's normal.");
  WeakForm form;
  for (int m = 0; m < dim; ++m)
    if (m != 1 || layers.has(LayerModel::pml))
      form.add(stretch_without(axis)[m], {m}, condition);

  const bool is_back = std::any_of(active.begin(), active.end(),
                                   [&](const auto &other) { return other.layer->axis == axis; });
  for (const auto &[layer, rate] : active)
  {
    if (layer->matrices.first[axis].empty() || layer->axis == axis)
      continue;
    // The condition is A_n times a jump, which belongs to the derivative of Z_1 as well.
    dealii::FullMatrix<double> inverse_mass = system.mass();
    inverse_mass.gauss_jordan();
    dealii::FullMatrix<double> matrix = layer->matrices.first[axis];
    for (const dealii::FullMatrix<double> &factor :
         {inverse_mass,
          system.function_of_speed(normal, [](double speed) { return speed == 0 ? 0 : 1 / speed; }),
          inverse_mass, condition})
      dealii::FullMatrix<double>(matrix).mmult(matrix, factor);
    form.add(rate * normal[axis], {1}, matrix);
    if (layer->options.model == LayerModel::pade && (kind != ConditionForm::wall || is_back))
      add_pade_ends(form, layer->axis, normal);
  }
  return form;
}

template <int dim>
LayerFactors<dim> LayerForms<dim>::factors(double gamma) const
{
  LayerFactors<dim> result;
  for (int m = 0; m <= dim; ++m)
  {
    const double power = std::pow(gamma + alpha, -m);
    result.time_derivative += m == 0 ? 0 : power * stretch.determinant_term(m);
    for (int d = 0; d < dim; ++d)
      result.space_derivatives[d] += power * stretch.adjugate_term(m)[d][d];
  }
  for (const auto &[rate, matrix] : sponges)
    result.time_derivative += rate / gamma;
  for (const auto &[layer, rate] : active)
    if (layer->options.model != LayerModel::pml && !layer->has_corner_term())
      result.time_derivative += rate / gamma;
  return result;
}

template class LayerForms<1>;
template class LayerForms<2>;
template class LayerForms<3>;
} // namespace anechoic
