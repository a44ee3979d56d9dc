# shellcheck shell=bash disable=SC2154,SC2034 # Shares variables with scripts/platforms and checks.sh.
# WebGL in Debian's browsers: Chromium on its SwiftShader, and Firefox on llvmpipe.

# `--browser chromium` or `--browser firefox` first leaves the other out. With a --shard, no worker
# is killed.
check_webgl() {
    local browsers=(chromium firefox) browser ids id files
    if [[ ${1:-} == --browser ]]; then
        [[ ${2:-} == chromium || ${2:-} == firefox ]] || bad_usage
        browsers=("$2")
        shift 2
    fi
    need_host
    need_tool jq jq
    trap stop_started EXIT
    # With a display, a browser would take the machine's GPU, which has no baseline.
    tool=(env -u DISPLAY -u WAYLAND_DISPLAY "STENCILCHECK_MARK=$$." LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=llvmpipe
        "MESA_SHADER_CACHE_DIR=$store/firefox.cache" "$host")
    for browser in "${browsers[@]}"; do
        if [[ $browser == chromium ]]; then
            need_tool chromium chromium
            there=(--browser chromium --require-renderer SwiftShader)
        else
            apt_install firefox-esr "${mesa_packages[@]}" libgl1 libgles2
            there=(--browser firefox-esr --require-renderer '^llvmpipe')
        fi
        test_suite "$browser" "$root/golden/baselines/$browser.csv" webgl1,webgl2 "$@"

        # Its real bugs turn a run red.
        mapfile -t ids < <(awk -F, '/^[^#]/ { print $3 }' "$root/golden/baselines/$browser.csv" | sort -u)
        files=("${ids[@]/#/$root/golden/findings/}")
        exits 1 "$out/$browser.red.log" "${tool[@]}" run "${files[@]/%/.json}" "${there[@]}" --api webgl2 \
            --no-rerun --no-triage --verbose
        for id in "${ids[@]}"; do
            grep -qE "^(FAIL|CRASH) $id\b" "$out/$browser.red.log" || die "$id did not fail; see $out/$browser.red.log"
        done
        say "$browser: each known bug turns the run red: ${ids[*]}"

        [[ $* == *--shard* ]] || test_survival "$browser" webgl2 __worker "STENCILCHECK_MARK=$$."
    done
}
