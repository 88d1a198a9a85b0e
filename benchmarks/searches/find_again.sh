#!/bin/sh
# Finds a bundled automaton again from its specification: find_again.sh five_states
#
# Bundled files cannot be edited in place, so the search works on a copy under build/.
set -eu
cd "$(dirname "$0")/../.."
name=$1
case $name in
  five_states) effort="--attempts 24 --jobs 2" ;;
  four_states) effort="--attempts 8 --jobs 2" ;;
  three_states) effort="--budget 3000 --seed 1" ;;
  pentagrid_railway) effort="--attempts 3 --seed 1 --max-delay 6" ;;
  *) echo "there is no specification called $name" >&2; exit 2 ;;
esac
copy=build/$name
rm -rf "$copy"
mkdir -p "$copy"
cp -r "rulesets/$name" rulesets/margenstern6 "$copy"
cp "rulesets/$name/specification.toml" "$copy/$name/found.toml"
.venv/bin/hepta rules synthesize "$copy/$name/found.toml" $effort --write
if [ "$name" = three_states ] || [ "$name" = pentagrid_railway ]; then
  # The bundled table came from another search, and the manual describes it.
  .venv/bin/hepta check "$copy/$name/found.toml"
else
  cp "$copy/$name/found.toml" "rulesets/$name/found.toml"
fi
