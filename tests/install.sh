#!/usr/bin/env bash
# Installs the last commit from a git URL, and from its packaged crates. Each ferrify must then run
# the examples of all five languages without its source and without the network.
#
# Usage: tests/install.sh [git|package] [OPTIONS FOR cargo install, such as --debug]
set -euo pipefail

repository=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT

ways=(git package)
if [[ ${1:-} == git || ${1:-} == package ]]; then ways=("$1") && shift; fi
options=("$@")

# An empty home for cargo, so that no crate is there unless the installation has fetched it.
fresh_cargo_home() {
    export CARGO_HOME=$work/cargo-home
    rm -rf "$CARGO_HOME"
    mkdir "$CARGO_HOME"
    if [ -f "$user_config" ]; then cp "$user_config" "$CARGO_HOME"; fi
}

install() {
    cargo install --quiet --root "$work/$way" --target-dir "$work/target" "${options[@]}" "$@"
}

install_from_git() {
    fresh_cargo_home
    install --locked --git "file://$work/checkout" ferrify
    rm -rf "$CARGO_HOME/git"
}

install_from_package() {
    fresh_cargo_home
    (cd "$work/checkout" && cargo package --quiet --workspace --no-verify --target-dir target)
    mkdir "$work/crates"
    for crate in "$work"/checkout/target/package/*.crate; do
        tar -xzf "$crate" -C "$work/crates"
    done

    # The runtime's crate stands in for the one that a registry would have.
    fresh_cargo_home
    local runtime=("$work"/crates/ferrify-runtime-*)
    install --path "$work"/crates/ferrify-[0-9]* \
        --config "patch.crates-io.ferrify-runtime.path='${runtime[0]}'"
}

run_examples() {
    local extension script input
    for extension in noja ttr bs ss neon; do
        for script in "$work"/examples/*."$extension"; do
            input=${script%.*}.in
            [ -f "$input" ] || input=/dev/null
            CARGO_NET_OFFLINE=true FERRIFY_CACHE=$work/cache \
                "$work/$way/bin/ferrify" run "$script" <"$input" >"$work/output"
            if [ -f "${script%.*}.out" ]; then diff "${script%.*}.out" "$work/output"; fi
            echo "$way: ${script##*/} runs"
        done
    done
}

user_config=${CARGO_HOME:-$HOME/.cargo}/config.toml
cp -r "$repository/examples/scripts" "$work/examples"
cd "$work"
for way in "${ways[@]}"; do
    git init --quiet checkout
    git -C checkout fetch --quiet "$repository" HEAD
    git -C checkout checkout --quiet -B main FETCH_HEAD
    "install_from_$way"
    rm -rf checkout crates
    run_examples
done
