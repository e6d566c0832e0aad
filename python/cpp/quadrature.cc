// SPDX-License-Identifier: GPL-2.0-only

// The four functions of GSL that ns-3 calls, for the wheel. GSL is GPL-3, so it cannot go with
// ns-3.
//
// They serve one integral: the chance that a symbol of 802.11b at 5.5 or 11 Mb/s is decoded. Its
// integrand is smooth, and lies under the standard normal density. For such a function the
// trapezoid rule with a fixed step is exact to rounding, so this is no integrator for other uses.

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <limits>

namespace
{

/// Beyond it, the density's tail holds less than the rounding of a sum near 1.
constexpr double REACH = 8.5;
constexpr double STEP = 0.125;

} // namespace

/// The layout in which ns-3 hands over its integrand.
struct Integrand
{
    double (*function)(double x, void* parameters);
    void* parameters;
};

extern "C" double
gsl_cdf_ugaussian_P(double x)
{
    return std::erfc(-x / std::sqrt(2.0)) / 2;
}

extern "C" void*
gsl_integration_workspace_alloc(size_t /* size */)
{
    return nullptr;
}

extern "C" void
gsl_integration_workspace_free(void* /* workspace */)
{
}

/// From `from` to infinity. The integrand is 0 at `from`.
extern "C" int
gsl_integration_qagiu(const Integrand* integrand,
                      double from,
                      double /* absoluteError */,
                      double /* relativeError */,
                      size_t /* limit */,
                      void* /* workspace */,
                      double* result,
                      double* error)
{
    const double first = std::max(from, -REACH);
    double sum = 0;
    for (int step = 1; first + step * STEP < REACH; ++step)
    {
        sum += integrand->function(first + step * STEP, integrand->parameters);
    }
    *result = std::min(sum * STEP, 1.0);
    // ns-3 takes an error of 0 to mean that the integral was not found.
    *error = std::numeric_limits<double>::epsilon();
    return 0;
}
