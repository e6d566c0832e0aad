#!/usr/bin/env bash
# Checks a digest of every frame on the air, with its time, in short runs of each protocol and profile.
# Usage: fingerprints.sh PROGRAM. With UPDATE_FINGERPRINTS set, it records them instead.
set -euo pipefail
program=$1
scratch=$(mktemp -d)
trap 'rm -r "$scratch"' EXIT

moving="--nodes=16 --width=1000 --height=400 --speed=15 --pause=0 --flows=4 --start=8 --stop=20"
loaded="--nodes=12 --width=600 --height=400 --mobility=static --fading=nakagami --flows=4 --payload=1400 --packetRate=40 --start=14 --stop=20"

runs() {
    for protocol in amahr csr ira promotion; do
        for profile in Paper Tuned; do
            echo "--protocol=$protocol --set=Profile=$profile $moving"
            echo "--protocol=$protocol --set=Profile=$profile $loaded"
        done
    done
    echo "--protocol=ira --reactive=0.5 --priority $loaded"
    echo "--protocol=ira --reactive=0.5 --set=RepairArp=false $moving"
    echo "--protocol=aodv --arp=repaired $moving"
}

# Each version of ns-3 has its own timing.
version=$("$program" --check | sed -n 's/^  "ns3_version": "\(.*\)",$/\1/p')
file=$(dirname "$0")/fingerprints/ns-$version.txt
if [[ ! -f $file && -z ${UPDATE_FINGERPRINTS:-} ]]; then
    echo "No fingerprints are recorded for ns-$version. make fingerprints records them."
    exit 77
fi

runs | while read -ra flags; do
    rm -f "$scratch"/*.pcap
    "$program" "${flags[@]}" --pcap="$scratch/air" >/dev/null
    echo "$(LC_ALL=C && cat "$scratch"/*.pcap | sha256sum | cut -c-16) ${flags[*]}"
done >"$scratch/current"

if [[ -n ${UPDATE_FINGERPRINTS:-} ]]; then
    cp "$scratch/current" "$file"
elif changed=$(grep -vxFf "$file" "$scratch/current"); then
    echo "FAIL: these runs send other frames than $file records. If that is meant, run make fingerprints."
    cut -d' ' -f2- <<<"$changed"
    exit 1
fi
