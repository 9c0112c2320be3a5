#pragma once

#include "setup/domain.h"

namespace anechoic::acoustics
{
/// Refuses what a case cannot have in a medium that varies. The method must be chosen.
void check_varying_medium(const Case &settings);

/// As make_domain(), with the medium of sound, and any potential flow.
template <int dim>
Domain<dim> make_acoustic_domain(Case &settings, const Communicator &communicator,
                                 Warnings &warnings);
} // namespace anechoic::acoustics
