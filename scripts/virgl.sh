# shellcheck shell=bash
# virgl's server, for scripts/drivers. Source lib.sh first.
#
# Mesa connects to a fixed socket, so all commands share one server. Each holds the `users` lock
# (descriptor 8) shared, and the server is stopped only under that lock held exclusively. The
# `start` lock (descriptor 9) keeps two of them from starting it at once.

virgl_socket=/tmp/.virgl_test
virgl_state=/tmp/stencilcheck-virgl-$UID

virgl_open_state() {
    mkdir -m 700 "$virgl_state" 2>/dev/null || true
    [[ -d $virgl_state && -O $virgl_state && ! -L $virgl_state ]] ||
        die "$virgl_state is not a folder of yours"
    exec 8>"$virgl_state/users"
}

# The socket's file outlives its server, so ask the kernel.
virgl_is_listening() {
    [[ -S $virgl_socket ]] &&
        awk -v path="$virgl_socket" '$4 == "00010000" && $8 == path { found = 1 }
            END { exit !found }' /proc/net/unix
}

# Prints the process id of the server that was started here; fails if it has gone.
virgl_pid() {
    local pid
    pid=$(cat "$virgl_state/pid" 2>/dev/null) &&
        grep -qsa virgl_test_server "/proc/$pid/cmdline" && echo "$pid"
}

# Leaves the server running and this process among its users.
virgl_join() {
    virgl_open_state
    flock --shared 8
    {
        flock 9
        virgl_is_listening || virgl_launch
    } 9>"$virgl_state/start"
}

virgl_launch() {
    have virgl_test_server || die "virgl is not installed; run: scripts/drivers install" 3
    rm -f "$virgl_state/keep"
    # In its own session, so that Ctrl-C on one user spares the others. On llvmpipe, as it was for
    # the baselines.
    LIBGL_ALWAYS_SOFTWARE=1 GALLIUM_DRIVER=llvmpipe \
        setsid env -u MESA_GL_VERSION_OVERRIDE -u MESA_GLES_VERSION_OVERRIDE \
        virgl_test_server --use-egl-surfaceless </dev/null &>"$virgl_state/log" 8>&- 9>&- &
    local pid=$! tries
    echo "$pid" >"$virgl_state/pid"
    for ((tries = 0; tries < 500; tries++)); do
        virgl_is_listening && return
        kill -0 "$pid" 2>/dev/null || break
        sleep 0.02
    done
    virgl_kill
    die "virgl's server did not start: $(cat "$virgl_state/log")" 3
}

# Leaves alone a server that was started some other way.
virgl_kill() {
    local pid tries
    if pid=$(virgl_pid); then
        # The whole group: the server forks for each client.
        kill -KILL -- "-$pid"
        for ((tries = 0; tries < 100; tries++)); do
            virgl_pid >/dev/null || break
            sleep 0.02
        done
        rm -f "$virgl_socket"
    fi
    rm -f "$virgl_state/pid"
}

# Keeps the server running for as long as this process, or whatever it becomes by exec, lives.
virgl_borrow() {
    virgl_join
    # Waiting on the lock works however the command ends, and leaves its signals to it. The outer
    # subshell keeps the watcher from being the command's child.
    ( (
        trap '' HUP INT TERM
        virgl_open_state
        flock 8
        [[ -e $virgl_state/keep ]] || virgl_kill
    ) </dev/null &>/dev/null 8>&- &)
}

virgl_start() {
    virgl_join
    touch "$virgl_state/keep"
    say "virgl's server is listening on $virgl_socket"
}

virgl_stop() {
    virgl_open_state
    if ! flock --timeout 1 8; then
        say "waiting for the commands that use virgl's server"
        flock 8
    fi
    rm -f "$virgl_state/keep"
    virgl_kill
    ! virgl_is_listening || say "the server on $virgl_socket was not started here; leaving it"
}
