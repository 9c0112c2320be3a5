#pragma once

#include <stdexcept>
#include <vector>

namespace anechoic
{
/// A diagonal-norm operator at unit spacing (Strand, 1994). Its corner of Q is skew apart from
/// Q(0, 0) = -1/2. The free entries of orders 6 and 8 keep the spectral radius small.
struct FiniteDifferenceTable
{
  std::vector<double> stencil;
  double weight_denominator;
  std::vector<double> weights;
  double corner_denominator;
  std::vector<std::vector<double>> corner; ///< row i holds the entries right of the diagonal
};

inline FiniteDifferenceTable finite_difference_table(int order)
{
  switch (order)
  {
    case 2:
      return {{1. / 2}, 2, {1}, 1, {}};
    case 4:
      return {{2. / 3, -1. / 12}, 48, {17, 59, 43, 49}, 96, {{59, -8, -3}, {59, 0}, {59}}};
    case 6:
      return {{3. / 4, -3. / 20, 1. / 60},
              43200,
              {13649, 60065, 27110, 53590, 39385, 43801},
              518400,
              {{312027, 60886, -199866, 101178, -15025},
               {-3110, 606870, -365055, 73322},
               {-223100, 412870, -131994},
               {124410, 50854},
               {342523}}};
    case 8:
      return {{4. / 5, -1. / 5, 4. / 105, -1. / 280},
              5080320,
              {1498139, 7751149, 1307943, 9134993, 2096689, 6495111, 4690637, 5127739},
              1524096000,
              {{1005348159, 5542821, -383915015, 29905020, 159761385, -48486529, -6107841},
               {151418610, 1293930540, -181973995, -408931866, 143062920, 7841950},
               {-52512390, 358754445, -139233654, -32817960, 22770990},
               {40970475, 1106964810, -263722760, -26709390},
               {164689245, 111316905, -22907005},
               {989138304, -158505984},
               {1150692480}}};
    default:
      throw std::invalid_argument("The order of SBP finite differences must be 2, 4, 6 or 8.");
  }
}
} // namespace anechoic
