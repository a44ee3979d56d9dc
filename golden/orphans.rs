//! insta notices a changed or a missing snapshot, but not one whose case has gone.

use stencilcheck_cases::FILES;

#[test]
fn every_snapshot_has_a_case() {
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/snapshots");
    let orphans: Vec<String> = std::fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().file_name().into_string().unwrap())
        .filter(|name| {
            let case = name.trim_end_matches(".new").trim_end_matches(".snap");
            FILES.iter().all(|file| file.name != case)
        })
        .collect();
    assert!(orphans.is_empty(), "delete these: {orphans:?}");
}
