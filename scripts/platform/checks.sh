# shellcheck shell=bash disable=SC2154 # scripts/platforms sets `root` and `out`.
# What the checks of Windows and arm64 share. `tool` is the command that runs stencilcheck there, and
# `there` has the options that choose the driver.

tool=()
there=()
started=()

# Ends the processes in `started`.
stop_started() {
    kill "${started[@]}" 2>/dev/null || true
}

# exits STATUS LOG COMMAND...
exits() {
    local status=0
    "${@:3}" &>"$2" || status=$?
    ((status == $1)) || die "exit status $status, not $1; see $2: ${*:3}"
}

# await WHAT COMMAND...: until it succeeds.
await() {
    local deadline=$((SECONDS + 180))
    until "${@:2}"; do
        ((SECONDS < deadline)) || die "gave up waiting for $1"
        sleep 0.1
    done
}

# test_suite NAME BASELINE APIS ARGS...
test_suite() {
    local apis=(--api "$3")
    [[ ${*:4} != *--api* ]] || apis=()
    say "$1: the suite, against ${2##*/}"
    "${tool[@]}" run "${there[@]}" "${apis[@]}" --baseline "$2" \
        --json "$out/$1.json" "${@:4}"
}

# test_red NAME FINDING API: a real bug turns the run red.
test_red() {
    exits 1 "$out/$1.red.log" "${tool[@]}" run "$root/golden/findings/$2.json" "${there[@]}" --api "$3" --no-triage
    grep -q "^FAIL $2" "$out/$1.red.log" || die "$2 did not fail as a case; see $out/$1.red.log"
    say "$1: the known bug $2 turns the run red"
}

# holders ARGUMENT MARK: the processes that have the argument last, and the mark in their environment.
holders() {
    local process
    for process in /proc/[0-9]*; do
        grep -qszF "$2" "$process/environ" || continue
        [[ $(tr '\0' '\n' <"$process/cmdline" | grep . | tail -n 1) == "$1" ]] || continue
        echo "${process#/proc/}"
    done 2>/dev/null
}

has_no_holders() {
    [[ -z $(holders "$@") ]]
}

# progressed LOG LINES: a run has printed more lines of progress than this.
progressed() {
    (($(grep -c ' done, ' "$1") > $2))
}

# test_survival NAME API ARGUMENT MARK: a worker that is killed costs one case, and so does one that
# hangs; Ctrl-C then leaves a report and no worker. The last two arguments tell the driver's process.
test_survival() {
    local log=$out/$1.survival.log report=$out/$1.survival.json run signal worker status=0
    rm -f "$report"
    : >"$log"
    "${tool[@]}" sweep "${there[@]}" --api "$2" --jobs 1 --timeout "${patience:-10}" --no-rerun --no-triage \
        --json "$report" &>"$log" &
    run=$!
    started+=("$run")
    await "the sweep; see $log" progressed "$log" 0
    for signal in KILL:1 STOP:2; do
        worker=$(holders "$3" "$4")
        [[ $worker =~ ^[0-9]+$ ]] || die "expected one worker, and found: $worker"
        kill -s "${signal%:*}" "$worker"
        await "a lost case; see $log" grep -q "done, ${signal#*:} unexpected" "$log"
        await "another worker; see $log" progressed "$log" "$(grep -c ' done, ' "$log")"
    done
    # A stopped process cannot see that its connection has gone.
    kill -s CONT "$worker" 2>/dev/null || true
    kill -s INT "$run"
    await "the run to end; see $log" test ! -e "/proc/$run/exe"
    wait "$run" || status=$?
    ((status == 130)) || die "exit status $status after Ctrl-C, not 130; see $log"
    await "the workers to end" has_no_holders "$3" "$4"
    [[ $(jq -c '[.results[].status] | [(map(select(. != "pass")) | sort), index("pass") != null]' "$report") == \
        '[["crash","timeout"],true]' ]] || die "a killed and a hung worker did not cost one case each; see $report"
    say "$1: a killed and a hung worker cost one case each, and Ctrl-C leaves a report and no worker"
}
