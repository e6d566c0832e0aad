// SPDX-License-Identifier: GPL-2.0-only

#include "radio/wifi.h"

#include "base/bad-input.h"
#include "base/streams.h"
#include "options/defaults.h"
#include "options/model.h"
#include "radio/absence.h"
#include "radio/standards.h"

#include "ns3/boolean.h"
#include "ns3/config.h"
#include "ns3/constant-rate-wifi-manager.h"
#include "ns3/double.h"
#include "ns3/mobility-model.h"
#include "ns3/pointer.h"
#include "ns3/propagation-delay-model.h"
#include "ns3/pruned-wifi-phy-helper.h"
#include "ns3/string.h"
#include "ns3/uinteger.h"
#include "ns3/wifi-floor.h"
#include "ns3/wifi-net-device.h"
#include "ns3/wifi-repair-helper.h"
#include "ns3/yans-wifi-channel.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <cmath>
#include <iostream>

using namespace ns3;

namespace compare
{
namespace
{

/// The least power at which ns-3 detects a preamble.
constexpr double DETECTION_DBM = -82;
constexpr double THERMAL_DBM_PER_MHZ = -114;
/// ns-3's models give a greater loss than this where they mean that nothing arrives.
constexpr double CUT_OFF_DB = 500;
/// In ns-3's error models, short frames stop arriving within this of what a sound link needs.
constexpr double WEAK_DB = 4;
/// With fading, some frames get this far beyond the mean. One in 16 does with Nakagami's m = 3.
constexpr double FADING_MARGIN_DB = 3;
constexpr const char* ON_THE_GROUND =
    "--loss has no value for nodes on the ground; raise them with --altitude";

double
PhyDefault(const char* attribute)
{
    return DefaultOf(WifiPhy::GetTypeId(), attribute);
}

bool
IsPhyGiven(const char* attribute)
{
    return HasUserDefault(WifiPhy::GetTypeId(), attribute);
}

double
LossOver(double distance, const Propagation& propagation, const Options& options)
{
    const double height = options.altitude();
    return propagation.MeanLoss({0, 0, height}, {distance, 0, height});
}

/// Whether some power makes the signal fade out at a distance. A disc or a fixed signal has none.
bool
FadesAt(double distance, const Propagation& propagation, const Options& options)
{
    const double loss = LossOver(distance, propagation, options);
    Require(std::isfinite(loss), ON_THE_GROUND);
    // From the near side, since a disc may end at just that distance.
    return loss > LossOver(0.98 * distance, propagation, options) && loss < CUT_OFF_DB;
}

/// Steady-state random waypoint takes its place only when the run starts, at the height `Z`.
double
HeightOf(const MobilityModel& movement)
{
    DoubleValue height;
    PointerValue parent;
    PointerValue child;
    if (movement.GetAttributeFailSafe("Parent", parent) && parent.GetObject() &&
        movement.GetAttributeFailSafe("Child", child) && child.GetObject())
    {
        return HeightOf(*parent.Get<MobilityModel>()) + HeightOf(*child.Get<MobilityModel>());
    }
    const double placed = movement.GetPosition().z;
    return placed == 0 && movement.GetAttributeFailSafe("Z", height) ? height.Get() : placed;
}

/// Those of the nodes at the start, in rising order.
std::vector<double>
HeightsOf(const NodeContainer& nodes)
{
    std::vector<double> heights;
    for (auto node = nodes.Begin(); node != nodes.End(); ++node)
    {
        heights.push_back(HeightOf(*(*node)->GetObject<MobilityModel>()));
    }
    std::sort(heights.begin(), heights.end());
    return heights;
}

/// The distance at a height up to which the loss is at most `dB`.
double
DistanceWithin(double dB, const Propagation& propagation, double height)
{
    double near = 0;
    double far = 1e7;
    while (far - near > 1e-4)
    {
        const double middle = (near + far) / 2;
        (propagation.MeanLoss({0, 0, height}, {middle, 0, height}) <= dB ? near : far) = middle;
    }
    return far;
}

/// The transmit power in dBm, or nothing if ns-3's defaults give it.
std::optional<double>
PowerOf(const Options& options, const Propagation& propagation)
{
    if (IsPhyGiven("TxPowerStart") != IsPhyGiven("TxPowerEnd"))
    {
        return PhyDefault(IsPhyGiven("TxPowerEnd") ? "TxPowerEnd" : "TxPowerStart");
    }
    if (IsPhyGiven("TxPowerStart"))
    {
        return std::nullopt;
    }
    if (options.txPower())
    {
        return options.txPower();
    }
    Require(propagation.HasMean(),
            "--range cannot set the power, since each model of --loss is random; give --txPower");
    if (!FadesAt(options.range.value, propagation, options))
    {
        return std::nullopt;
    }
    return DETECTION_DBM + LossOver(options.range(), propagation, options);
}

/// In dB. ns-3 scales some thresholds by it, as they are given for 20 MHz.
double
RelativeWidth(const WifiPhy& phy)
{
    return 10 * std::log10(phy.GetChannelWidth() / 20.0);
}

/// Makes the medium count as busy from a power on, for a frame whose preamble is heard.
void
SenseFramesDownTo(double dbm, WifiPhy& phy)
{
    if (!IsPhyGiven("CcaSensitivity"))
    {
        // This one is scaled only on channels that are narrower.
        phy.SetAttribute("CcaSensitivity", DoubleValue(dbm - std::min(RelativeWidth(phy), 0.0)));
    }
}

/// Makes the medium count as busy from a power on, whether or not a frame can be decoded.
void
SenseDownTo(double dbm, WifiPhy& phy)
{
    SenseFramesDownTo(dbm, phy);
    if (!IsPhyGiven("CcaEdThreshold"))
    {
        phy.SetAttribute("CcaEdThreshold", DoubleValue(dbm));
    }
    // A weaker signal than this never reaches the radio.
    const double least = dbm - 1 - std::max(RelativeWidth(phy), 0.0);
    phy.SetAttribute("RxSensitivity", DoubleValue(std::min(PhyDefault("RxSensitivity"), least)));
}

void
SetPowers(WifiPhy& phy, const Options& options, const Propagation& propagation)
{
    if (const auto power = PowerOf(options, propagation))
    {
        phy.SetTxPowerStart(*power);
        phy.SetTxPowerEnd(*power);
    }
    if (const double distance = options.senseRange(); distance > 0)
    {
        Require(FadesAt(distance, propagation, options),
                "--senseRange needs a --loss that grows with the distance");
        SenseDownTo(phy.GetTxPowerEnd() - LossOver(distance, propagation, options), phy);
    }
    else
    {
        SenseFramesDownTo(DETECTION_DBM, phy);
    }
}

/// WifiHelper takes no factory, so the manager's attributes become defaults.
void
SetManager(WifiHelper& wifi, const Options& options, const Standard& standard)
{
    const Model model("--manager",
                      options.manager() == "constant" ? "ConstantRate" : options.manager(),
                      WifiRemoteStationManager::GetTypeId(),
                      "WifiManager",
                      {"constant"});
    model.SetAsDefaults();
    const std::string any = "ns3::WifiRemoteStationManager::";
    const std::string constant = "ns3::ConstantRateWifiManager::";
    const bool isConstant = model.Factory().GetTypeId() == ConstantRateWifiManager::GetTypeId();
    if (isConstant && model.LeavesOpen<WifiModeValue>("DataMode"))
    {
        Config::SetDefault(constant + "DataMode", StringValue(DataModeOf(options)));
    }
    if (isConstant && model.LeavesOpen<WifiModeValue>("ControlMode"))
    {
        Config::SetDefault(constant + "ControlMode", StringValue(standard.controlMode));
    }
    if (model.LeavesOpen<WifiModeValue>("NonUnicastMode"))
    {
        Config::SetDefault(any + "NonUnicastMode", StringValue(standard.broadcastMode));
    }
    if (model.LeavesOpen<UintegerValue>("RtsCtsThreshold") && options.rts())
    {
        Config::SetDefault(any + "RtsCtsThreshold", UintegerValue(0));
    }
    wifi.SetRemoteStationManager(model.Factory().GetTypeId().GetName());
}

bool
IsManagedBy(const WifiNetDevice& device, const std::string& manager)
{
    return device.GetRemoteStationManager()->GetInstanceTypeId().GetName() ==
           "ns3::" + manager + "WifiManager";
}

/// At a receiver, in dBm.
double
NoiseOf(const WifiPhy& phy)
{
    return THERMAL_DBM_PER_MHZ + 10 * std::log10(phy.GetChannelWidth()) +
           PhyDefault("RxNoiseFigure");
}

} // namespace

void
SetRadioDefaults()
{
    // As on 802.11n and ac, and as --rate counts.
    Config::SetDefault("ns3::HeConfiguration::GuardInterval", TimeValue(NanoSeconds(800)));
    // No radio changes its gain or sensitivity during a run.
    Config::SetDefault("ns3::WifiChannelPruner::WatchReceivers", BooleanValue(false));
}

WifiRadios::WifiRadios(const Options& options, const NodeContainer& nodes)
    : m_propagation(options)
{
    if (std::any_of(nodes.Begin(), nodes.End(), [](const auto& node) {
            return MayBeAbsent(*node);
        }))
    {
        m_propagation.Append(MakeAbsenceLoss());
    }
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(m_propagation.Chain());
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());
    YansWifiPhyHelper phy = options.prune() ? PrunedWifiPhyHelper() : YansWifiPhyHelper();
    phy.SetChannel(channel);
    const Standard standard = StandardOf(options);
    if (!standard.channel.empty() && !IsPhyGiven("ChannelSettings"))
    {
        phy.Set("ChannelSettings", StringValue(standard.channel));
    }
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    WifiHelper wifi;
    wifi.SetStandard(standard.id);
    SetManager(wifi, options, standard);
    KeepingUserDefaults([&] { m_devices = wifi.Install(phy, mac, nodes); });
    wifi.AssignStreams(m_devices,
                       stream::RADIO + m_propagation.Chain()->AssignStreams(stream::RADIO));

