use stencilcheck_oracle::CaseFile;
use stencilcheck_oracle::internal::file::expanded_case;
use stencilcheck_oracle::internal::implementation::{Api, Implementation};
use stencilcheck_oracle::internal::model::predict;
use stencilcheck_plan::{Call, Op, Paths, Plan, Routes, Setup, gl, plan};
use stencilcheck_web::{Translator, Version};

/// What WebGL lacks must be a need in the oracle, so that `list` and `expect` know of the skip too.
#[test]
fn the_page_can_make_every_call_of_every_built_in_case_that_the_oracle_lets_run() {
    let mut counts = [0; 2];
    for built_in in stencilcheck_cases::FILES {
        let file = CaseFile::parse(built_in.path, built_in.json).unwrap();
        for variant in 0..file.variants() {
            let case = expanded_case(&file, variant).unwrap();
            if case.framebuffer.size.iter().any(|&side| side > 64) {
                continue;
            }
            for (api, count) in Api::WEB.into_iter().zip(&mut counts) {
                let browser = Implementation::nominal(api);
                let Ok(expected) = predict(&case, &browser) else {
                    continue;
                };
                let forced = (case.load, case.readback);
                let paths = |kind| (kind, Paths::candidates(kind, &browser, forced)[0]);
                let routes = Routes {
                    setup: Setup::candidates(&browser)[0],
                    paths: case.image_kinds().into_iter().map(paths).collect(),
                    ..Routes::default()
                };
                let Ok(plan) = plan(&case, &expected, &browser, &routes) else {
                    continue;
                };
                let readbacks = plan.checkpoints.iter().map(|(_, ops)| ops);
                let mut translator = Translator::new(Version::following(browser.version));
                for op in plan
                    .steps
                    .iter()
                    .chain(readbacks)
                    .chain([&plan.setup])
                    .flatten()
                {
                    if let Err(lack) = translator.command(op, &plan) {
                        panic!(
                            "{} on {api} {lack}: give its step a need that \
                             implementation/webgl.rs does not list, or add it to methods.rs",
                            built_in.name
                        );
                    }
                }
                *count += 1;
            }
        }
    }
    assert!(counts[0] > 1000 && counts[1] > counts[0], "{counts:?}");
}

#[test]
fn a_call_that_a_version_lacks_is_the_reason_for_a_skip() {
    let translate =
        |version, call| Translator::new(version).command(&Op::Call(call), &Plan::default());
    let query = || Call::EndQuery(gl::ANY_SAMPLES_PASSED);
    assert_eq!(
        translate(Version::Webgl2, query()).unwrap().unwrap().method,
        "endQuery"
    );
    assert!(translate(Version::Webgl1, query()).is_err());
    let lack = translate(Version::Webgl2, Call::PopAttrib()).unwrap_err();
    assert_eq!(lack, "needs glPopAttrib(), which WebGL lacks");
}
