# Sourced by the other scripts. `prepare run` or `prepare test` makes .venv hold the pinned
# requirements of that name, and does nothing when it already does.

root=$(CDPATH='' cd -- "$(dirname -- "$0")/.." && pwd)
venv=$root/.venv

find_python() {
  for name in ${PYTHON:-} python3 python3.14 python3.13 python3.12 python3.11 python; do
    if "$name" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
      echo "$name"
      return
    fi
  done
  echo "Snapread needs Python 3.11 or newer. Install it, or set PYTHON to its path." >&2
  return 1
}

prepare() {
  pins=$root/requirements/$1.txt
  wanted="$root $(cat "$pins" "$root/pyproject.toml" | cksum)"
  if "$venv/bin/python" -c '' 2>/dev/null; then
    [ "$(cat "$venv/installed-$1" 2>/dev/null)" = "$wanted" ] && return
  fi
  if ! "$venv/bin/python" -m pip --version >/dev/null 2>&1; then
    python=$(find_python)
    "$python" -m venv --clear "$venv" || {
      echo "Python could not make an environment. On Debian or Ubuntu, install python3-venv." >&2
      return 1
    }
  fi
  echo "Installing into $venv. This takes a minute or two, once." >&2
  "$venv/bin/python" -m pip install --quiet --disable-pip-version-check -r "$pins" >&2
  "$venv/bin/python" -m pip install --quiet --disable-pip-version-check --no-deps -e "$root" >&2
  echo "$wanted" >"$venv/installed-$1"
}
