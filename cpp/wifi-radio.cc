// SPDX-License-Identifier: GPL-2.0-only

#include "wifi-radio.h"

#include "ns3/double.h"
#include "ns3/pointer.h"
#include "ns3/wifi-phy.h"
#include "ns3/wifi-remote-station-manager.h"
#include "ns3/wifi-utils.h"

#include <algorithm>

namespace ns3::manet
{
namespace
{

/// Nine of ten frames of 1,300 bytes arrive at this rate of bit errors.
constexpr double BIT_ERRORS = 1e-5;

} // namespace

double
TransmitDbm(const WifiNetDevice& device)
{
    const Ptr<WifiPhy> phy = device.GetPhy();
    return phy->GetTxPowerStart() + phy->GetTxGain() - phy->GetRxGain();
}

ffi::Radio
DescribeRadio(const WifiNetDevice& device)
{
    const Ptr<WifiPhy> phy = device.GetPhy();
    ffi::Radio radio{TransmitDbm(device), phy->GetRxSensitivity(), 0};
    PointerValue detection;
    phy->GetAttribute("PreambleDetectionModel", detection);
    if (const Ptr<Object> model = detection.GetObject())
    {
        if (DoubleValue least; model->GetAttributeFailSafe("MinimumRssi", least))
        {
            radio.detection_dbm = std::max(radio.detection_dbm, least.Get());
        }
        if (DoubleValue least; model->GetAttributeFailSafe("Threshold", least))
        {
            radio.least_snr_db = least.Get();
        }
    }
    // A manager that adapts its rate falls back to the one that reaches furthest.
    if (WifiModeValue mode;
        device.GetRemoteStationManager()->GetAttributeFailSafe("DataMode", mode))
    {
        WifiTxVector data;
        data.SetMode(mode.Get());
        data.SetChannelWidth(phy->GetChannelWidth());
        radio.least_snr_db =
            std::max<double>(radio.least_snr_db, RatioToDb(phy->CalculateSnr(data, BIT_ERRORS)));
    }
    return radio;
}

} // namespace ns3::manet
