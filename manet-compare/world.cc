// SPDX-License-Identifier: GPL-2.0-only

#include "world.h"

#include "bad-input.h"
#include "files.h"
#include "protocols.h"
#include "sparse.h"
#include "streams.h"

#include "ns3/core-module.h"
#include "ns3/ipv4-address-helper.h"
#include "ns3/ira-helper.h"
#include "ns3/mobility-module.h"
#include "ns3/neighbor-cache-helper.h"
#include "ns3/propagation-module.h"
#include "ns3/pruned-wifi-phy-helper.h"
#include "ns3/wifi-helper.h"
#include "ns3/yans-wifi-helper.h"

#include <algorithm>
#include <cmath>

using namespace ns3;

namespace compare
{
namespace
{

constexpr uint32_t NETWORK = 0x0a000000;
/// The least power at which ns-3 detects a preamble.
constexpr double DETECTION_DBM = -82;
constexpr double ANTENNA_HEIGHT = 1.5;
constexpr double NAKAGAMI_M = 3;

struct Standard
{
    WifiStandard id;
    double frequency;
    std::string family;
    std::vector<std::string> rates;
    std::string controlRate;
    std::string broadcastRate;

    StringValue Mode(std::string rate) const
    {
        std::replace(rate.begin(), rate.end(), '.', '_');
        return {family + rate + "Mbps"};
    }
};

Standard
StandardOf(const Options& options)
{
    if (options.standard == "a")
    {
        return {WIFI_STANDARD_80211a,
                5.18e9,
                "OfdmRate",
                {"6", "9", "12", "18", "24", "36", "48", "54"},
                "6",
                "6"};
    }
    return {WIFI_STANDARD_80211b,
            2.412e9,
            "DsssRate",
            {"1", "2", "5.5", "11"},
            "1",
            options.rate < 2 ? "1" : "2"};
}

Ptr<PositionAllocator>
Places(const Options& options)
{
    const auto chance = CreateObject<UniformRandomVariable>();
    chance->SetStream(stream::PLACES);
    const auto places = CreateObject<ListPositionAllocator>();
    if (options.mobility == "sparse")
    {
        for (const Vector& place : SparsePlaces(options.nodes, options.range, *chance))
        {
            places->Add(place);
        }
        return places;
    }
    const auto columns = static_cast<uint32_t>(std::ceil(std::sqrt(options.nodes)));
    for (uint32_t node = 0; node < options.nodes; ++node)
    {
        const uint32_t row = node / columns;
        places->Add(options.mobility == "grid"
                        ? Vector{options.spacing * (node % columns), options.spacing * row, 0}
                        : Vector{chance->GetValue(0, options.width),
                                 chance->GetValue(0, options.height),
                                 0});
    }
    return places;
}

void
InstallTracks(const std::vector<Track>& tracks, const NodeContainer& nodes)
{
    for (uint32_t node = 0; node < nodes.GetN(); ++node)
    {
        const auto movement = CreateObject<WaypointMobilityModel>();
        for (const Waypoint& waypoint : tracks[node].waypoints)
        {
            movement->AddWaypoint(waypoint);
        }
        nodes.Get(node)->AggregateObject(movement);
        if (!tracks[node].absences.empty())
        {
            SetAbsences(*nodes.Get(node), tracks[node].absences);
        }
    }
}

void
InstallMovement(const Options& options, const NodeContainer& nodes)
{
    if (!options.movementFile.empty())
    {
        InstallTracks(ReadMovement(options), nodes);
        return;
    }
    MobilityHelper mobility;
    mobility.SetPositionAllocator(Places(options));
    if (options.mobility == "waypoint")
    {
        // clang-format off
        mobility.SetMobilityModel("ns3::SteadyStateRandomWaypointMobilityModel",
            "MinSpeed", DoubleValue(options.minSpeed), "MaxSpeed", DoubleValue(options.maxSpeed),
            "MinPause", DoubleValue(options.pause), "MaxPause", DoubleValue(options.pause),
            "MaxX", DoubleValue(options.width), "MaxY", DoubleValue(options.height));
        // clang-format on
    }
    mobility.Install(nodes);
    mobility.AssignStreams(nodes, stream::MOVEMENT);
}

/// The loss over a distance, in dB.
double
LossOver(const PropagationLossModel& loss, double distance)
{
    const auto here = CreateObject<ConstantPositionMobilityModel>();
    const auto there = CreateObject<ConstantPositionMobilityModel>();
    there->SetPosition({distance, 0, 0});
    return -loss.CalcRxPower(0, here, there);
}

/// Makes the medium count as busy from a power on, whether or not a frame can be decoded.
void
SenseDownTo(double dbm, WifiPhyHelper& phy)
{
    phy.Set("CcaSensitivity", DoubleValue(dbm));
    phy.Set("CcaEdThreshold", DoubleValue(dbm));
    // A weaker signal than this never reaches the radio. 802.11b's 22 MHz raise it by 0.4 dB.
    TypeId::AttributeInformation sensitivity;
    WifiPhy::GetTypeId().LookupAttributeByName("RxSensitivity", &sensitivity);
    const double usual = DynamicCast<const DoubleValue>(sensitivity.initialValue)->Get();
    phy.Set("RxSensitivity", DoubleValue(std::min(usual, dbm - 1)));
}

NetDeviceContainer
InstallRadios(const Options& options, const NodeContainer& nodes)
{
    const Standard standard = StandardOf(options);
    const auto loss = CreateObject<TwoRayGroundPropagationLossModel>();
    loss->SetFrequency(standard.frequency);
    loss->SetHeightAboveZ(ANTENNA_HEIGHT);
    const DoubleValue power(DETECTION_DBM + LossOver(*loss, options.range));
    YansWifiPhyHelper phy = options.prune ? PrunedWifiPhyHelper() : YansWifiPhyHelper();
    if (options.senseRange > 0)
    {
        SenseDownTo(power.Get() - LossOver(*loss, options.senseRange), phy);
    }
    Ptr<PropagationLossModel> last = loss;
    if (options.fading == "nakagami")
    {
        last->SetNext(CreateObject<NakagamiPropagationLossModel>());
        last = last->GetNext();
    }
    if (std::any_of(nodes.Begin(), nodes.End(), [](const auto& node) {
            return IsEverAbsent(*node);
        }))
    {
        last->SetNext(MakeAbsenceLoss());
    }
    const auto channel = CreateObject<YansWifiChannel>();
    channel->SetPropagationLossModel(loss);
    channel->SetPropagationDelayModel(CreateObject<ConstantSpeedPropagationDelayModel>());

    phy.SetChannel(channel);
    phy.Set("TxPowerStart", power);
    phy.Set("TxPowerEnd", power);
    WifiMacHelper mac;
    mac.SetType("ns3::AdhocWifiMac");
    if (options.rts)
    {
        Config::SetDefault("ns3::WifiRemoteStationManager::RtsCtsThreshold", UintegerValue(0));
    }
    WifiHelper wifi;
    wifi.SetStandard(standard.id);
    // clang-format off
    wifi.SetRemoteStationManager("ns3::ConstantRateWifiManager",
        "DataMode", standard.Mode(Json(options.rate).Text()),
        "ControlMode", standard.Mode(standard.controlRate),
        "NonUnicastMode", standard.Mode(standard.broadcastRate));
    // clang-format on
    NetDeviceContainer devices = wifi.Install(phy, mac, nodes);
    wifi.AssignStreams(devices, stream::RADIO + loss->AssignStreams(stream::RADIO));
    if (!options.pcap.empty())
    {
        phy.SetPcapDataLinkType(WifiPhyHelper::DLT_IEEE802_11_RADIO);
        phy.EnablePcap(options.pcap, devices);
    }
    return devices;
}

} // namespace

void
SetRadioDefaults()
{
    for (const std::string range : {"m0", "m1", "m2"})
    {
        Config::SetDefault("ns3::NakagamiPropagationLossModel::" + range, DoubleValue(NAKAGAMI_M));
    }
    // No radio changes its gain or sensitivity during a run.
    Config::SetDefault("ns3::WifiChannelPruner::WatchReceivers", BooleanValue(false));
}

void
CheckRadio(const Options& options)
{
    const std::vector<std::string> rates = StandardOf(options).rates;
    const std::string rate = Json(options.rate).Text();
    if (std::count(rates.begin(), rates.end(), rate) == 0)
    {
        throw BadInput("--rate must be one of " + List(rates) + " on 802.11" + options.standard +
                       ", not " + rate);
    }
}

World::World(const Options& options)
{
    nodes.Create(options.nodes);
    InstallMovement(options, nodes);
    devices = InstallRadios(options, nodes);
    InstallProtocols(options, nodes);
    Ipv4AddressHelper(Ipv4Address(NETWORK), "255.255.0.0").Assign(devices);
    if (options.arp == "filled" || options.protocol == "oracle")
    {
        NeighborCacheHelper().PopulateNeighborCache();
    }
    if (options.priority)
    {
        IraHelper::PrioritizeMarked(devices);
    }
}

Ipv4Address
AddressOf(uint32_t node)
{
    return Ipv4Address(NETWORK + 1 + node);
}

uint32_t
NodeAt(Ipv4Address address)
{
    return address.Get() - NETWORK - 1;
}

} // namespace compare
