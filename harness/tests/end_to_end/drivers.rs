//! Conforming drivers pass, however they are reached and read.

use std::collections::BTreeMap;

use crate::support::{BINARY, Bench, Ran, committed};

fn known_failures(driver: &str) -> String {
    committed(&format!("golden/baselines/{driver}.csv"))
}

/// A part of the suite with every topic in it, and none of Mesa's known failures.
fn sample(bench: &Bench, one_in: usize) {
    let known = ["llvmpipe", "softpipe"].map(known_failures).concat();
    let names = bench.run("list").exits(0).stdout;
    bench.write(
        "list.txt",
        names
            .lines()
            .filter(|name| !known.contains(name))
            .step_by(one_in)
            .collect::<Vec<_>>()
            .join("\n"),
    );
}

fn whole_suite(driver: &str) {
    let bench = Bench::on(driver);
    // A later Mesa may have mended some, so either result is allowed. `scripts/drivers check` is strict.
    let known = known_failures(driver);
    bench.write("known.csv", known.replace(",Fail", ",Flake"));
    bench
        .run(&format!(
            "run --api all --require-renderer {driver} --baseline known.csv --json out.json"
        ))
        .exits(0);
    let statuses = bench.statuses("out.json");
    for api in ["gl.", "gl-compat.", "gles2.", "gles3."] {
        let passed = statuses
            .iter()
            .filter(|(name, status)| name.starts_with(api) && *status == "pass")
            .count();
        assert!(passed > 2000, "{api} passed only {passed}");
    }
}

#[test]
fn the_suite_passes_on_llvmpipe() {
    whole_suite("llvmpipe");
}

#[test]
fn the_suite_passes_on_softpipe() {
    whole_suite("softpipe");
}

#[test]
fn the_three_readback_paths_agree_on_right_and_wrong_values() {
    let bench = Bench::faulty("wrapping_ops_saturate");
    let details = ["read-pixels", "texture", "probe"].map(|path| {
        bench
            .run(&format!("info --api gles3 --readback {path}"))
            .exits(0)
            .says(&format!(
                "DEPTH24_STENCIL8: 8 bits, loaded by upload, read by {path}"
            ));
        bench
            .run(&format!(
                "run op --shard 1/5 --api gles3 --readback {path} --no-rerun --json out.json"
            ))
            .exits(1);
        bench
            .results("out.json")
            .iter()
            .map(|result| {
                (
                    result["status"].clone(),
                    result["failure"]["differences"].clone(),
                )
            })
            .collect::<Vec<_>>()
    });
    assert!(details[0].iter().any(|(status, _)| status == "pass"));
    assert!(details[0] == details[1] && details[1] == details[2]);
}

#[test]
fn a_readback_path_that_the_api_lacks_is_refused() {
    Bench::on("softpipe")
        .run("run op.keep --api gles2 --readback texture")
        .exits(3)
        .says("stencil texturing");
}

