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

private:
  struct Libraries;
  std::unique_ptr<Libraries> libraries;
};
} // namespace anechoic
