# shellcheck shell=bash
# Helpers for the scripts in this folder, which source this file.

# The top of the repository.
# shellcheck disable=SC2034
root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)

# Mesa's EGL and its software drivers.
mesa_packages=(libegl1 libegl-mesa0 libgl1-mesa-dri)

# Messages go to stderr, to leave stdout to the command that a script runs.
say() {
    printf '%s: %s\n' "${0##*/}" "$*" >&2
}

# die MESSAGE [STATUS]
die() {
    say "$1"
    exit "${2:-1}"
}

have() {
    command -v "$1" >/dev/null
}

# Prints the version of a Debian package, or nothing if it is not installed.
installed_version() {
    have dpkg-query || return 0
    { dpkg-query --show --showformat '${db:Status-Status} ${Version}\n' "$1" 2>/dev/null || true; } |
        awk '$1 == "installed" && !seen++ { print $2 }'
}

# apt_install PACKAGE[=VERSION]...
# Installs those that are missing: at the given versions if apt still has them, else at its own.
apt_install() {
    local package missing=() sudo=()
    for package; do
        [[ -n $(installed_version "${package%%=*}") ]] || missing+=("$package")
    done
    ((${#missing[@]})) || return 0

    local names=("${missing[@]%%=*}")
    have apt-get || die "there is no apt here; install your system's equivalent of: ${names[*]}"
    if ((EUID == 0)); then
        say "installing with apt: ${names[*]}"
    else
        have sudo || die "there is no sudo here; as root, run: apt-get install ${names[*]}"
        say "installing with apt, through sudo: ${names[*]}"
        sudo=(sudo)
    fi

    local apt=("${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get -qq)
    # One broken source fails the update, though the others may have all that is needed.
    "${apt[@]}" update >&2 || say "apt-get update failed; trying with the lists that it has"
    apt-get --simulate install "${missing[@]}" &>/dev/null || missing=("${names[@]}")
    "${apt[@]}" install --yes --no-install-recommends "${missing[@]}" >&2 ||
        die "could not install: ${names[*]}"
}

# need_tool COMMAND PACKAGE...
need_tool() {
    have "$1" || apt_install "${@:2}"
}

# need_header HEADER PACKAGE...
need_header() {
    cc -E -x c - <<<"#include <$1>" &>/dev/null || apt_install "${@:2}"
}

need_rust() {
    have cargo || die "cargo is not on PATH; install Rust first"
    # rustc links with the system's C compiler.
    need_tool cc gcc libc6-dev
}

# Whether the dynamic loader would find a library of this name.
have_library() {
    local folder folders
    IFS=: read -ra folders <<<"${LD_LIBRARY_PATH:-}"
    for folder in "${folders[@]}"; do
        [[ ! -e $folder/$1 ]] || return 0
    done
    [[ $(PATH=$PATH:/sbin:/usr/sbin ldconfig -p 2>/dev/null) == *[[:space:]]"$1 "* ]] ||
        [[ -e /usr/lib/$1 || -e /usr/local/lib/$1 ]]
}

have_egl_driver() {
    have_library libEGL.so.1 || return 1
    # Without libglvnd, libEGL is the driver. With it, libEGL only dispatches to listed vendors.
    have_library libGLdispatch.so.0 || return 0
    [[ -z ${__EGL_VENDOR_LIBRARY_FILENAMES:-}${__EGL_VENDOR_LIBRARY_DIRS:-} ]] || return 0
    local vendor
    for vendor in {/etc,/usr/share,/usr/local/share}/glvnd/egl_vendor.d/*.json; do
        [[ -e $vendor ]] || continue
        # Debian packages Mesa's EGL apart from the drivers that it loads.
        if [[ $vendor != *mesa* || -z $(installed_version libegl-mesa0) ||
            -n $(installed_version libgl1-mesa-dri) ]]; then
            return 0
        fi
    done
    return 1
}

need_egl_driver() {
    have_egl_driver && return
    say "found no EGL driver; Mesa's software driver is needed"
    apt_install "${mesa_packages[@]}"
}

# Builds the workspace, and sets `bin` to the folder of its binaries. PROFILE=dev reuses what the
# tests built.
build() {
    local profile=${PROFILE:-release} targets=()
    # Without the tests' dependencies, features differ and everything is built again.
    [[ $profile != dev ]] || targets=(--all-targets)
    need_rust
    cargo build --quiet --locked --workspace "${targets[@]}" --profile "$profile" --manifest-path "$root/Cargo.toml"
    # shellcheck disable=SC2034
    bin=${CARGO_TARGET_DIR:-$root/target}/${profile/#dev/debug}
}
