//! `--junit`, as xmllint reads it.

mod reports;

use std::process::Command;
use std::sync::LazyLock;

use reports::{Folder, results, stdout};
use serde_json::json;

static SCHEMA: LazyLock<String> = LazyLock::new(|| {
    let script = concat!(env!("CARGO_MANIFEST_DIR"), "/../scripts/fetch-junit-schema");
    let path = stdout(Command::new(script).output().unwrap(), 0);
    path.trim_end().to_owned()
});

fn xmllint(folder: &Folder, options: &[&str]) -> String {
    let mut command = Command::new("xmllint");
    command
        .arg("--nonet")
        .args(options)
        .arg(folder.path("out.xml"));
    stdout(
        command.output().expect("xmllint (libxml2-utils) is needed"),
        0,
    )
}

/// Checks `out.xml` against the schema, and that each XPath's text has the given part.
#[track_caller]
fn check(folder: &Folder, expectations: &[(&str, &str)]) {
    xmllint(folder, &["--noout", "--schema", &SCHEMA]);
    for (path, part) in expectations {
        let text = xmllint(folder, &["--xpath", &format!("string({path})")]);
        assert!(
            text.contains(part),
            "{path} is {text:?}, which lacks {part:?}"
        );
    }
}

#[test]
fn a_wrong_pixel_is_a_failure() {
    let folder = Folder::with_wrap_case();
    folder.run_with_fault("wrapping_ops_saturate", "run wrap.json --junit out.xml", 1);
    check(
        &folder,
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
    let folder = Folder::with_wrap_case();
    folder.run_with_fault("crash", "run wrap.json --junit out.xml", 1);
    check(
        &folder,
        &[
            ("//testsuite[@failures=0]/@errors", "2"),
            ("//error[@type='crash']/@message", "SIGSEGV"),
            ("//testcase/system-err", "crashing on purpose"),
        ],
    );
}

#[test]
fn a_hostile_driver_cannot_break_the_xml() {
    let folder = Folder::with_wrap_case();
    folder.run_with_fault("hostile_strings", "run wrap.json --junit out.xml", 0);
    check(
        &folder,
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
    let folder = Folder::new();
    folder.write("saved.json", file.to_string());
    folder.run("report saved.json --junit out.xml", 0);
    check(
        &folder,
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
