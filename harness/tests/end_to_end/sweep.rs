//! The exhaustive run.

use crate::support::Bench;

#[test]
fn a_shard_passes_on_every_api_and_counts_its_inputs() {
    for (driver, readback) in [("softpipe", ""), ("llvmpipe", "--readback probe")] {
        Bench::on(driver)
            .run(&format!("sweep --api all --shard 7/512 {readback}"))
            .exits(0)
            .says("128 pass")
            .says(&format!("{} inputs compared", 128 << 16));
    }
}

#[test]
fn a_fault_for_one_mask_and_one_reference_is_named_and_saved_as_a_small_case() {
    let bench = Bench::faulty("value_mask_b7_reference_4d");
    bench
        .run("sweep 'sweep.test.*.mask_b6' --api gles3")
        .exits(0)
        .says("16 pass");
    bench
        .run("sweep 'sweep.test.*.mask_b7' --api gles3 --out found")
        .exits(1)
        .says("reference 77, stored");
    let saved = std::fs::read_dir(bench.path("found"))
        .unwrap()
        .next()
        .unwrap()
        .unwrap()
        .path();
    assert!(
        std::fs::read_to_string(&saved)
            .unwrap()
            .contains("\"size\": [1, 1]")
    );
    let rerun = format!("run {} --api gles3", saved.display());
    bench.run(&rerun).exits(1);
    Bench::on("softpipe").run(&rerun).exits(0);
}

#[test]
fn a_driver_that_is_wrong_everywhere_gets_a_summary() {
    let bench = Bench::faulty("fail_ops_swapped");
    let ran = bench
        .run("sweep 'update.*.sfail.*.mask_f?' --no-rerun")
        .exits(1)
        .says("256 fail")
        .says("saved 16 cases");
    assert!(ran.stdout.lines().count() < 100);
}

#[test]
fn names_can_be_listed_and_a_pattern_must_match() {
    let bench = Bench::on("none");
    assert_eq!(
        bench.run("sweep --list").exits(0).stdout.lines().count(),
        16_384
    );
    bench
        .run("sweep sweep.test.frnt")
        .exits(2)
        .says("sweep.test.front");
}

#[test]
fn a_driver_that_needs_colour_is_swept_with_it() {
    let needs_color = Bench::faulty("").with("STENCILCHECK_VARIATION", "es_2_0_needs_color");
    for bench in [needs_color, Bench::faulty("empty_shader_drops_draw")] {
        bench
            .run("sweep --api gles2 --shard 7/2048")
            .exits(0)
            .says("8 pass")
            .says("ran with a colour buffer");
    }
}
