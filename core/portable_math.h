// exp and log from the four basic operations, which IEEE 754 rounds alike everywhere. The C
// library's versions differ in the last bit between releases and processors, and one bit is enough
// to change a run's digest. They are accurate to about 1e-15.
#pragma once

namespace spikeloop::portable {

double Exp(double x);

/// exp(x) − 1, also for tiny x. It is accurate to about 1e-13.
double Expm1(double x);

/// `x` is positive and finite.
double Log(double x);

}  // namespace spikeloop::portable
