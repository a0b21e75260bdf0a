#!/usr/bin/env bash
# Rebuilds src/numerics/binary.ts. Needs rustup, which reads rust-toolchain.toml, and Node.
set -euo pipefail
cd "$(dirname "$0")"

target=wasm32-unknown-unknown
# Panic messages hold source paths; remapping them makes the binary the same on every machine.
flags=(-Ctarget-feature=+simd128 "--remap-path-prefix=$PWD=." "--remap-path-prefix=$(rustc --print sysroot)=rust")
CARGO_ENCODED_RUSTFLAGS=$(IFS=$'\x1f' && echo "${flags[*]}") \
  cargo build --locked --release --target "$target" --target-dir target
node embed.js "target/$target/release/numerics_wasm.wasm" > ../src/numerics/binary.ts
