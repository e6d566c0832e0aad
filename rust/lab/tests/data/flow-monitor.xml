<?xml version="1.0" ?>
<FlowMonitor>
  <FlowStats>
    <Flow flowId="1" timeFirstTxPacket="+1e+10ns" timeLastTxPacket="+2e+10ns" timeLastRxPacket="+2e+10ns" delaySum="+2e+08ns" jitterSum="+8e+06ns" txBytes="8000" rxBytes="4000" txPackets="8" rxPackets="4" timesForwarded="8">
      <delayHistogram nBins="0" />
    </Flow>
    <Flow flowId="2" timeFirstTxPacket="+1e+10ns" timeLastTxPacket="+2e+10ns" timeLastRxPacket="+2e+10ns" delaySum="+2e+08ns" jitterSum="+2e+07ns" txBytes="12000" rxBytes="12000" txPackets="12" rxPackets="12" timesForwarded="0">
      <delayHistogram nBins="0" />
    </Flow>
    <Flow flowId="3" timeFirstTxPacket="+1e+10ns" timeLastTxPacket="+2e+10ns" timeLastRxPacket="+2e+10ns" delaySum="+6e+07ns" jitterSum="+1e+06ns" txBytes="312" rxBytes="312" txPackets="6" rxPackets="6" timesForwarded="0">
      <delayHistogram nBins="0" />
    </Flow>
    <Flow flowId="4" timeFirstTxPacket="+1e+09ns" timeLastTxPacket="+2e+09ns" timeLastRxPacket="+2e+09ns" delaySum="+1e+09ns" jitterSum="+0ns" txBytes="240" rxBytes="48" txPackets="5" rxPackets="1" timesForwarded="0">
      <delayHistogram nBins="0" />
    </Flow>
  </FlowStats>
  <Ipv4FlowClassifier>
    <Flow flowId="1" sourceAddress="10.0.0.1" destinationAddress="10.0.0.2" protocol="17" sourcePort="49153" destinationPort="9" />
    <Flow flowId="2" sourceAddress="10.0.0.3" destinationAddress="10.0.0.4" protocol="6" sourcePort="49153" destinationPort="80" />
    <Flow flowId="3" sourceAddress="10.0.0.4" destinationAddress="10.0.0.3" protocol="6" sourcePort="80" destinationPort="49153" />
    <Flow flowId="4" sourceAddress="10.0.0.2" destinationAddress="10.0.0.1" protocol="17" sourcePort="654" destinationPort="654" />
  </Ipv4FlowClassifier>
  <FlowProbes>
    <FlowProbe index="0">
      <FlowStats flowId="1" packets="8" bytes="8000" delayFromFirstProbeSum="+0ns" />
    </FlowProbe>
  </FlowProbes>
</FlowMonitor>
