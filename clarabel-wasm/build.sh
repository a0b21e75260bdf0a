#!/usr/bin/env bash
# Rebuilds clarabel.wasm and NOTICES.txt. Needs rustup, which reads rust-toolchain.toml, and Node.
set -euo pipefail
cd "$(dirname "$0")"

target=wasm32-unknown-unknown
cargo fetch --locked

# Panic messages hold source paths; remapping them makes the binary the same on every machine.
flags=(-Ctarget-feature=+simd128 "--remap-path-prefix=$PWD=.")
flags+=("--remap-path-prefix=$(rustc --print sysroot)=rust")
for registry in "${CARGO_HOME:-$HOME/.cargo}"/registry/src/*; do
  flags+=("--remap-path-prefix=$registry=crates")
done

CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
  cargo build --locked --release --target "$target" --target-dir target
install -m 644 "target/$target/release/clarabel_wasm.wasm" clarabel.wasm
node notices.js > NOTICES.txt
