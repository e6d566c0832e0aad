// SPDX-License-Identifier: GPL-2.0-only

#ifndef PROMOTION_HELPER_H
#define PROMOTION_HELPER_H

#include "ns3/adaptive-manet-helper.h"
#include "ns3/promotion-routing-protocol.h"

namespace ns3
{

/// Installs router promotion, or with CanPromote=false plain AODV.
class PromotionHelper : public AdaptiveManetHelper
{
  public:
    PromotionHelper()
        : AdaptiveManetHelper(promotion::RoutingProtocol::GetTypeId().GetName())
    {
    }

    PromotionHelper* Copy() const override
    {
        return new PromotionHelper(*this);
    }
};

} // namespace ns3

#endif
