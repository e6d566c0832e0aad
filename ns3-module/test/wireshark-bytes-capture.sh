#!/usr/bin/env bash
# Our dissectors read each message of wireshark/messages.txt, and mark it when it is cut or damaged.
set -euo pipefail
# shellcheck source=ns3-module/test/wireshark/tshark.sh
source "$(dirname "$0")/wireshark/tshark.sh"
data=$root/ns3-module/test/wireshark

echo "Each kind of message in the Rust sources has an example."
# In a file that defines messages, a capitalised word that ends a line names a kind. None sends an Empty.
(cd "$root/rust" && { grep -rl 'Message for ' ./*/src && find ./*/src -path '*wire*.rs'; } |
    xargs grep -oE '"[A-Z][A-Za-z0-9_-]+"[),]*$') |
    sed -E '/"Empty"/d; s|^\./([^/]*)/.*"(.*)".*|\1 \2|' | sort -u >"$folder/kinds"
grep -qx 'ira FloodedSetup' "$folder/kinds" || fail "The search for kinds no longer finds them"
missing=$(awk '{ print $1, $3 }' "$data/messages.txt" | sort -u | comm -13 - "$folder/kinds")
[[ -z $missing ]] || fail "These need a layout in wireshark/formats, and a line in messages.txt: $missing"

awk -v to="$folder" -f "$data/frames.awk" "$data/messages.txt" | text2pcap -q -l 228 - "$folder/frames" >/dev/null 2>&1

echo "Each of $(wc -l <"$folder/expected") frames has its fate, kind and Info column, and no Lua error."
dissect -r frames -T fields -e _ws.lua.error -e _ws.malformed -e manet.malformed -e manet.kind -e _ws.col.Info |
    paste "$folder/expected" - | awk -F'\t' '
        { fate = $1; kind = $2; info = $3; sub(/^ /, "", $9) }
        $5 != "" || fate == "whole" && $6 != "" || fate == "malformed" && ($6 == "" || $7 == "") ||
        kind != "" && $8 != kind || info != "" && $9 != info || NF != 9 {
            if (++faults <= 20) print $4 ", " fate ": " $5 " " $8 ", " $9
        }
        END { exit faults > 0 }'

echo "The fields have their values."
wrong=$(dissect -r frames -Y "$(cat "$folder/filter")")
[[ -z $wrong ]] || fail "$wrong"

echo "A capture that holds only the start of each frame is not malformed."
mapfile -t examples < <(awk -F'\t' '$2 != "" { print NR }' "$folder/expected")
editcap -r "$folder/frames" "$folder/examples" "${examples[@]}"
editcap -s 34 "$folder/examples" "$folder/snapped"
wrong=$(dissect -r snapped -Y 'manet.malformed || _ws.lua.error || !manet')
[[ -z $wrong ]] || fail "$wrong"

echo "Over IPv6, AODV's port is left to Wireshark."
echo '000000 13 00' | text2pcap -q -6 fe80::1,fe80::2 -u 654,654 - "$folder/ipv6" >/dev/null 2>&1
[[ $(dissect -r ipv6 -Y '!amahr && !_ws.malformed' -T fields -e aodv.type) == 19 ]] || fail "It is not"

echo "Installed as the manual says, they load, also beside -X, and the examples show every field."
shark -G fields | cut -f3 | sort -u >"$folder/others"
mkdir -p "$folder/.local/lib/wireshark/plugins"
cp -r "$folder/dissectors" "$folder/.local/lib/wireshark/plugins/adaptive-manet"
shark -G fields | cut -f3 | sort -u | comm -13 "$folder/others" - | grep -vx manet.malformed >"$folder/ours" ||
    fail "They declare no fields"
dissect -r examples -T pdml | grep -oE ' name="[^"]+"' | cut -d'"' -f2 | sort -u >"$folder/shown"
missing=$(comm -13 "$folder/shown" "$folder/ours")
[[ -z $missing ]] || fail "No example has: $missing"
