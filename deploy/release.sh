#!/bin/bash
# Builds target/dist/packhunt-VERSION-TARGET.tar.gz and its checksum, for this machine or for the Rust target given.
set -euo pipefail
cd "$(dirname "$0")/.."

host=$(rustc -vV | sed -n 's/^host: //p')
target=${1:-$host}
output=${CARGO_TARGET_DIR:-target}
build=(cargo build --release --locked -p packhunt -p packhunt-audit)

# The completions and man pages come from a binary that runs here.
"${build[@]}"
native=$output/release
binaries=$native
if [[ $target != "$host" ]]; then
    "${build[@]}" --target "$target"
    binaries=$output/$target/release
fi

name=packhunt-$("$native/packhunt" --version | cut -d ' ' -f 2)-$target
stage=$output/dist/$name
rm -rf "$stage"
mkdir -p "$stage/completions"
suffix=
[[ $target != *windows* ]] || suffix=.exe
cp "$binaries/packhunt$suffix" "$binaries/packhunt-verify$suffix" LICENSE README.md "$stage"
git archive HEAD ARCHITECTURE.md CONTRIBUTING.md deploy docs examples | tar -x -C "$stage"
"$native/packhunt" man "$stage/man"
"$native/packhunt" completions bash > "$stage/completions/packhunt.bash"
"$native/packhunt" completions zsh > "$stage/completions/_packhunt"
"$native/packhunt" completions fish > "$stage/completions/packhunt.fish"
"$native/packhunt" completions powershell > "$stage/completions/packhunt.ps1"

cd "$output/dist"
tar -czf "$name.tar.gz" "$name"
rm -r "$name"
if command -v sha256sum > /dev/null; then sha256sum "$name.tar.gz"; else shasum -a 256 "$name.tar.gz"; fi > "$name.tar.gz.sha256"
echo "$output/dist/$name.tar.gz"