    const auto first = DynamicCast<WifiNetDevice>(m_devices.Get(0));
    Require(standard.channel.empty() ||
                first->GetPhy()->GetChannelWidth() == options.channelWidth(),
            "--channelWidth must be the width in ns3::WifiPhy::ChannelSettings");
    Require(!options.rts() || !IsManagedBy(*first, "Ideal") ||
                first->GetPhy()->GetChannelWidth() >= 20,
            "--rts: ns-3's Ideal manager sends an RTS 20 MHz wide, which no radio of this "
            "narrower channel receives; take another --manager");
    m_propagation.Tune(1e6 * first->GetPhy()->GetFrequency());
    const std::vector<double> heights = HeightsOf(nodes);
    m_height = heights[heights.size() / 2];
    Require(std::isfinite(m_propagation.MeanLoss({0, 0, heights[0]}, {100, 0, heights[0]})),
            ON_THE_GROUND);
    for (auto device = m_devices.Begin(); device != m_devices.End(); ++device)
    {
        SetPowers(*DynamicCast<WifiNetDevice>(*device)->GetPhy(), options, m_propagation);
    }
    m_txPower = first->GetPhy()->GetTxPowerStart();
    const double withGains = m_txPower + PhyDefault("TxGain") + PhyDefault("RxGain");
    const manet::WifiFloor floor(*first);
    const double decodedDbm = NoiseOf(*first->GetPhy()) + floor.leastSnrDb;
    m_linkDbm = std::max(floor.detectionDbm, decodedDbm);
    // The margin keeps rounding from ending a link that is as long as the range.
    m_mostLoss = withGains - m_linkDbm + 1e-9;
    m_weakMargin = m_linkDbm - std::max(floor.detectionDbm, decodedDbm - WEAK_DB) +
                   (m_propagation.IsRandom() ? FADING_MARGIN_DB : 0);
    Repair(heights.back(), options.rts());
    WarnOfGrayZone(withGains - floor.detectionDbm);
    if (!options.txPower.value && !IsPhyGiven("TxPowerStart") && !IsPhyGiven("TxPowerEnd") &&
        FadesAt(options.range.value, m_propagation, options))
    {
        const double range = DistanceWithin(withGains - DETECTION_DBM, m_propagation, m_height);
        if (std::abs(range / options.range.value - 1) > 0.1)
        {
            std::cerr << "--range holds at --altitude and without antenna gains, and these nodes "
                         "are heard over another distance: see reach_m, or give --txPower"
                      << std::endl;
        }
    }
    RngStream powers = stream::Fixed(stream::POWERS);
    for (auto device = m_devices.Begin(); device != m_devices.End(); ++device)
    {
        const Ptr<WifiPhy> own = DynamicCast<WifiNetDevice>(*device)->GetPhy();
        const double db = m_reductions.emplace_back(options.powerSpread() * powers.RandU01());
        own->SetTxPowerStart(own->GetTxPowerStart() - db);
        own->SetTxPowerEnd(own->GetTxPowerEnd() - db);
    }
}

