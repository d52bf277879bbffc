#!/usr/bin/env bash
# Runs one tool of the browser lab's build, after installing it if it is missing.
#
#   web-tool.sh cargo ARGUMENT...          cargo, with a compiler that has the WebAssembly target
#   web-tool.sh wasm-pack ARGUMENT...      with that compiler, and the wasm-bindgen that Cargo.lock names
#   web-tool.sh node COMMAND...            any command, with a new enough node, npm and npx on its PATH
#   web-tool.sh chromium COMMAND...        the same, with CHROMIUM naming a browser
#   web-tool.sh browsers COMMAND...        the same for the tests, with FIREFOX naming another
#   web-tool.sh actionlint ARGUMENT...     from conda-forge; without it and micromamba, this only says so
#
# What is built here is kept in $NURAD_CACHE (~/.cache/nurad), so that every checkout shares it.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
cache=${NURAD_CACHE:-${XDG_CACHE_HOME:-$HOME/.cache}/nurad}
target=wasm32-unknown-unknown
wasm_pack_version=0.15.1
applications=${APPLICATIONS:-/Applications}
PATH=$PATH:${CARGO_HOME:-$HOME/.cargo}/bin

say() { echo "nurad: $*" >&2; }
# shellcheck source=scripts/libraries.sh
. "$root/scripts/libraries.sh"
install_packages() { "$root/scripts/install-packages.sh" "$@"; }

# Installs the Debian packages after $1, or on macOS what $1 tells Homebrew to.
install_tool() {
    has brew || { install_packages "${@:2}"; return; }
    say "installing with Homebrew: $1"
    # shellcheck disable=SC2086 # a name, perhaps after --cask
    brew install $1 >&2
}

# Prints the first of these programs that is there.
first_of() {
    local name
    for name; do command -v "$name" && return; done
    return 1
}

has_target() { has rustc && [[ -d $(rustc --print target-libdir --target $target) ]]; }

# For machines where rustup cannot download the target: Debian's compiler, with which cargo builds the standard library.
use_debian_rust() {
    local linker
    install_packages rustc-web cargo-web rust-web-src
    [[ ${1:-} != clippy ]] || install_packages rust-web-clippy
    # Debian's compiler has no linker for WebAssembly, but rustup's has.
    linker=$(rustc --print target-libdir)/../bin/rust-lld
    if [[ ! -x $linker ]]; then
        install_packages lld-19
        linker=wasm-ld-19
    fi
    export PATH=/usr/bin:$PATH RUSTC=/usr/bin/rustc
    export CARGO_TARGET_WASM32_UNKNOWN_UNKNOWN_LINKER=$linker
    export RUSTC_BOOTSTRAP=1 CARGO_UNSTABLE_BUILD_STD=std,panic_abort
}

need_rust() {
    has cc || install_packages gcc libc6-dev
    has cargo || install_rust install_packages
}

use_rust() {
    need_rust
    # Flags meant for this machine would replace those in .cargo/config.toml.
    unset RUSTFLAGS
    if [[ ${NURAD_WASM_RUST:-} == debian ]]; then
        use_debian_rust "$@"
    elif ! has_target; then
        # A machine that needed Debian's compiler before does not wait for rustup to fail again.
        if has rustup && ! dpkg-query --status rust-web-src &>/dev/null; then
            say "adding Rust's WebAssembly target"
            rustup target add $target >&2 || say "rustup could not add it; using Debian's compiler instead"
        fi
        has_target || use_debian_rust "$@"
    fi
}

# Cargo does nothing if the program is there.
cargo_install() {
    PATH=$cache/cargo/bin:$PATH
    cargo install --root "$cache/cargo" --debug --config profile.dev.debug=false "$@"
}

use_wasm_pack() {
    # Its own lock file is often newer than a mirror of the registry, so only its version is fixed.
    cargo_install "wasm-bindgen-cli@$(cargo pkgid --manifest-path "$root/Cargo.toml" wasm-bindgen | sed 's/.*@//')" --bin wasm-bindgen
    cargo_install --locked wasm-pack@$wasm_pack_version
}

# Vite needs Node 20.19 or 22.12 and ESLint 22.13, but Debian 12 has 18.
node_is_new() {
    has node && node -e 'const [a, b] = process.versions.node.split(".").map(Number);
        process.exit(a >= 24 || (a === 22 && b >= 13) || (a === 20 && b >= 19) ? 0 : 1)'
}

use_node() {
    has npm || install_tool node nodejs npm
    node_is_new || PATH=$cache/node/node_modules/.bin:$PATH
    node_is_new && return 0
    say "installing Node 22 into $cache/node"
    npm install --prefix "$cache/node" --no-audit --no-fund --loglevel=error node@22 >&2
    hash -r
}

use_chromium() {
    local names=("${CHROMIUM:-chromium}" chromium-browser google-chrome "$applications/Google Chrome.app/Contents/MacOS/Google Chrome")
    first_of "${names[@]}" >/dev/null || install_tool "--cask google-chrome" chromium fonts-liberation
    CHROMIUM=$(first_of "${names[@]}") && export CHROMIUM
}

# Debian has a Chromium without windows, which opens a page with much less work.
use_light_chromium() {
    if [[ -z ${CHROMIUM:-} ]] && is_debian; then
        has chromium-headless-shell || install_packages chromium-headless-shell fonts-liberation || true
        CHROMIUM=$(first_of chromium-headless-shell) || true
    fi
    use_chromium
}

use_firefox() {
    local names=("${FIREFOX:-firefox}" firefox-esr "$applications/Firefox.app/Contents/MacOS/firefox") package=firefox
    ! is_debian || package=firefox-esr
    first_of "${names[@]}" >/dev/null || install_tool "--cask firefox" $package
    FIREFOX=$(first_of "${names[@]}") && export FIREFOX
}

use_actionlint() {
    PATH=$PATH:$cache/actionlint/bin
    has actionlint && return 0
    ! has brew || { install_tool actionlint; return; }
    has micromamba || { say "the workflows are not checked: install actionlint" && exit 0; }
    say "installing actionlint into $cache/actionlint"
    micromamba create --quiet --yes --prefix "$cache/actionlint" --channel conda-forge actionlint >&2
}

tool=${1:-}
shift || true
case $tool in
    cargo) use_rust "$@"; exec cargo "$@" ;;
    wasm-pack) need_rust; use_wasm_pack; use_rust "$@"; exec wasm-pack "$@" ;;
    node) use_node; exec "$@" ;;
    chromium) use_node; use_chromium; exec "$@" ;;
    browsers) use_node; use_light_chromium; use_firefox; exec "$@" ;;
    actionlint) use_actionlint; exec actionlint "$@" ;;
    *) say "usage: web-tool.sh cargo|wasm-pack|node|chromium|browsers|actionlint ARGUMENT..." && exit 2 ;;
esac
