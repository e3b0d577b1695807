#!/bin/sh
# Puts Uncial, where it now lies, in this user's launcher, and lets it open .uncial files.
# `install.sh --remove` takes that back.
set -eu
here=$(dirname "$(readlink -f "$0")")
data=${XDG_DATA_HOME:-$HOME/.local/share}
entry=$data/applications/uncial.desktop
kind=$data/mime/packages/uncial.xml
icon=$data/icons/hicolor/scalable/apps/uncial.svg

if [ "${1:-}" = --remove ]; then
    rm -f "$entry" "$kind" "$icon"
else
    install -D -m 644 "$here/uncial.xml" "$kind"
    install -D -m 644 "$here/icon.svg" "$icon"
    mkdir -p "$(dirname "$entry")"
    # An entry's Exec is unescaped twice: as a string, and then as a quoted argument.
    program=$(printf %s "$here/uncial" | sed 's/[\\"`$]/\\&/g; s/\\/\\\\/g; s/%/%%/g')
    { grep -v '^Exec=' "$here/uncial.desktop"; printf 'Exec="%s" open %%F\n' "$program"; } >"$entry"
fi
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