void
WifiRadios::WarnOfGrayZone(double mostHeardLoss) const
{
    const double heard = DistanceWithin(mostHeardLoss, m_propagation, m_height);
    if (HasReach() && Reach() < 0.9 * heard)
    {
        std::cerr << "At this rate data gets " << std::lround(Reach())
                  << " m far, and broadcasts up to " << std::lround(heard)
                  << " m, so protocols may choose links that carry no data. To close that gray "
                     "zone, give --ns3::ThresholdPreambleDetectionModel::MinimumRssi="
                  << LinkDbm().Text() << std::endl;
    }
}

Json
WifiRadios::LinkDbm() const
{
    return std::ceil(100 * m_linkDbm) / 100;
}

void
WifiRadios::Repair(double highest, bool hasRts)
{
    const auto first = DynamicCast<WifiNetDevice>(m_devices.Get(0));
    m_standardSlot = first->GetPhy()->GetSlot();
    // This manager sends RTS at an HT rate, and the CTS then comes later than the MAC reckons.
    const double slack =
        hasRts && IsManagedBy(*first, "ThompsonSampling") ? 3 * WifiRepairHelper::CLASS_METRES : 0;
    WifiRepairHelper repair;
    const double reach =
        slack + std::max(Reach(), DistanceWithin(m_mostLoss, m_propagation, highest));
    if (IsPhyGiven("Slot"))
    {
        repair.SetReach(0);
    }
    // Where links have no known end, as under a fixed signal, the class follows those in use.
    else if (HasReach() &&
             WifiRepairHelper::CoverageClassFor(reach) < WifiRepairHelper::HIGHEST_CLASS)
    {
        // To the decimetre, as it is reported.
        repair.SetReach(std::round(10 * reach) / 10);
    }
    repair.Install(m_devices);
}

