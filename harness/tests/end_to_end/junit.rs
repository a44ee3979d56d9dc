//! `--junit`, as xmllint reads it.

use std::process::Command;
use std::sync::LazyLock;

use serde_json::json;

use crate::report::results;
use crate::support::{Bench, Ran, repository};

static SCHEMA: LazyLock<String> = LazyLock::new(|| {
    let script = repository().join("scripts/fetch-junit-schema");
    let path = Ran::of(&mut Command::new(script)).exits(0).stdout;
    path.trim_end().to_owned()
});

fn xmllint(bench: &Bench, options: &[&str]) -> String {
    let mut command = bench.program("xmllint");
    Ran::of(command.arg("--nonet").args(options).arg("out.xml"))
        .exits(0)
        .stdout
}

/// Checks `out.xml` against the schema, and that each XPath's text has the given part.
#[track_caller]
fn check(bench: &Bench, expectations: &[(&str, &str)]) {
    xmllint(bench, &["--noout", "--schema", &SCHEMA]);
    for (path, part) in expectations {
        let text = xmllint(bench, &["--xpath", &format!("string({path})")]);
        assert!(
            text.contains(part),
            "{path} is {text:?}, which lacks {part:?}"
        );
    }
}

#[test]
fn a_wrong_pixel_is_a_failure() {
    let bench = Bench::faulty("wrapping_ops_saturate").wrap_case();
    bench
        .run("run wrap.json --junit out.xml --api gles3 --jobs 1")
        .exits(1);
    check(
        &bench,
        &[
            (
                "/testsuites[@tests=2][@failures=1][@errors=0]/@name",
                "stencilcheck",
            ),
            ("//testcase[failure][@time > 0]/@name", "INCR_WRAP"),
            ("//testcase[not(*)][@time > 0]/@name", "KEEP"),
            ("//failure/@message", "at (3, 0) expected 0, got 255"),
            ("//failure", "first wrong step: 4, draw("),
            ("//failure", "rerun: "),
            ("//property[@name='version']/@value", "OpenGL ES 3"),
        ],
    );
}

#[test]
fn a_crash_is_an_error_with_what_the_driver_printed() {
    let bench = Bench::faulty("crash").wrap_case();
    bench
        .run("run wrap.json --junit out.xml --api gles3 --jobs 1")
        .exits(1);
    check(
        &bench,
        &[
            ("//testsuite[@failures=0]/@errors", "2"),
            ("//error[@type='crash']/@message", "SIGSEGV"),
            ("//testcase/system-err", "crashing on purpose"),
        ],
    );
}

#[test]
fn a_hostile_driver_cannot_break_the_xml() {
    let bench = Bench::faulty("hostile_strings").wrap_case();
    bench
        .run("run wrap.json --junit out.xml --api gles3 --jobs 1")
        .exits(0);
    check(
        &bench,
        &[
            (
                "//property[@name='vendor']/@value",
                "<script>alert('vendor')</script>, \"Inc\"",
            ),
            ("//property[@name='renderer']/@value", "\\u{1b}[2J]]> %s"),
        ],
    );
}

#[test]
fn every_status_and_character_has_a_valid_form() {
    let statuses = [
        "pass",
        "warn",
        "skip",
        "expected-fail",
        "fail",
        "flake",
        "unexpected-pass",
        "crash",
        "timeout",
    ];
    let mut file = results("A", "gl", &statuses.map(|status| (status, status)));
    let text: String = ('\0'..='\u{a0}')
        .chain("\u{fffe}\u{ffff}]]>😀".chars())
        .collect();
    for result in file["results"].as_array_mut().unwrap() {
        result["detail"] = json!(text);
        result["failure"] = json!({ "stderr": text, "rerun": text, "ran_before": [text] });
    }
    file["results"][0]["name"] = json!(text);
    file["results"][0]["api"] = json!("gles2");
    file["notes"] = json!([text]);
    file["stopped"] = json!("interrupted");
    let bench = Bench::new();
    bench.write("saved.json", file.to_string());
    bench.run("report saved.json --junit out.xml").exits(0);
    check(
        &bench,
        &[
            ("/testsuites[@tests=10][@failures=3]/@errors", "3"),
            ("count(//testsuite)", "2"),
            (
                "count(//testcase[failure][@name='gl.fail' or @name='gl.flake' or @name='gl.unexpected-pass'])",
                "3",
            ),
            (
                "count(//testcase[error][@name='gl.crash' or @name='gl.timeout'])",
                "2",
            ),
            (
                "count(//testcase[skipped][@name='gl.skip' or @name='gl.expected-fail'])",
                "2",
            ),
            ("//testcase[@name='gl.warn']/system-out", "WARN gl.warn"),
            ("//error[@type='stopped']/@message", "interrupted"),
            ("//system-err", "\\u{fffe}\\u{ffff}]]>😀"),
        ],
    );
}
