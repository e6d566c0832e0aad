// SPDX-License-Identifier: GPL-2.0-only

#include "ns3/csr-helper.h"

namespace ns3
{

CsrHelper::CsrHelper()
    : AdaptiveManetHelper(csr::RoutingProtocol::GetTypeId().GetName())
{
}

CsrHelper*
CsrHelper::Copy() const
{
    return new CsrHelper(*this);
}

} // namespace ns3
