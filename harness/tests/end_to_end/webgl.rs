//! WebGL in Chromium. A browser is slow to start, so each test asks several things of one run.

use std::fs;
use std::io::{BufRead, BufReader};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::time::Duration;

use rustix::process::{Pid, Signal, kill_process_group};

use crate::support::{Bench, Ran};

/// Makes WebGL 2 wrong, in a way that the reference of `refs.json` chooses.
const FAULTS: &str = "<script>
const { stencilFunc } = WebGL2RenderingContext.prototype;
WebGL2RenderingContext.prototype.stencilFunc = function (func, reference, mask) {
  const is = (wanted) => func === this.ALWAYS && reference === wanted;
  if (is(71)) this.getExtension('WEBGL_lose_context').loseContext();
  if (is(72)) for (console.log('kill me'); ; );
  if (is(73)) for (console.log('hanging'); ; );
  stencilFunc.call(this, func, is(74) ? 75 : reference, mask);
};
</script>";

/// Its `./chromium` opens the page with [`FAULTS`] in force, and its `tmp` is for the profiles.
fn faulty(references: impl IntoIterator<Item = i32>) -> Bench {
    let bench = Bench::new().references(references);
    bench.write("faults.html", FAULTS);
    bench.write(
        "chromium",
        r#"#!/bin/bash
{ echo "<base href='${*: -1}'><p id=status>"; cat faults.html
  echo '<script src=runtime.js></script><script src=page.js></script>'; } >"$TMPDIR/page.html"
chromium "${@:1:$#-1}" --enable-logging=stderr "file://$TMPDIR/page.html" 2>&1 | tee -a log |
  { grep -q 'kill me' && kill -KILL 0; }
"#,
    );
    fs::set_permissions(bench.path("chromium"), fs::Permissions::from_mode(0o755)).unwrap();
    fs::create_dir(bench.path("tmp")).unwrap();
    let folder = bench.path("tmp");
    bench
        .with("TMPDIR", folder.to_str().unwrap())
        .with("DISPLAY", "")
}

/// The profiles, and the processes that name one.
fn left_behind(bench: &Bench) -> Vec<String> {
    let folder = bench.path("tmp");
    let processes = fs::read_dir("/proc").unwrap().flatten();
    let lines = processes.filter_map(|it| fs::read_to_string(it.path().join("cmdline")).ok());
    let files = fs::read_dir(&folder).unwrap().flatten();
    let own = lines.filter(|line| line.contains(folder.to_str().unwrap()));
    own.chain(files.map(|file| file.path().display().to_string()))
        .collect()
}

fn eventually(what: &str, holds: impl Fn() -> bool) {
    for _ in 0..6000 {
        if holds() {
            return;
        }
        std::thread::sleep(Duration::from_millis(20));
    }
    panic!("it never came true that {what}");
}

fn chromium(bench: &Bench) -> Command {
    let mut chromium = bench.program("chromium");
    let flags = "--headless --enable-unsafe-swiftshader --disable-quic --no-first-run --disable-sync \
        --disable-background-networking --disable-component-update --user-data-dir=profile";
    chromium.args(flags.split_whitespace());
    chromium.args(
        rustix::process::geteuid()
            .is_root()
            .then_some("--no-sandbox"),
    );
    chromium
}

#[test]
fn a_fault_fails_and_a_lost_context_or_a_killed_browser_costs_one_case() {
    let bench = faulty([1, 71, 2, 72, 3, 74]);
    let line = "run refs.json --api webgl2 --browser ./chromium -j1 --no-rerun --json all.json";
    bench
        .run(line)
        .exits(1)
        .says("SwiftShader")
        .says("expected 74, got 75");
    let statuses = Vec::from_iter(bench.statuses("all.json").into_values());
    assert_eq!(statuses, ["pass", "pass", "pass", "crash", "crash", "fail"]);
    eventually("nothing is left", || left_behind(&bench).is_empty());
}

