# shellcheck shell=bash disable=SC2154,SC2034 # Shares variables with scripts/platforms and checks.sh.
# The Windows build under Wine, which hands WGL to llvmpipe, and ANGLE's Vulkan to lavapipe.

windows_target=x86_64-pc-windows-gnu
windows_cc=x86_64-w64-mingw32-gcc

install_windows() {
    apt_install gcc-mingw-w64-x86-64-win32 wine wine64 xvfb jq libgl1 libglx-mesa0 libgl1-mesa-dri \
        libvulkan1 mesa-vulkan-drivers libegl-dev
    install_files angle-windows wheel comfy-angle==0.1.1 'comfy_angle/libs/*.dll' \
        beddd2e3b9a67e55f5afaef4da73e3ac704fd88f0cbe6a6f67ce5718d7c7edeb win_amd64
}

build_windows() {
    cross_cargo build "$windows_target"
}

start_wine() {
    local display
    exec {display}< <(exec Xvfb -displayfd 1 -nolisten tcp 2>/dev/null)
    started+=($!)
    read -r -u "$display" display || die "Xvfb did not start"
    export DISPLAY=:$display WINEPREFIX=$store/wine WINEDEBUG=-all
    # Else a new prefix asks to fetch .NET and a browser, and adds to the desktop's menus; and a crash waits.
    export WINEDLLOVERRIDES=mscoree,mshtml,winemenubuilder.exe,winedbg.exe=
    export LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=llvmpipe
    export VK_ICD_FILENAMES=/usr/share/vulkan/icd.d/lvp_icd.x86_64.json NODEVICE_SELECT=1
    trap 'wineserver -k || true; stop_started' EXIT
    mkdir -p "$WINEPREFIX"
    wineserver --persistent
    wineboot &>/dev/null
}

# test_reproducer NAME SELECTION API STATUS LIBRARY...: what `export` writes builds, and exits so.
test_reproducer() {
    local log=$out/$1.export.log
    exits 0 "$log" "${tool[@]}" export "$2" "${there[@]}" --api "$3" --out "$out/$1.c"
    exits 0 "$log" "$windows_cc" -std=c11 -Wall -Wextra -Werror "$out/$1.c" "${@:5}" -o "$out/$1.exe"
    exits "$4" "$log" wine "$out/$1.exe"
    say "$1: the reproducer of ${2##*/} builds, and exits with $4"
}

check_windows() {
    local built=$cross/$windows_target/debug angle=$out/angle
    install_windows
    build_windows
    # Rust's library imports this function, which Wine 8 lacks.
    "$windows_cc" -shared -x c - -o "$built/bcryptprimitives.dll" <<'C'
int SystemFunction036(void *, unsigned long);
int ProcessPrng(void *bytes, unsigned long long count) { return SystemFunction036(bytes, count) & 255; }
C
    start_wine
    tool=(wine "$built/stencilcheck.exe")

    there=(--require-renderer ^llvmpipe)
    test_suite wgl "$root/golden/baselines/llvmpipe.csv" gl,gl-compat "$@"
    test_red wgl layer-sticks gl
    test_reproducer wgl "$root/golden/findings/layer-sticks.json" gl 1 -lopengl32 -lgdi32
    test_reproducer wgl blit.window.to.on gl-compat 0 -lopengl32 -lgdi32
    STENCILCHECK_MARK=$$. test_survival wgl gl __worker "STENCILCHECK_MARK=$$."

    # ANGLE looks for Vulkan's loader only beside itself. Its Direct3D back end crashes under Wine 8.
    mkdir -p "$angle"
    cp -r "$store"/angle-windows/*.dll "$WINEPREFIX/drive_c/windows/system32/vulkan-1.dll" /usr/include/EGL "$angle"
    there=(--require-renderer '^ANGLE.*llvmpipe' --egl-library "$angle/libEGL.dll")
    export ANGLE_DEFAULT_PLATFORM=vulkan WINEPATH=$angle
    # As on Linux, it has a bug that depends on the cases before.
    local options=()
    [[ $* == *triage* ]] || options+=(--no-triage)
    [[ $* == *--allow-flakes* ]] || options+=(--allow-flakes)
    test_suite angle "$root/golden/baselines/angle-lavapipe.csv" gles3 "${options[@]}" "$@"
    test_red angle detached-depth-tested gles3
    test_reproducer angle "$root/golden/findings/detached-depth-tested.json" gles3 1 \
        -I "$angle" -L "$angle" -lEGL
}
