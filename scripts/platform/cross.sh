# shellcheck shell=bash disable=SC2154 # scripts/platforms sets `root` and `store`.
# Building for other targets.

cross=$store/cross

# cross_cargo COMMAND TARGET: on the binary's package. Unoptimised, a build saves more time than a
# run of the suite loses.
cross_cargo() (
    local options=() version
    need_rust
    if [[ ! -d $(rustc --print target-libdir --target "$2") ]]; then
        # No package has the standard library of every target for every version, but one has its source.
        version=$(rustc --version | cut -d' ' -f2)
        install_files rust-src conda "rust-src==$version" --no-deps
        options=("-Zbuild-std=std,panic_unwind")
        export RUSTC_BOOTSTRAP=1 __CARGO_TESTS_ONLY_SRC_ROOT=$store/rust-src/lib/rustlib/src/rust/library
    fi
    say "cargo $1 for $2"
    CARGO_INCREMENTAL=0 cargo "$1" --quiet --locked "${options[@]}" --target "$2" --target-dir "$cross" \
        --config profile.dev.opt-level=0 --manifest-path "$root/Cargo.toml" --package stencilcheck "${@:3}"
)

# These two are only compiled, which takes no SDK.

check_android() {
    cross_cargo clippy aarch64-linux-android -- -D warnings
}

check_macos() {
    cross_cargo clippy aarch64-apple-darwin -- -D warnings
}
