#!/usr/bin/env bash
# Our dissectors read all that each protocol sends, and count what the run counts.
# Usage: wireshark-runs-capture.sh MANET_COMPARE
set -euo pipefail
# shellcheck source=ns3-module/test/wireshark/tshark.sh
source "$(dirname "$0")/wireshark/tshark.sh"
simulator=$1

# The run counts from --start on. With ARP's caches filled, each message becomes a frame.
common=(--arp=filled --start=0)
moving=(--radio=disk --nodes=12 --width=900 --height=300 --speed=15 --pause=0
    --flows=4 --flowDuration=5 --packetRate=1 --stop=15)
# Node N has the address 10.0.0.N+1, and stands at (200 N, 50). Node 0 sends to node 3.
printf '%s 0 %s 50\n' 0 0 1 200 2 400 3 600 >"$folder/row"
echo '0 3 6 9 1 4000' >"$folder/flow"
row=(--nodes=4 --movementFile="$folder/row" --stop=10)
along=("${row[@]}" --flowFile="$folder/flow")

# Simulates, and leaves each transmission once in $folder/sent.
capture() {
    rm -f "$folder"/air-*
    "$simulator" "${common[@]}" "$@" --pcap="$folder/air" >"$folder/run.json"
    mergecap -F pcap -w "$folder/heard" "$folder"/air-*
    if [[ $* == *--radio=disk* ]]; then
        # Those in range have the same bytes a moment later.
        editcap -w 0.000005 "$folder/heard" "$folder/sent" >/dev/null 2>&1
    else
        shark -r heard -Y '!radiotap.dbm_antsignal && wlan.fc.retry == 0' -w - >"$folder/sent"
    fi
}

# Usage: check FILTER FLAG... Some frame must pass the filter.
check() {
    local filter=$1
    shift
    echo "$*"
    capture "$@"
    # Only the flows' own bytes, on ports from 9000 on, and fragments of them may be left as data.
    local faults='_ws.malformed || _ws.lua.error || manet.unknown ||
        (ip && !manet.kind && !tcp && !(udp.dstport >= 9000) && ip.flags.mf == 0) ||
        (manet.kind == "Data" && !tcp && !udp && !(ip.flags.mf == 1))'
    dissect -r sent -T fields -e manet.kind -z "io,stat,0,${faults//$'\n'/},$filter" >"$folder/read"
    local bad passed
    read -r bad passed < <(awk -F'|' '/<>/ { print $3, $5 }' "$folder/read")
    if ((bad > 0)); then
        fail "$(dissect -r sent -Y "$faults" | head)"
    fi
    ((passed > 0)) || fail "No frame has $filter"
    diff <(jq -r '.own.messages | to_entries[] | "\(.key) \(.value)"' "$folder/run.json" | sort) \
        <(awk '/^====/ { exit } NF && $1 != "Data" { count[$1]++ } END { for (kind in count) print kind, count[kind] }' \
            "$folder/read" | sort) || fail "The run (<) and the dissectors (>) count otherwise"
}

# From the simulator's own list, so that a new protocol fails here until it has a dissector.
"$simulator" --describe | jq -r '.protocols[] | select(.origin == "module") | "--protocol=\(.name)" +
    (if any(.attributes[]; .name == "Profile") then " --set=Profile=" + ("Paper", "Tuned") else "" end)' >"$folder/runs"
[[ -s $folder/runs ]] || fail "The simulator lists no protocols"
mapfile -t runs <"$folder/runs"
for run in "${runs[@]}"; do
    read -ra flags <<<"$run"
    check 'udp.dstport >= 9000' "${flags[@]}" "${moving[@]}"
done

# The rarer messages and fields.
check 'ira.reception && ira.type == 8' --protocol=ira --set=Profile=Tuned,LinkMetric=Etx --reactive=0.5 "${moving[@]}"
check 'amahr.type == 17 && amahr.power_reduction == 6' --protocol=amahr "${moving[@]}" \
    --set=Policy=Random,SwitchInterval=8s,ContextHops=2,PowerLevels=2
check 'amahr.exception.node == 10.0.0.3 && amahr.exception.scope == 8 && amahr.group.last == 10.0.0.9' \
    --protocol=amahr '--set=Policy=Central,Plan=2 10.0.0.3=3/8 trust=10.0.0.1-10.0.0.9' \
    --otherNodes=10 --otherSet=Delegate=true,Policy=Fixed,Plan=None "${moving[@]}"
check 'manet.kind == "Summary" && promotion.report.cost' --protocol=promotion \
    --radio=disk --mobility=grid --spacing=200 --nodes=16 --flows=8 --flowDuration=2 --packetRate=1 --stop=25 \
    --set=PromotionThreshold=4,ZoneRadius=2,Collaborate=true,SuperRouters=true,SuperRouterThreshold=2,LinkMetric=Etx
check 'manet.kind == "ServerQuery"' --protocol=csr "${moving[@]}" --nodes=14 --height=400 --speed=3 --stop=25 \
    --set=MetricInterval=2s,DensityLow=1,DensityHigh=3,MobilityLow=50,MobilityHigh=100
check 'aodv.type == 1 && manet_aodv.path_value > 0' --protocol=plain-aodv "${moving[@]}" --set=AckReplies=true,LinkMetric=Etx

# Values that the row decides, on Wi-Fi too, and TCP and fragments under a routing header.
check 'gpsr.sender == 10.0.0.3 && gpsr.position.x == 400 && gpsr.position.y == 50 && gpsr.target.x == 600 && tcp.len > 0' \
    --protocol=gpsr "${row[@]}" --transport=tcp --sink=3 --flows=1
check 'ip.src == 10.0.0.1 && ira.advert.destination == 10.0.0.4 && ira.advert.cost == 3' \
    --protocol=ira --set=LinkMetric=HopCount "${row[@]}" --flows=1
check 'aodv.type == 2 && aodv.hopcount == 2 && aomdv.last_hop == 10.0.0.3' --protocol=aomdv --radio=disk "${along[@]}"
check 'gpsr.sender == 10.0.0.1 && udp.length == 4008' --protocol=gpsr --radio=disk "${along[@]}"
check 'manet_dsr.option.relay == 10.0.0.3 && udp.length == 4008' --protocol=plain-dsr --radio=disk "${along[@]}"
