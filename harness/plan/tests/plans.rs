use stencilcheck_oracle::CaseFile;
use stencilcheck_oracle::internal::case::Step;
use stencilcheck_oracle::internal::file::expanded_case;
use stencilcheck_oracle::internal::model::predict;
use stencilcheck_plan::{Call, Paths, Plan, Routes, plan};

#[test]
fn a_plan_survives_being_sent_as_json() {
    let mut sent = 0;
    for file in stencilcheck_cases::FILES {
        let case = expanded_case(&CaseFile::parse(file.path, file.json).unwrap(), 0).unwrap();
        if case.framebuffer.size.iter().any(|&side| side > 64) {
            continue;
        }
        let driver = case.nominal_implementation();
        let paths = |kind| {
            (
                kind,
                Paths::candidates(kind, &driver, (case.load, case.readback))[0],
            )
        };
        let routes = Routes {
            paths: case.image_kinds().into_iter().map(paths).collect(),
            ..Routes::default()
        };
        let written = plan(&case, &predict(&case, &driver).unwrap(), &driver, &routes).unwrap();
        let read: Plan = serde_json::from_str(&serde_json::to_string(&written).unwrap()).unwrap();
        assert!(read == written, "{}", file.name);
        sent += 1;
    }
    assert!(sent > 200);
}

#[test]
fn every_step_that_returns_nothing_has_a_row_in_the_table_of_calls() {
    let returns = |name: &str| {
        [
            "glGet",
            "glIs",
            "glCheck",
            "glReadPixels",
            "glFenceSync",
            "glWaitSync",
            "glEGL",
        ]
        .iter()
        .any(|start| name.starts_with(start))
    };
    let is_call = |name: &&&str| name.starts_with("gl") && !returns(name);
    for name in Step::NAMES.iter().filter(is_call) {
        assert!(Call::FUNCTIONS.contains(name), "add {name} to data/call.rs");
    }
}
