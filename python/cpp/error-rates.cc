// SPDX-License-Identifier: GPL-2.0-only

// Prints the chance that ns-3 decodes a frame of 1,500 bytes at 5.5 and at 11 Mb/s, for
// signal-to-noise ratios from -10 to 70 dB. A test runs it with GSL, and with quadrature.cc in its
// place.

#include "ns3/dsss-error-rate-model.h"

#include <cmath>
#include <cstdio>

int
main()
{
    using Model = ns3::DsssErrorRateModel;
    constexpr uint64_t BITS = 12000;
    for (int step = -1000; step <= 7000; ++step)
    {
        const double db = step / 100.0;
        const double ratio = std::pow(10, db / 10);
        std::printf("%g %.17g %.17g\n",
                    db,
                    Model::GetDsssDqpskCck5_5SuccessRate(ratio, BITS),
                    Model::GetDsssDqpskCck11SuccessRate(ratio, BITS));
    }
}
