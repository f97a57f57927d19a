#!/usr/bin/env bash
# Runs every test, those on a real PostgreSQL, RabbitMQ and Chromium included. Arguments go to `dotnet test`.
set -euo pipefail
cd "$(dirname "$0")/.."

if { [ -n "${DOCKER_HOST:-}" ] || [ -S /var/run/docker.sock ]; } && docker info >/dev/null 2>&1; then
    echo "Found a Docker engine: the tests start their servers with Testcontainers."
    export GRIDWORKERS_TEST_SERVERS=docker
else
    echo "No Docker engine: the tests start private servers on loopback, from Debian's packages."
    infra/install.sh postgresql rabbitmq-server pgbouncer
    export GRIDWORKERS_TEST_SERVERS=debian
fi

# For the console's page.
command -v chromium >/dev/null || infra/install.sh chromium

command -v promtool >/dev/null || infra/install.sh prometheus
promtool check rules infra/alerts.yml
promtool test rules infra/alerts.test.yml

infra/check-python.sh

# The tests start the command hundreds of times, so they use it as it is shipped: compiled ahead.
dotnet publish src/GridWorkers.Cli -c Release -o artifacts/cli --verbosity quiet
export GRIDWORKERS="$PWD/artifacts/cli/gridworkers"

# Projects start in the solution's order. The end-to-end tests take longest, so they come first there.
dotnet test Workers.sln -c Release "$@"
