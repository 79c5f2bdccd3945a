#!/usr/bin/env bash
# Gives Debian 12 a Rust toolchain with the wasm32-unknown-unknown target where
# `rustup target add` is not available. Unpacks Debian's rustc-web into a cache
# folder and compiles its standard library for wasm32; the system's Rust is untouched.
#
# Usage:  debian-wasm-toolchain.sh FOLDER
# FOLDER/bin then holds the rustc, cargo, cargo-clippy and rustdoc to use.
set -euo pipefail

prefix=$(realpath -m "$1")
target=wasm32-unknown-unknown
usr=$prefix/root/usr

unpack_packages() {
  [[ $EUID != 0 ]] || apt-get update -qq
  mkdir -p "$prefix/debs" && cd "$prefix/debs"
  local runtime llvm
  runtime=$(apt-cache depends libstd-rust-web-dev | grep -om1 'libstd-rust-web-[0-9.]\+')
  llvm=$(apt-cache depends "$runtime" | grep -om1 'libllvm[0-9]\+')
  # A simulated install names the libraries that LLVM needs and this machine lacks.
  # shellcheck disable=SC2046
  apt-get download -qq rustc-web libstd-rust-web-dev rust-web-src rust-web-clippy "$runtime" "$llvm" \
    $(apt-get install --simulate --no-install-recommends "$llvm" | awk '$1 == "Inst" { print $2 }')
  for deb in *.deb; do dpkg -x "$deb" "$prefix/root"; done
  cd "$prefix" && rm -r debs
}

# Debian's rustc has no bundled linker, so it borrows the rust-lld of the system's Rust.
write_launchers() {
  local system_root host tool
  system_root=$(rustc --print sysroot)
  host=$(rustc -vV | sed -n 's/^host: //p')
  mkdir -p "$prefix/bin" "$usr/lib/rustlib/$host/bin"
  launcher() { printf '#!/bin/sh\n%s\n' "$2" >"$1" && chmod +x "$1"; }
  for tool in rustc rustdoc cargo-clippy clippy-driver; do
    launcher "$prefix/bin/$tool" "LD_LIBRARY_PATH='$usr/lib/$(gcc -dumpmachine)' exec '$usr/bin/$tool' \"\$@\""
  done
  ln -sf "$system_root/bin/cargo" "$prefix/bin/cargo"
  for tool in rust-lld rust-objcopy; do
    launcher "$usr/lib/rustlib/$host/bin/$tool" \
      "LD_LIBRARY_PATH='$system_root/lib' exec '$system_root/lib/rustlib/$host/bin/$tool' \"\$@\""
  done
}

build_std() {
  local seed=$prefix/seed lib=$usr/lib/rustlib/$target/lib
  mkdir -p "$seed/src" "$lib" && cd "$seed"
  printf '[package]\nname = "seed"\nedition = "2021"\n[workspace]\n' >Cargo.toml
  : >src/lib.rs
  PATH="$prefix/bin:$PATH" RUSTC_BOOTSTRAP=1 CARGO_TARGET_DIR=target \
    RUSTFLAGS='-Zforce-unstable-if-unmarked -Cembed-bitcode=yes' \
    cargo build --quiet --release --target $target -Zbuild-std=std,panic_abort,proc_macro,test
  find "target/$target/release/deps" \( -name '*.rlib' -o -name '*.rmeta' \) ! -name 'libseed*' \
    -exec cp -t "$lib" {} +
  cd "$prefix" && rm -r "$seed"
}

unpack_packages
write_launchers
build_std
touch "$prefix/complete"
