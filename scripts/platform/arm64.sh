# shellcheck shell=bash disable=SC2154,SC2034 # Shares variables with scripts/platforms and checks.sh.
# A stand-in for a board: an aarch64 build on arm64 Mesa under qemu, behind an sshd on loopback.

arm64_target=aarch64-unknown-linux-gnu

install_arm64() {
    apt_install qemu-user gcc-aarch64-linux-gnu libc6-dev-arm64-cross openssh-client libnss-wrapper libwrap0 jq
    install_files mesa-arm64 debian_root bookworm arm64 "${mesa_packages[@]}" libgles2 libgl1
    # Installing this package would start a server on the machine's network.
    install_files sshd debian bookworm openssh-server
}

# start_sshd FOLDER: sets `ssh` to a command that reaches it, with keys that are made for the run.
start_sshd() {
    local port=$((20000 + RANDOM % 10000)) key
    for key in host user; do
        ssh-keygen -q -t ed25519 -N '' -f "$1/$key"
    done
    echo "[127.0.0.1]:$port $(<"$1/host.pub")" >"$1/known"
    # Run by root, it wants a user and a folder to give up its privileges in.
    { getent passwd && echo 'sshd:x:65534:65534::/run/sshd:/bin/false'; } >"$1/passwd"
    ((EUID != 0)) || mkdir -p /run/sshd
    rm -f "$out/sshd.log"
    LD_PRELOAD=libnss_wrapper.so NSS_WRAPPER_PASSWD=$1/passwd NSS_WRAPPER_GROUP=/etc/group \
        "$store/sshd/usr/sbin/sshd" -D -e -f /dev/null -h "$1/host" -o "ListenAddress=127.0.0.1:$port" \
        -o "AuthorizedKeysFile=$1/user.pub" -o AuthenticationMethods=publickey -o StrictModes=no \
        -o PidFile=none 2>"$out/sshd.log" &
    started+=($!)
    await sshd test -s "$out/sshd.log"
    grep -q '^Server listening' "$out/sshd.log" || die "sshd did not start: $(<"$out/sshd.log")"
    ssh=(ssh -F /dev/null -p "$port" -i "$1/user" -o "UserKnownHostsFile=$1/known" -o IdentitiesOnly=yes
        -o BatchMode=yes 127.0.0.1)
}

check_arm64() {
    local mesa=$store/mesa-arm64 launcher
    install_arm64
    need_host
    CARGO_TARGET_AARCH64_UNKNOWN_LINUX_GNU_LINKER=aarch64-linux-gnu-gcc cross_cargo build "$arm64_target"
    scratch=$(mktemp -d)
    trap 'stop_started; rm -rf "$scratch"' EXIT
    start_sshd "$scratch"

    # Its name must get through the far side's shell.
    local worker="$scratch/the board's \$tool"
    ln -s "$cross/$arm64_target/debug/stencilcheck" "$worker"
    # llvmpipe compiles for each case, which takes too long under qemu.
    printf -v launcher '%q ' env "STENCILCHECK_MARK=$$." LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=softpipe \
        DRAW_USE_LLVM=0 qemu-aarch64 -L "$mesa"
    printf -v launcher '%q ' "${ssh[@]}" "$launcher"
    tool=("$host")
    there=(--launcher "$launcher" --worker-binary "$worker" --require-renderer ^softpipe)

    # This bug casts a negative depth to unsigned, which on Arm happens to give the right 0.
    grep -v ',frag-depth-unclamped$' "$root/golden/baselines/softpipe.csv" >"$out/softpipe-arm64.csv"
    test_suite arm64 "$out/softpipe-arm64.csv" gles3 "$@"
    test_red arm64 layer-sticks gles3
    patience=30 test_survival arm64 gles3 __far "STENCILCHECK_MARK=$$."
}
