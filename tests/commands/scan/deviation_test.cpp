#include "support/deviation_check.hpp"

namespace kamscan::testing {
namespace {

class DeviationVector : public OnDevice {
 protected:
  static double mismatch(const std::string& model, const std::string& position, double at) {
    return deviation_mismatch("scan " + model + " --device=" + GetParam(), position, at, position + "dot",
                              0.02);
  }
};
KAMSCAN_ON_DEVICES(DeviationVector);

TEST_P(DeviationVector, OfKerr) { EXPECT_NEAR(mismatch("kerr a=0.9 E=0.95 Lz=3", "r", 8), 0, 1e-5); }
TEST_P(DeviationVector, OfMsm) {
  EXPECT_NEAR(mismatch("msm a=0.999 b=2.1 E=0.97 Lz=2.5", "rho", 7), 0, 1e-5);
}

}  // namespace
}  // namespace kamscan::testing
