#pragma once

#include <array>

namespace kamscan::kernel {

/// Prince and Dormand's Runge-Kutta pair RK6(5)8M (1981). Its small weights magnify rounding little.
struct PrinceDormand6 {
  static constexpr int stages = 8;
  using Row = std::array<double, stages>;

  static constexpr std::array<Row, stages> a{{
      {},
      {1.0 / 10},
      {-2.0 / 81, 20.0 / 81},
      {615.0 / 1372, -270.0 / 343, 1053.0 / 1372},
      {3243.0 / 5500, -54.0 / 55, 50949.0 / 71500, 4998.0 / 17875},
      {-26492.0 / 37125, 72.0 / 55, 2808.0 / 23375, -24206.0 / 37125, 338.0 / 459},
      {5561.0 / 2376, -35.0 / 11, -24117.0 / 31603, 899983.0 / 200772, -5225.0 / 1836, 3925.0 / 4056},
      {465467.0 / 266112, -2945.0 / 1232, -5610201.0 / 14158144, 10513573.0 / 3212352, -424325.0 / 205632,
       376225.0 / 454272},
  }};
  static constexpr Row b{
      61.0 / 864,   0,       98415.0 / 321776, 16807.0 / 146016, 1375.0 / 7344, 1375.0 / 5408,
      -37.0 / 1120, 1.0 / 10};
  /// `b` less the weights of order 5.
  static constexpr Row error{b[0] - 821.0 / 10800,   0,
                             b[2] - 19683.0 / 71825, b[3] - 175273.0 / 912600,
                             b[4] - 395.0 / 3672,    b[5] - 785.0 / 2704,
                             b[6] - 3.0 / 50,        b[7]};
};

}  // namespace kamscan::kernel
