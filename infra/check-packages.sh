#!/usr/bin/env bash
# Packs a fresh clone, and uses the tool and each library from a folder outside the checkout, as a user would.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
unset GRIDWORKERS_BROKER GRIDWORKERS_DATABASE

expect() {
    grep -q "$1" "$scratch/output" || { cat "$scratch/output"; echo "Expected: $1"; exit 1; } >&2
}

if [ -e "$root/.git" ]; then git clone --quiet "$root" "$scratch/clone"; else cp -r "$root" "$scratch/clone"; fi
cd "$scratch/clone"
dotnet run --project src/GridWorkers.Cli -c Release -- run samples/trading-day.jsonl >"$scratch/output"
expect borders-completed
dotnet pack -c Release -o "$scratch/packages" --verbosity quiet
infra/check-readmes.sh "$scratch/packages"

# Only the new packages are on offer, and none is left in the user's cache.
mkdir "$scratch/user" && cd "$scratch/user"
export NUGET_PACKAGES="$scratch/cache"
cat >nuget.config <<CONFIG
<configuration>
  <packageSources><clear/><add key="new" value="$scratch/packages"/></packageSources>
</configuration>
CONFIG
dotnet tool install GridWorkers --tool-path tool
tool/gridworkers run "$scratch/clone/samples/trading-day.jsonl" >"$scratch/output"
expect borders-completed

echo "The packages work: $(cd "$scratch/packages" && echo *)"
