#!/usr/bin/env bash
# For the tests of wireshark/ to source: a scratch $folder with a copy of the dissectors, and ways to run tshark.
root=$(realpath "$(dirname "${BASH_SOURCE[0]}")/../../..")
umask 022
folder=$(mktemp -d)
trap 'rm -rf "$folder"' EXIT
chmod 755 "$folder"
cp -r "$root/wireshark" "$folder/dissectors"
chmod -R a+rX "$folder/dissectors"

# For root, Wireshark 4.4 skips a user's scripts without a word.
as_user=()
if ((EUID == 0)) && setpriv --reuid=65534 --regid=65534 --clear-groups test -r "$folder/dissectors" 2>/dev/null; then
    as_user=(setpriv --reuid=65534 --regid=65534 --clear-groups)
fi

fail() {
    echo "$*" >&2
    exit 1
}

# tshark, with $folder for a home. It fails if a script does not load, which tshark only mentions.
shark() {
    if ! (cd "$folder" && "${as_user[@]}" env -u XDG_CONFIG_HOME HOME="$folder" tshark "$@") 2>"$folder/errors" ||
        grep -q Lua "$folder/errors"; then
        fail "$(cat "$folder/errors")"
    fi
}

dissect() {
    shark -X lua_script:dissectors/adaptive-manet.lua "$@"
}
