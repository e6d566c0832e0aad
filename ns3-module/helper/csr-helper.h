// SPDX-License-Identifier: GPL-2.0-only

#ifndef CSR_HELPER_H
#define CSR_HELPER_H

#include "ns3/adaptive-manet-helper.h"
#include "ns3/csr-routing-protocol.h"

namespace ns3
{

/// Installs CSR, or with the attribute Clustering false, the DSR of RFC 4728.
class CsrHelper : public AdaptiveManetHelper
{
  public:
    CsrHelper();

    CsrHelper* Copy() const override;
};

} // namespace ns3

#endif
