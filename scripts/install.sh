#!/bin/sh
# Installs the `inhabit` of a release, with its shell completions, after checking its checksum.
set -eu
usage='Usage: sh install.sh [--prefix FOLDER] [--from FOLDER_OR_URL]'

# scripts/package fills this in. While it is empty, the archive has to lie beside this script.
release_url=''

fail() {
  echo "install.sh: $*" >&2
  exit 1
}

prefix=$HOME/.local
from=${release_url:-$(dirname "$0")}
while [ $# -gt 0 ]; do
  case $1 in
    --prefix) prefix=${2:?"--prefix needs a folder"} ;;
    --from) from=${2:?"--from needs a folder or a URL"} ;;
    -h | --help) echo "$usage" && exit ;;
    *) fail "there is no option '$1'. $usage" ;;
  esac
  shift 2
done

program=inhabit
case $(uname -s)-$(uname -m) in
  Linux-x86_64) archive=inhabit-x86_64-unknown-linux-gnu.tar.gz ;;
  Linux-aarch64) archive=inhabit-aarch64-unknown-linux-gnu.tar.gz ;;
  Darwin-x86_64) archive=inhabit-x86_64-apple-darwin.tar.gz ;;
  Darwin-arm64) archive=inhabit-aarch64-apple-darwin.tar.gz ;;
  *_NT-*ARM64* | *_NT-*-aarch64) archive=inhabit-aarch64-pc-windows-gnullvm.zip program=inhabit.exe ;;
  *_NT-*-x86_64) archive=inhabit-x86_64-pc-windows-gnu.zip program=inhabit.exe ;;
  *) fail "there is no binary for $(uname -sm). The README says how to build one." ;;
esac

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
for file in SHA256SUMS "$archive"; do
  case $from in
    *://*) curl --fail --silent --show-error --location --output "$scratch/$file" "$from/$file" ;;
    *) cp "$from/$file" "$scratch" ;;
  esac || fail "cannot get $file from $from"
done

if command -v sha256sum > /dev/null; then
  sum=$(sha256sum < "$scratch/$archive")
else
  sum=$(shasum -a 256 < "$scratch/$archive")
fi
grep -qxF "${sum%% *}  $archive" "$scratch/SHA256SUMS" ||
  fail "$archive does not match its checksum, so nothing was installed"

case $archive in
  *.zip) unzip -q "$scratch/$archive" -d "$scratch" ;;
  *) tar -xzf "$scratch/$archive" -C "$scratch" ;;
esac

# A running server keeps its old file, since the new one is renamed into place.
put() {
  mkdir -p "$prefix/${2%/*}" && cp "$scratch/$1" "$prefix/$2.new" && mv -f "$prefix/$2.new" "$prefix/$2"
}
put "$program" "bin/$program" || fail "cannot write to $prefix. Choose another folder with --prefix."
put completions/inhabit.bash share/bash-completion/completions/inhabit
put completions/_inhabit share/zsh/site-functions/_inhabit
put completions/inhabit.fish share/fish/vendor_completions.d/inhabit.fish

echo "Installed $prefix/bin/$program"
case :$PATH: in
  *:"$prefix/bin":*) ;;
  *) echo "Add $prefix/bin to your PATH, so that your shell and your editor find it." ;;
esac
