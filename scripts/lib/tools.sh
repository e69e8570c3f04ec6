# shellcheck shell=bash
# Sourced by the other scripts. Whatever the machine lacks goes into .tools/, never into the system.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd)
tools=$root/.tools

fail() {
  echo "error: $*" >&2
  exit 1
}

# Puts the pinned Bun on the PATH and installs the locked packages.
need_bun() {
  local wanted
  wanted=$(sed -n 's/.*"packageManager": "bun@\(.*\)".*/\1/p' "$root/package.json")
  PATH=$tools/bun/node_modules/.bin:$PATH
  if [ "$(bun --version 2>/dev/null)" != "$wanted" ]; then
    command -v npm >/dev/null || fail "Bun $wanted is needed. Install it, or install npm so that this script can fetch it."
    echo "Fetching Bun $wanted into .tools/bun" >&2
    mkdir -p "$tools/bun"
    echo '{"private": true, "allowScripts": {"bun": true}}' >"$tools/bun/package.json"
    npm install --silent --prefix "$tools/bun" "bun@$wanted" >&2
    hash -r
    [ "$(bun --version 2>/dev/null)" = "$wanted" ] || fail "npm did not install a working Bun $wanted."
  fi
  (cd "$root" && bun install --frozen-lockfile --ignore-scripts --silent)
}

# need_python NAME REQUIREMENTS: a virtual environment in .tools/NAME, made again when the requirements change.
need_python() {
  local folder=$tools/$1 python
  cmp -s "$2" "$folder/requirements.txt" && return
  python=$(command -v python3 || command -v python) || fail "Python 3.10 or later is needed to run the tests."
  echo "Installing Python packages into .tools/$1" >&2
  rm -rf "$folder"
  "$python" -m venv "$folder"
  [ -d "$folder/bin" ] && python=$folder/bin/python || python=$folder/Scripts/python
  "$python" -m pip install --quiet --disable-pip-version-check -r "$2"
  cp "$2" "$folder/requirements.txt"
}
