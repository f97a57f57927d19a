#!/usr/bin/env bash
# Runs the benchmarks on a published build: all, or the one named. Further arguments go to it.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)

"$root/infra/install.sh" postgresql rabbitmq-server python3-pandas python3-scipy python3-igraph
dotnet publish "$root/src/GridWorkers.Cli" -c Release -o "$root/artifacts/cli" --verbosity quiet
export GRIDWORKERS="$root/artifacts/cli/gridworkers"
dotnet run --project "$root/tests/GridWorkers.Benchmarks" -c Release -- "$@"
