//! Workers on the far side of `--launcher`.

use std::os::unix::fs::PermissionsExt;
use std::time::Duration;

use crate::support::{BINARY, Bench};

/// Writes the launcher `./via`.
fn script(bench: &Bench, body: &str) {
    bench.write("via", format!("#!/bin/bash\n{body}\n"));
    std::fs::set_permissions(bench.path("via"), PermissionsExt::from_mode(0o755)).unwrap();
}

/// The names of the results in `out.json` that are no pass, with their statuses.
fn unusual(bench: &Bench) -> Vec<String> {
    let statuses = bench.statuses("out.json").into_iter();
    let unusual = statuses.filter(|(_, status)| status != "pass");
    unusual.map(|(name, status)| name + " " + &status).collect()
}

#[test]
fn results_are_the_same_through_a_launcher_that_prints_and_has_a_terminal() {
    let bench = Bench::faulty("decr_wraps");
    script(
        &bench,
        r#"printf 'Welcome'; (while printf 'tick'; do sleep .01; done) & "$@"; kill $!"#,
    );
    bench.write("tty", r#"exec script -qec "$*" /dev/null"#);
    let results = |options: &str| {
        let selection = "op.triple context.later blit.window --shard 1/12 --api gles3";
        let line = format!("run {selection} --no-rerun --json out.json {options}");
        bench.run(&line).exits(1);
        let facts = |result: &serde_json::Value| {
            [&result["status"], &result["failure"]["differences"]].map(Clone::clone)
        };
        Vec::from_iter(bench.results("out.json").iter().map(facts))
    };
    let local = results("");
    assert_eq!(results("--launcher ./via"), local);
    assert_eq!(results("--launcher 'sh tty'"), local);
    assert!(bench.read("out.json").contains("--launcher 'sh tty'"));
    Bench::new()
        .run("sweep --shard 1/4096 --launcher env")
        .exits(0);
    let info = |options| {
        Bench::new()
            .run(&format!("info --api gl {options}"))
            .output()
    };
    assert_eq!(info("--launcher env"), info(""));
}

#[test]
fn a_case_is_one_request_however_many_checkpoints_it_has() {
    let bench = Bench::new();
    script(&bench, r#"tee -a sent | "$@""#);
    let requests = |variants: i32| {
        let check = serde_json::json!({ "check": {} });
        let case = serde_json::json!({
            "matrix": { "n": Vec::from_iter(0..variants) },
            "framebuffer": { "size": [2, 2] },
            "steps": [check, { "glClearStencil": "$n" }, check, { "glStencilMask": 1 }],
        });
        bench.write("checks.json", case.to_string());
        bench.write("sent", "");
        bench
            .run("run checks.json --jobs 1 --launcher ./via")
            .exits(0);
        bench.read("sent").matches(".\n").count()
    };
    assert_eq!(requests(12) - requests(2), 10);
}

#[test]
fn a_crash_or_a_hang_on_the_far_side_costs_one_case_and_leaves_no_process() {
    for (fault, status) in [("crash", "crash"), ("hang", "timeout")] {
        let bench = Bench::faulty(fault).references(75..=79);
        // As on another machine, no signal from here reaches it.
        script(&bench, r#"setsid "$@" <&0 & echo $! >>pids; wait $!"#);
        bench
            .run("run refs.json --jobs 1 --timeout 3 --no-rerun --json out.json --launcher ./via")
            .exits(1);
        assert_eq!(unusual(&bench), [format!("refs.77 {status}")]);
        let is_alive = |pid| std::fs::read_link(format!("/proc/{pid}/exe")).is_ok();
        let pids = bench.read("pids");
        let is_over = |_| {
            std::thread::sleep(Duration::from_millis(50));
            !pids.lines().any(is_alive)
        };
        assert!(pids.lines().count() == 2 && (0..200).any(is_over));
    }
}

#[test]
fn a_crash_at_the_end_is_told_from_a_launchers_own_status() {
    let ending = |bench: Bench, body| {
        script(&bench, body);
        bench.run("run op.keep --launcher ./via")
    };
    for (fault, body) in [
        ("crash_in_teardown", r#""$@"; exit"#),
        ("crash_in_destroy_context", r#""$@"; exit 0"#),
    ] {
        let ran = ending(Bench::faulty(fault), body);
        ran.exits(1).says("CRASH instrument.teardown");
    }
    let ran = ending(Bench::new(), r#""$@"; exit 1"#);
    ran.exits(0).says("the launcher exited with status 1");
}

/// Its first connection ends after so many answers, and the next two attempts fail.
const UNSTEADY: &str = r#"
echo >>starts
case $(wc -l <starts) in
1) exec "$@" > >(for ((n = 0; n < ANSWERS; n++)); do read -r line; echo "$line"; done) ;;
2 | 3) echo 'no route to the board' >&2; exit 255 ;;
*) exec "$@" ;;
esac"#;

#[test]
fn a_lost_connection_costs_at_most_one_case_wherever_it_falls() {
    // The first falls in a proof of the instrument.
    for (answers, lost) in [("3", 0), ("20", 1)] {
        let bench = Bench::new().references(0..30).with("ANSWERS", answers);
        script(&bench, UNSTEADY);
        let ran = bench.run("run refs.json --jobs 1 --no-rerun --json out.json --launcher ./via");
        assert!(!ran.exits(lost).stdout.contains("the driver crashed"));
        assert_eq!(unusual(&bench).len(), lost as usize);
        assert_eq!(bench.statuses("out.json").len(), 30);
    }
}

#[test]
fn a_launcher_that_does_not_work_is_exit_3_with_what_it_printed() {
    let bench = Bench::new().references(0..30).with("ANSWERS", "20");
    script(&bench, "echo 'Permission denied' >&2; exit 255");
    let run = |options: &str| bench.run(&format!("run refs.json --jobs 1 {options}"));
    run("--launcher ./via")
        .exits(3)
        .says("Permission denied")
        .says("status 255");
    run("--launcher ./absent")
        .exits(3)
        .says("cannot start ./absent");
    run("--launcher env --worker-binary /absent")
        .exits(3)
        .says("/absent");
    run("--launcher ''").refuses(&["expected a command"]);
    run("--launcher \"ssh 'board\"").refuses(&["a quote is not closed"]);
    run(&format!("--worker-binary {BINARY}")).refuses(&["--launcher"]);

    script(&bench, &UNSTEADY.replace("2 | 3", "*"));
    run("--launcher ./via --timeout 2 --json out.json")
        .exits(3)
        .says("no route to the board");
    assert_eq!(unusual(&bench).len(), 1);
}

#[test]
fn another_version_on_the_far_side_is_refused() {
    let bench = Bench::new();
    script(&bench, "echo '@stencilcheck-worker 0.0.9+1'; cat");
    bench
        .run("run op.keep --launcher env --worker-binary ./via")
        .exits(3)
        .says("versions differ: the worker is stencilcheck 0.0.9+1, and this is ");
}