bool
WifiRadios::HasReach() const
{
    return m_propagation.HasMean();
}

double
WifiRadios::Margin(std::pair<uint32_t, uint32_t> nodes, const Vector& from, const Vector& to) const
{
    const double reduction = std::max(m_reductions[nodes.first], m_reductions[nodes.second]);
    return m_mostLoss - m_propagation.MeanLoss(from, to) - reduction;
}

double
WifiRadios::WeakMargin() const
{
    return m_weakMargin;
}

double
WifiRadios::MaxLinkLength(double height) const
{
    // With room for models in which unequal heights reach further than equal ones.
    constexpr double ROOM = 1.5;
    const double dB = m_mostLoss + m_weakMargin;
    return ROOM * std::max(DistanceWithin(dB, m_propagation, height),
                           DistanceWithin(dB, m_propagation, m_height));
}

double
WifiRadios::Reach() const
{
    return DistanceWithin(m_mostLoss, m_propagation, m_height);
}

Json::Members
WifiRadios::Results() const
{
    const Time slot = DynamicCast<WifiNetDevice>(m_devices.Get(0))->GetPhy()->GetSlot();
    const int64_t coverage =
        (slot - m_standardSlot).GetMicroSeconds() / WifiRepairHelper::CLASS_MICROSECONDS;
    return {{"tx_power_dbm", std::round(100 * m_txPower) / 100},
            {"reach_m", HasReach() ? Json(std::round(10 * Reach()) / 10) : Json()},
            {"link_dbm", LinkDbm()},
            {"coverage_class", IsPhyGiven("Slot") ? Json() : Json(coverage)},
            {"slot_us", static_cast<double>(slot.GetNanoSeconds()) / 1000}};
}

} // namespace compare
