#!/bin/sh
# Finds a bundled automaton again from its specification: rulesets/find_again.sh five_states
#
# Bundled files cannot be edited in place, so the search works on a copy under build/.
set -eu
cd "$(dirname "$0")/.."
name=$1
copy=build/$name
rm -rf "$copy"
mkdir -p "$copy"
cp -r "rulesets/$name" rulesets/margenstern6 "$copy"
cp "rulesets/$name/specification.toml" "$copy/$name/found.toml"
.venv/bin/hepta rules synthesize "$copy/$name/found.toml" --attempts 40 --jobs 0 --write
cp "$copy/$name/found.toml" "rulesets/$name/found.toml"
