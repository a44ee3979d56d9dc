//! A name that one command prints works in the others.

use crate::support::{Bench, committed};

fn names(bench: &Bench, command: &str) -> String {
    bench.run(&format!("{command} --json out.json")).exits(0);
    Vec::from_iter(bench.statuses("out.json").into_keys()).join(" ")
}

#[test]
fn an_exclusion_that_begins_with_an_api_holds_there() {
    let bench = Bench::new();
    for (options, expected) in [
        (
            "--api gl,gles3 --exclude gles3.op.keep",
            "gl.op.keep gl.op.zero gles3.op.zero",
        ),
        (
            "--api all --exclude 'gles*.op.k*' --exclude gl-compat",
            "gl.op.keep gl.op.zero gles2.op.zero gles3.op.zero",
        ),
        ("--api gles3 --exclude gles3.op.keep", "op.zero"),
        ("--api gl --exclude gles3.op.keep", "op.keep op.zero"),
        ("--api gl-compat --exclude '*compat*'", "op.keep op.zero"),
        ("--api gles3 --only gles3.op.keep", "op.keep"),
    ] {
        assert_eq!(
            names(&bench, &format!("run op.keep op.zero {options}")),
            expected
        );
        bench.run("report out.json --check").exits(0);
    }
    assert_eq!(
        bench
            .run("list op.keep op.zero --exclude gles3.op.keep")
            .output(),
        "op.zero\n"
    );
    bench
        .run("run op.keep --api gles3 --exclude gles3.op.keep")
        .refuses(&["matches no case"]);
    let state = "sweep.test.back.LESS.mask_0f";
    let sweep = format!("sweep gles3.{state} --api gl,gles3 --exclude gl.{state}");
    assert_eq!(names(&bench, &sweep), format!("gles3.{state}"));
}

#[test]
fn a_pattern_that_matches_nothing_is_reported() {
    let bench = Bench::new();
    let note = "--exclude `op.kep` matches no selected case; near names: op.keep";
    for command in ["run", "list", "expect"] {
        bench
            .run(&format!("{command} op.keep --exclude op.kep"))
            .exits(0)
            .says(note);
    }
    bench
        .run("run op.keep --exclude op.kep --json out.json")
        .exits(0);
    assert_eq!(bench.json("out.json")["notes"][0], note);
    bench
        .run("sweep --list --exclude tset")
        .exits(0)
        .says("--exclude `tset` matches no");
    bench
        .run("list op --rule op.incr --rule op.inrc")
        .exits(0)
        .says("--rule `op.inrc` matches no");
    for name in [
        "gles4.op.keep",
        "gles3.op.kep",
        "sweep.tset",
        "fuzz.1",
        "fuzz.1.02",
    ] {
        bench.run(&format!("list {name}")).refuses(&["matches no"]);
    }
}

#[test]
fn the_name_of_any_failure_works_in_every_command() {
    let bench = Bench::faulty("wrapping_ops_saturate");
    for command in [
        "run op.incr_wrap",
        "sweep 'sweep.update.back.*.INCR_WRAP.mask_ff' --no-rerun",
        "fuzz --cases 100 --no-rerun --shrink-time 1e-9",
        "fuzz --generator 2 --cases 100 --no-rerun --shrink-time 1e-9",
    ] {
        bench
            .run(&format!(
                "{command} --api gles2,gles3 --jobs 1 --json all.json"
            ))
            .exits(1);
        let results = bench.results("all.json");
        let failed = results.iter().rfind(|one| one["status"] == "fail").unwrap();
        let name = failed["name"].as_str().unwrap();
        let bare = name.strip_prefix("gles3.").unwrap();

        bench.write("list.txt", name);
        for selection in [name, "--caselist list.txt", &format!("{bare} --api gles3")] {
            bench
                .run(&format!("run {selection} --no-rerun --json one.json"))
                .exits(1);
            let again = &bench.results("one.json")[0];
            assert_eq!(
                [&again["name"], &again["api"], &again["status"]],
                [bare, "gles3", "fail"]
            );
        }
        assert_eq!(
            bench.run(&format!("list {name}")).output(),
            format!("{bare}\n")
        );
        assert_eq!(
            bench.run(&format!("expect {name} --json")).output(),
            bench
                .run(&format!("expect {bare} --api gles3 --json"))
                .output()
        );
        bench
            .run(&format!("explain {name} --pixel 0,0"))
            .exits(0)
            .says(bare);
        bench
            .run(&format!("export {name} --out -"))
            .exits(0)
            .says(&format!("{bare} on gles3"));
        bench
            .run(&format!("shrink {name} --out small.json --time 1"))
            .exits(0)
            .says("--api gles3");
        for case in [name, &format!("{bare} --api gles3")] {
            bench
                .run(&format!("deqp --deqp-case {case}"))
                .exits(1)
                .says("  Fail (");
        }
        bench.write("known.csv", format!("{name},Fail"));
        let ran = bench
            .run(&format!("run {name} --baseline known.csv"))
            .exits(0);
        assert!(!ran.stdout.contains("names no case"));
    }
}

#[test]
fn under_deqp_each_name_runs_on_its_own_api() {
    let case = "clear_buffer.absent.DEPTH24_STENCIL8.depth";
    let ran = Bench::new().run(&format!(
        "deqp --api gl --deqp-case {case},gles2.{case},gles3.{case}"
    ));
    let words = ran
        .stdout
        .lines()
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    assert_eq!(Vec::from_iter(words), ["Pass", "NotSupported", "Pass"]);
}

#[test]
fn the_names_of_a_users_own_cases_pick_among_them() {
    let bench = Bench::new().references([1, 2, 3]);
    bench.write("list.txt", "refs.1\ngles3.refs.3\nop.keep\n");
    assert_eq!(
        names(&bench, "run refs.json --caselist list.txt"),
        "op.keep refs.1 refs.3"
    );
    // A folder may be called as an API is.
    bench.write("mine/gles3/a.json", bench.read("refs.json"));
    assert_eq!(
        names(&bench, "run mine --api gl --exclude gles3.a.2"),
        "gles3.a.1 gles3.a.3"
    );
}

#[test]
fn a_quick_run_is_a_small_fixed_subset_with_every_rule() {
    let bench = Bench::new();
    let lines = |line: &str| bench.run(line).output().lines().count();
    assert_eq!(lines("list --rules --quick"), lines("list --rules"));
    assert!(3 * lines("list --quick") <= lines("list"));

    let listed = committed("cases/quick.txt");
    let listed = listed.lines().filter(|line| !line.starts_with('#'));
    assert_eq!(listed.count(), lines("list --quick"), "each line is a case");

    // Of a user's file it keeps two variants, and what it leaves out is no lost pass.
    bench.write("mine.json", committed("cases/mask/pattern.json"));
    bench.run("run mine.json --json whole.json").exits(0);
    bench
        .run("run mine.json --quick --against whole.json")
        .exits(0)
        .says("2 cases: 2 pass");
}

#[test]
fn a_full_run_starts_with_the_quick_cases_and_tells_of_its_first_failure_at_once() {
    let bench = Bench::faulty("fail_ops_swapped");
    bench
        .run("run --api gles3 --jobs 1 --max-failures 3 --no-rerun --json out.json")
        .exits(1)
        .says("first unexpected result");
    let quick = committed("cases/quick.txt");
    for name in bench.statuses("out.json").keys() {
        assert!(quick.lines().any(|line| line == name), "{name}");
    }
}
