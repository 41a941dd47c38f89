# Sourced by the other scripts. Each `need_*` function installs one thing if it is missing.
# Tools and build folders live outside the checkout, so that a fresh clone does not pay in full.
# shellcheck shell=bash

set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."

cache=${PLANTROOM_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/plantroom}
mkdir -p "$cache"
export CARGO_TARGET_DIR=${CARGO_TARGET_DIR:-$cache/target}
export PATH=$cache/tools/bin:$PATH:/usr/sbin

wasm_target=wasm32-unknown-unknown
trunk_version=0.21.14
leptosfmt_version=0.1.33

say() { printf '==> %s\n' "$*" >&2; }

fail() {
    printf 'error: %s\n' "$*" >&2
    exit 1
}

has() { command -v "$1" >/dev/null; }

has cargo || fail "Rust is missing; install it with rustup"
has npm || fail "Node.js and npm are missing"

# Runs apt-get, or prints the command for someone who has the rights.
apt_get() {
    local command="apt-get update -qq${1:+ && DEBIAN_FRONTEND=noninteractive apt-get $*}"
    has apt-get || fail "this is not Debian; install what this would: apt-get $*"
    if [ "$(id -u)" = 0 ]; then
        sh -c "$command" >&2
    elif sudo -n true 2>/dev/null; then
        sudo sh -c "$command" >&2
    else
        fail "this needs administrator rights. Run it, then start again:
    sudo apt-get update${1:+ && sudo apt-get $*}"
    fi
}

# need_packages COMMAND:PACKAGE...
need_packages() {
    local pair missing=()
    for pair in "$@"; do has "${pair%%:*}" || missing+=("${pair#*:}"); done
    [ ${#missing[@]} = 0 ] && return
    say "Installing ${missing[*]}"
    apt_get install -y -qq "${missing[@]}"
}

need_npm_packages() {
    cmp -s package-lock.json node_modules/.installed && return
    say "Installing npm packages"
    npm ci --no-audit --no-fund >&2
    cp package-lock.json node_modules/.installed
}

need_trunk() {
    [ "$(trunk --version 2>/dev/null)" = "trunk $trunk_version" ] && return
    say "Installing Trunk $trunk_version (a few minutes, once)"
    cargo install --debug --locked --root "$cache/tools" --target-dir "$cache/tool-build" trunk --version $trunk_version
    rm -rf "$cache/tool-build"
}

# It formats the IDE's `view!` blocks, which rustfmt leaves as they are.
need_leptosfmt() {
    [ "$(leptosfmt --version 2>/dev/null)" = "leptosfmt $leptosfmt_version" ] && return
    say "Installing leptosfmt $leptosfmt_version (a minute or two, once)"
    cargo install --debug --locked --root "$cache/tools" --target-dir "$cache/tool-build" \
        leptosfmt --version $leptosfmt_version
    rm -rf "$cache/tool-build"
}

# The tool must be of the same version as the library.
need_wasm_bindgen() {
    local version
    version=$(sed -n '/^name = "wasm-bindgen"$/{n;s/version = "\(.*\)"/\1/p}' Cargo.lock)
    [ "$(wasm-bindgen --version 2>/dev/null)" = "wasm-bindgen $version" ] && return
    say "Installing wasm-bindgen $version (a few minutes, once)"
    cargo install --debug --root "$cache/tools" --target-dir "$cache/tool-build" wasm-bindgen-cli --version "$version" --bin wasm-bindgen
    rm -rf "$cache/tool-build"
}

# Sets wasm_rustc and wasm_target_dir. Crates built against one standard library do not load with
# another, so the Debian compiler has a build folder of its own.
# shellcheck disable=SC2034
need_wasm_compiler() {
    local debian=$cache/wasm-rustc
    wasm_rustc=rustc
    wasm_target_dir=$CARGO_TARGET_DIR
    [ -d "$(rustc --print target-libdir --target $wasm_target)" ] && return
    if [ ! -e "$debian/ready" ]; then
        say "Adding the $wasm_target target"
        has rustup && timeout 300 rustup target add $wasm_target && return
        say "rustup cannot add it; assembling a compiler from Debian's packages instead"
        if [ "$(id -u)" = 0 ] || ! apt-cache show rustc-web >/dev/null 2>&1; then apt_get; fi
        scripts/wasm-rustc-from-debian "$debian"
    fi
    wasm_rustc=$debian/rustc
    wasm_target_dir=$debian/target
}

# The programs that the bus tests talk to. Sets PLANTROOM_PYTHON to a Python that has the Python ones.
need_peers() {
    local peers=$cache/peers requirements=tests/peers/requirements.txt
    need_packages socat:socat ip:iproute2 mbpoll:mbpoll python3:python3 curl:curl openssl:openssl prlimit:util-linux \
        taskset:util-linux mosquitto:mosquitto mosquitto_sub:mosquitto-clients
    export PLANTROOM_PYTHON=$peers/bin/python
    cmp -s $requirements "$peers/installed.txt" && return
    say "Installing the Python test peers"
    python3 -c 'import ensurepip' 2>/dev/null || apt_get install -y -qq python3-venv
    python3 -m venv "$peers"
    "$PLANTROOM_PYTHON" -m pip install --quiet --requirement $requirements
    cp $requirements "$peers/installed.txt"
}

# Cargo judges freshness by file times, which say nothing once two checkouts share a build folder.
claim_build_folder() {
    [ "$(cat "$1/.checkout" 2>/dev/null)" = "$PWD" ] && return
    mkdir -p "$1"
    find "$1" -maxdepth 4 -path '*/.fingerprint/plantroom-*' -prune -exec rm -rf {} +
    echo "$PWD" >"$1/.checkout"
}

need_packages cc:build-essential
claim_build_folder "$CARGO_TARGET_DIR"
