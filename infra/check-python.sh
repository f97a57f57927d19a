#!/usr/bin/env bash
# Builds the Python client's wheel, installs it outside the checkout, and runs its tests on that.
set -euo pipefail
root=$(cd "$(dirname "$0")/.." && pwd)
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
export PYTHONDONTWRITEBYTECODE=1

"$root/infra/install.sh" python3-pika python3-pandas python3-pytest python3-build python3-wheel python3-pip

# From a copy, since a build writes beside its source.
cp -r "$root/clients/python" "$scratch/source"
cd "$scratch"
/usr/bin/python3 -m build --wheel --no-isolation --outdir wheels source >build.log 2>&1 || { cat build.log; exit 1; }
/usr/bin/python3 -m pip install --quiet --no-deps --no-index --root-user-action ignore --target installed wheels/*.whl
test -f installed/gridworkers/py.typed
PYTHONPATH=installed /usr/bin/python3 -m pytest -q -p no:cacheprovider "$root/clients/python/tests"
