# Makes IP packets of messages.txt, whole, cut, lengthened and damaged, as input for text2pcap. In the
# folder `to`, `expected` gets a line for each: its fate, kind, Info column and name. `filter` gets a
# filter for those that fail their own.

function emit(hex, fate, kind, name,    udp) {
    udp = place == 48 ? "" : sprintf("%04x%04x%04x0000", place, place, 8 + length(hex) / 2)
    hex = sprintf("4500%04x0000000040%02x00000a0000010a000002", 20 + length(udp hex) / 2, udp ? 17 : 48) udp hex
    gsub(/../, " &", hex)
    print "000000" hex
    fates[++frames] = fate "\t" kind
    names[frames] = "line " NR name
}

$1 == "=" { infos[whole] = substr($0, index($0, "=") + 2); next }
$1 == "?" { printf "(frame.number == %d && !(%s)) || ", whole, substr($0, index($0, "?") + 2) >(to "/filter"); next }
/^#/ || !NF { next }

{
    place = $2
    hex = ""
    own = -1
    split("", may_end)
    for (field = 4; field <= NF; field++) {
        if ($field == "|") may_end[length(hex)] = 1
        else if ($field == ">") own = length(hex)
        else hex = hex $field
    }
    emit(hex, $3 == "malformed" ? "malformed" : "whole", $3 == "malformed" ? "" : $3, "")
    whole = frames
    if ($3 == "malformed") next
    if (own < 0) {
        own = length(hex)
        emit(hex "ee", "malformed", "", " with one more byte")
    }
    for (at = 0; at < own; at += 2) {
        if (at) emit(substr(hex, 1, at), at in may_end ? "whole" : "malformed", "", " cut to " at / 2 " bytes")
        for (value = split("00 01 7e 80 ff", values); value; value--)
            emit(substr(hex, 1, at) values[value] substr(hex, at + 3), "any", "", " with " values[value] " at " at / 2)
    }
}

END {
    print "frame.number == 0" >(to "/filter")
    for (frame = 1; frame <= frames; frame++) print fates[frame] "\t" infos[frame] "\t" names[frame] >(to "/expected")
}