#[test]
fn a_hung_browser_goes_with_a_run_that_is_killed() {
    let bench = faulty([73]);
    let mut command = bench.command("run refs.json --api webgl2 --browser ./chromium");
    let mut run = command.stdout(Stdio::null()).spawn().unwrap();
    let log = || fs::read_to_string(bench.path("log")).unwrap_or_default();
    eventually("the page hangs", || log().contains("hanging"));
    assert!(left_behind(&bench).len() > 2);
    run.kill().unwrap();
    run.wait().unwrap();
    eventually("nothing is left", || left_behind(&bench).is_empty());
}

#[test]
fn a_browser_that_opens_the_printed_address_takes_every_worker() {
    let bench = Bench::new();
    let line = "run webgl.window webgl.faces_differ_idly --api webgl1,webgl2 --listen 0";
    let mut command = bench.command(line);
    let mut run = command
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let mut remarks = BufReader::new(run.stderr.take().unwrap()).lines();
    let first = remarks.next().unwrap().unwrap();
    let (_, url) = first
        .split_once("open this address in a browser: ")
        .unwrap();
    assert!(url.starts_with("http://127.0.0.1:"), "{url}");
    let mut browser = chromium(&bench);
    browser
        .arg(url)
        .env("TMPDIR", bench.path(""))
        .stderr(Stdio::null());
    let mut browser = browser.process_group(0).spawn().unwrap();
    let ran = run.wait_with_output().unwrap();
    kill_process_group(Pid::from_child(&browser), Signal::KILL).unwrap();
    browser.wait().unwrap();
    let printed = String::from_utf8(ran.stdout).unwrap();
    assert!(
        ran.status.success() && printed.contains("6 pass"),
        "{printed}"
    );
}

#[test]
fn an_exported_page_passes_and_fails_with_the_browser_and_keeps_text_as_text() {
    let bench = Bench::new().references([74]);
    let mut case = bench.json("refs.json");
    case["description"] = "</script><!-- <img src=x> \u{2028} $CHECKS \"".into();
    bench.write("refs.json", case.to_string());
    let ran = bench.run("export refs.json --api webgl2 --nominal --out repro.html");
    ran.exits(0).says("open it in a browser");
    let page = bench.read("repro.html");
    assert!(page.contains("gl.stencilFunc(GL.ALWAYS, 74, 0xff);"));
    bench.write(
        "wrong.html",
        page.replacen("<script>", &format!("{FAULTS}<script>"), 1),
    );
    for (file, verdict, log) in [
        (
            "repro.html",
            "PASS",
            "&lt;/script&gt;&lt;!-- &lt;img src=x&gt;",
        ),
        ("wrong.html", "FAIL", "(0, 0): expected 74, got 75"),
    ] {
        let url = format!("file://{}", bench.path(file).display());
        let dom = Ran::of(chromium(&bench).args(["--dump-dom", &url])).exits(0);
        let dom = dom.says(&format!("<title>{verdict}</title>")).says(log);
        assert!(!dom.stdout.contains("<img"));
    }
}

#[test]
fn a_browser_that_cannot_serve_is_no_driver() {
    let bench = faulty([1]);
    let run = |options: &str| bench.run(&format!("run op.keep {options}"));
    run("--api webgl1 --browser nowhere")
        .exits(3)
        .says("--browser nowhere: no such program");
    run("--browser chromium").refuses(&["--api webgl1 or --api webgl2"]);
    run("--api webgl1 --launcher env").refuses(&["forward the port"]);
    let abandoned = "tmp/stencilcheck-web123456/keeper";
    bench.write(abandoned, "");
    let lock = fs::File::open(bench.path(abandoned)).unwrap();
    lock.set_modified(std::time::UNIX_EPOCH).unwrap();
    bench.write("chromium", "#!/bin/sh\necho out of luck >&2; exit 9");
    let ran = run("--api webgl1 --browser ./chromium").exits(3);
    ran.says("did not open the page").says("out of luck");
    assert_eq!(left_behind(&bench), [""; 0]);
    let nowhere = Bench::new().with("PATH", "");
    nowhere
        .run("run op.keep --api webgl2")
        .exits(3)
        .says("no browser is on PATH");
}