#[test]
fn a_broken_load_path_fails_its_own_case_and_is_not_used_for_others() {
    let bench = Bench::faulty("float_upload_takes_wrong_byte");
    bench.write("float.json", r#"{"framebuffer": {"size": [4, 4], "format": "DEPTH32F_STENCIL8", "stencil": "ramp"}, "steps": []}"#);
    bench
        .run("run float.json --api gles3")
        .exits(0)
        .says("`draws` and `read-pixels` were used");
    bench
        .run("run instrument.load --api gles3 --no-rerun")
        .exits(1)
        .says("FAIL instrument.load");
}

#[test]
fn old_versions_skip_what_they_lack_and_pass_the_rest() {
    let bench = Bench::on("softpipe")
        .with("MESA_GL_VERSION_OVERRIDE", "1.3")
        .with("MESA_EXTENSION_OVERRIDE", "-GL_EXT_stencil_wrap");
    bench
        .run("run op.incr_saturates --api gl-compat")
        .exits(0)
        .says("1.3 Mesa")
        .says("1 pass");
    bench
        .run("run op.incr_wrap --api gl-compat")
        .exits(3)
        .says("needs INCR_WRAP and DECR_WRAP (GL 1.4 or GL_EXT_stencil_wrap)");
    bench.write(
        "separate.json",
        r#"{"framebuffer": {"size": [1, 1]}, "steps": [{"glStencilMaskSeparate": ["BACK", 1]}]}"#,
    );
    bench
        .run("run separate.json --api gl-compat")
        .exits(3)
        .says("(GL 2.0)");
    for version in ["1.3", "2.1"] {
        let bench = Bench::on("softpipe").with("MESA_GL_VERSION_OVERRIDE", version);
        sample(&bench, 5);
        // Without shaders every draw is immediate, and Mesa lets glCopyImageSubData overtake those.
        bench
            .run("run --caselist list.txt --exclude *copy* --api gl-compat")
            .exits(0);
    }
}

#[test]
fn glx_works_under_xvfb() {
    let bench = Bench::on("llvmpipe");
    sample(&bench, 40);
    let under_xvfb = |line: &str| {
        Ran::of(
            bench
                .program("xvfb-run")
                .args(["--auto-servernum", BINARY])
                .args(line.split(' ')),
        )
    };
    under_xvfb("info --api gl --platform glx")
        .exits(0)
        .says("platform: glx");
    under_xvfb("run --caselist list.txt --api gl --api gl-compat --platform glx").exits(0);
}

#[test]
fn each_egl_platform_and_device_can_be_chosen() {
    let bench = Bench::on("softpipe");
    bench
        .run("info --api gl --platform surfaceless")
        .exits(0)
        .says("platform: surfaceless");
    bench
        .run("info --api gl --device 0")
        .exits(0)
        .says("platform: device")
        .says("--device 0: ");
    bench.run("run op.keep --device 99").exits(3).says("99");
}

/// Mesa's GBM takes any character device and renders in software, but asks the kernel for the memory
/// of a window. This answers `DRM_IOCTL_MODE_CREATE_DUMB` and `DRM_IOCTL_MODE_MAP_DUMB`.
const WINDOW_MEMORY: &str = r#"
#define _GNU_SOURCE
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>
struct dumb { unsigned height, width, bits, flags, handle, pitch; unsigned long long size; };
int ioctl(int fd, unsigned request, void *argument) {
    static int memory, count;
    struct dumb *made = argument;
    if (request == 0xC02064B2) {
        made->handle = ++count;
        made->pitch = (made->width + 63) / 64 * 256;
        made->size = made->pitch * (made->height + 64);
    } else if (request == 0xC01064B3) {
        if (!memory) ftruncate(memory = memfd_create("windows", 0), 1ll << 36);
        dup2(memory, fd);
        ((long long *)argument)[1] = (long long)*(unsigned *)argument << 22;
    } else return syscall(SYS_ioctl, fd, request, argument);
    return 0;
}"#;

#[test]
fn gbm_gives_a_context_and_a_default_framebuffer_if_it_has_memory_for_one() {
    let statuses = |bench: &Bench| {
        let options = "--api gles3 --drm-node /dev/null --json out.json";
        bench
            .run(&format!("run blit.window.to.on op.keep {options}"))
            .exits(0);
        Vec::from_iter(bench.statuses("out.json").into_values())
    };
    let bench = Bench::on("softpipe");
    bench
        .run("run op.keep --drm-node absent")
        .exits(3)
        .says("GBM on absent: cannot open it");
    assert_eq!(statuses(&bench), ["skip", "pass"]);
    bench.write("memory.c", WINDOW_MEMORY);
    bench
        .shell("cc -shared -fPIC memory.c -o memory.so")
        .exits(0);
    let bench = bench.with("LD_PRELOAD", "./memory.so");
    assert_eq!(statuses(&bench), ["pass"; 2]);
    // With no platforms to ask for, and no context without a surface.
    let bench = bench
        .with_fault("")
        .with("STENCILCHECK_VARIATION", "egl_1_4");
    assert_eq!(statuses(&bench), ["pass"; 2]);
}

#[test]
fn without_a_driver_it_says_what_it_tried_and_what_to_install() {
    let bench = Bench::on("llvmpipe")
        .with("__EGL_VENDOR_LIBRARY_FILENAMES", "/nonexistent.json")
        .with("DISPLAY", "");
    bench
        .run("run op.keep")
        .exits(3)
        .says("Tried:")
        .says("apt install libegl1");
    bench
        .run("expect op.incr_saturates --json")
        .exits(0)
        .says(r#""stencil":[[9,9,9,9],[1,2,255,255]]"#);
    bench
        .run("export op.incr_saturates --api gles2 --out repro.c")
        .exits(0)
        .says("nominal gles2");
    bench.write("empty.so", "");
    Bench::on("llvmpipe")
        .run(&format!(
            "run op.keep --egl-library {}",
            bench.path("empty.so").display()
        ))
        .exits(3);
}

#[test]
fn another_renderer_than_the_required_one_is_not_green() {
    Bench::on("softpipe")
        .run("run op.keep --require-renderer Acme")
        .exits(3)
        .says("\"softpipe\"");
}

#[test]
fn results_do_not_depend_on_jobs_order_or_sharding() {
    let bench = Bench::faulty("decr_wraps");
    sample(&bench, 9);
    let results = |options: &str| {
        bench
            .run(&format!(
                "run --caselist list.txt --api gl-compat --no-rerun --json out.json {options}"
            ))
            .exits(1);
        bench
            .results("out.json")
            .iter()
            .map(|result| {
                (
                    result["name"].to_string(),
                    format!("{} {}", result["status"], result["detail"]),
                )
            })
            .collect::<Vec<_>>()
    };
    let plain = results("--jobs 1");
    assert_eq!(results("--jobs 3 --shuffle 1"), plain);
    assert_eq!(results("--repeat 2 --shuffle 2"), plain);
    let shards = ["1/3", "2/3", "3/3"]
        .map(|shard| results(&format!("--shard {shard}")))
        .concat();
    assert_eq!(shards.len(), plain.len());
    assert_eq!(BTreeMap::from_iter(shards), BTreeMap::from_iter(plain));
}

#[test]
fn names_carry_the_api_only_when_there_are_several() {
    let bench = Bench::on("softpipe");
    bench
        .run("run op.incr_saturates --api gles2 --json out.json")
        .exits(0);
    assert_eq!(
        Vec::from_iter(bench.statuses("out.json").keys()),
        ["op.incr_saturates"]
    );
    assert_eq!(bench.json("out.json")["driver"]["renderer"], "softpipe");
    bench
        .run("run op.incr_saturates --api gles2 --api gl --json out.json")
        .exits(0);
    assert_eq!(
        Vec::from_iter(bench.statuses("out.json").keys()),
        ["gl.op.incr_saturates", "gles2.op.incr_saturates"]
    );
}
