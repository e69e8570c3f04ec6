#!/usr/bin/env bash
# The `prepare` script of package.json. npm runs it before it packs, and when it installs from git.
set -euo pipefail
# shellcheck source=scripts/lib/tools.sh
source "$(dirname "$0")/../lib/tools.sh"

# From git, npm runs this twice: first with this variable set, and then just before it packs the clone.
[ -z "${_PACOTE_NO_PREPARE_:-}" ] || exit 0

# With --global, npm has by now linked the package's folder to its temporary clone. It would unpack the package
# through that link, over the files that it is still packing.
if [ "${npm_config_global:-}" = true ] && [[ $root == */git-clone* ]]; then
  installed=$(npm root --global)/lhp
  if [ -L "$installed" ] && [ "$installed" -ef "$root" ]; then
    rm "$installed"
    mkdir "$installed"
  fi
fi

# Or a Bun that has to be fetched would be installed globally too.
unset npm_config_global
need_bun
bun "$root/scripts/release-steps/npm.ts"
