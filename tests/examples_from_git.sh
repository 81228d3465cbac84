#!/usr/bin/env bash
# Copies the example crates out of the repository, points them at its last commit by a git URL, and
# checks what they print.
set -euo pipefail

repository=$(git -C "$(dirname "$0")" rev-parse --show-toplevel)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
examples=(build-script inline game-loop)

git init --quiet "$work/ferrify"
git -C "$work/ferrify" pull --quiet "$repository" HEAD
mkdir "$work/copies"
cd "$work/copies"
for example in "${examples[@]}"; do
    cp -r "$repository/examples/$example" .
    sed -i -E "s|path = \"[./a-z]+\"|git = \"file://$work/ferrify\"|" "$example/Cargo.toml"
done

# In one workspace, so that ferrify is built once.
printf '[workspace]\nmembers = ["*"]\nexclude = ["target"]\nresolver = "3"\n' >Cargo.toml
CARGO_PROFILE_DEV_DEBUG=false cargo build --quiet --target-dir target
for example in "${examples[@]}"; do
    "target/debug/example-$example" | diff "$example/tests/expected.txt" -
    echo "$example runs"
done
