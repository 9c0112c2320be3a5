#pragma once

#include <memory>

namespace anechoic
{
/// Keeps MPI, p4est and deal.II's other libraries initialised, with one thread for each rank.
class MpiSession
{
public:
  MpiSession();
  ~MpiSession();
  MpiSession(const MpiSession &) = delete;
  MpiSession &operator=(const MpiSession &) = delete;

  static int ranks_on_this_machine() { return ranks_sharing_memory; }

private:
  static inline int ranks_sharing_memory = 1;

  struct Libraries;
  std::unique_ptr<Libraries> libraries;
};
} // namespace anechoic
