//! The harness resets state between cases, which would hide a wrong initial value from all but
//! those with `fresh_context`. Here each piece is made wrong, and one of those has to notice.

use stencilcheck_cases::FILES;
use stencilcheck_oracle::CaseFile;
use stencilcheck_oracle::internal::case::enumerants::{
    Capability, StateName, StoreName, TransferName,
};
use stencilcheck_oracle::internal::case::{Case, Step};
use stencilcheck_oracle::internal::file::expanded_case;
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::model::predict;
use stencilcheck_oracle::internal::observation::Observation;

/// Calls that leave one piece of state wrong.
const SHOWN_BY_BEHAVIOUR: &str = r#"
    {"glStencilFuncSeparate": ["FRONT", "NEVER", 0, -1]}
    {"glStencilFuncSeparate": ["BACK", "NEVER", 0, -1]}
    {"glStencilFuncSeparate": ["FRONT", "ALWAYS", 1, -1]}
    {"glStencilFuncSeparate": ["BACK", "ALWAYS", 1, -1]}
    {"glStencilOpSeparate": ["FRONT", "ZERO", "KEEP", "KEEP"]}
    {"glStencilOpSeparate": ["FRONT", "KEEP", "ZERO", "KEEP"]}
    {"glStencilOpSeparate": ["FRONT", "KEEP", "KEEP", "ZERO"]}
    {"glStencilOpSeparate": ["BACK", "ZERO", "KEEP", "KEEP"]}
    {"glStencilOpSeparate": ["BACK", "KEEP", "ZERO", "KEEP"]}
    {"glStencilOpSeparate": ["BACK", "KEEP", "KEEP", "ZERO"]}
    {"glStencilMaskSeparate": ["FRONT", 127]}
    {"glStencilMaskSeparate": ["BACK", 127]}
    {"glActiveStencilFaceEXT": "BACK"}
    {"glActiveStencilFaceEXT": "BACK"}, {"glStencilFunc": ["NEVER", 0, -1]}, {"glActiveStencilFaceEXT": "FRONT"}
    {"glActiveStencilFaceEXT": "BACK"}, {"glStencilFunc": ["ALWAYS", 1, -1]}, {"glActiveStencilFaceEXT": "FRONT"}
    {"glActiveStencilFaceEXT": "BACK"}, {"glStencilOp": ["KEEP", "ZERO", "KEEP"]}, {"glActiveStencilFaceEXT": "FRONT"}
    {"glActiveStencilFaceEXT": "BACK"}, {"glStencilMask": 127}, {"glActiveStencilFaceEXT": "FRONT"}
    {"glClearStencil": 1}
    {"glClearDepth": 0.9}
    {"glDepthFunc": "LEQUAL"}
    {"glDepthFunc": "ALWAYS"}
    {"glDepthMask": false}
    {"glDepthRange": [0.1, 1]}
    {"glDepthRange": [0, 0.9]}
    {"glClearDepthf": 0.9}
    {"glDepthRangef": [0, 0.9]}
    {"glPolygonOffset": [1, 0]}
    {"glDepthBoundsEXT": [0, 0]}
    {"glDepthBoundsEXT": [0.1, 1]}
    {"glDepthBoundsEXT": [0, 0.9]}
    {"glFrontFace": "CW"}
    {"glCullFace": "FRONT"}
    {"glCullFace": "FRONT_AND_BACK"}
    {"glColorMask": [false, true, true, true]}
    {"glColorMask": [true, true, true, false]}
    {"glPolygonMode": ["FRONT_AND_BACK", "POINT"]}
    {"glClipControl": ["UPPER_LEFT", "NEGATIVE_ONE_TO_ONE"]}
    {"glSampleMaski": [0, 7]}
    {"glSampleCoverage": [0, false]}
    {"glSampleCoverage": [1, true]}
    {"glAlphaFunc": ["NEVER", 0]}
    {"glStencilFuncSeparateATI": ["ALWAYS", "NEVER", 0, -1]}
    {"glStencilOpSeparateATI": ["BACK", "KEEP", "KEEP", "ZERO"]}
    {"glPixelMapuiv": ["PIXEL_MAP_S_TO_S", 1, [1]]}
    {"glPixelZoom": [-1, 1]}
    {"glWindowPos2i": [1, 0]}
    {"glPushAttrib": "ENABLE_BIT"}
    {"glNewList": [1, "COMPILE"]}, {"glStencilMask": 0}, {"glEndList": {}}"#;

/// These have no effect until a case sets them, or the model lays its data out to suit them.
const SHOWN_BY_QUERY: &str = r#"
    {"glStencilFuncSeparate": ["FRONT", "ALWAYS", 0, 127]}
    {"glStencilFuncSeparate": ["BACK", "ALWAYS", 0, 127]}
    {"glAlphaFunc": ["ALWAYS", 1]}
    {"glClipControl": ["LOWER_LEFT", "ZERO_TO_ONE"]}
    {"glEnable": "BLEND"}
    {"glEnable": "SAMPLE_SHADING"}
    {"glEnable": "POLYGON_OFFSET_LINE"}
    {"glEnable": "POLYGON_OFFSET_POINT"}
    {"glEnable": "POLYGON_OFFSET_FILL"}"#;

/// What these leave behind goes with the case's objects, is set before every case, or changes no result.
const LEAVE_NO_STATE: &str = "glDrawBuffers draw check expect glDisable glScissor glViewport glFlush glFinish \
    glGetIntegerv glGetInteger64v glGetBooleanv glGetFloatv glIsEnabled glBeginQuery glEndQuery \
    glBeginConditionalRender glEndConditionalRender glClear glClearBufferiv glClearBufferfv \
    glClearBufferfi glBindFramebuffer glCheckFramebufferStatus glGetFramebufferAttachmentParameteriv \
    glFramebufferRenderbuffer glBindRenderbuffer glRenderbufferStorage \
    glRenderbufferStorageMultisample glInvalidateFramebuffer glInvalidateSubFramebuffer \
    glDiscardFramebufferEXT glBlitFramebuffer glReadPixels glCopyImageSubData glBegin glEnd \
    glCallList glPopAttrib glDrawPixels glCopyPixels glMinSampleShading glBindBuffer \
    glGetRenderbufferParameteriv glDeleteFramebuffers glDeleteRenderbuffers glBindSampler \
    glSamplerParameteri glSamplerParameterIuiv glGetInternalformativ glGenerateMipmap \
    glGetSamplerParameteriv glGetMultisamplefv";

fn fresh_cases() -> Vec<Case> {
    let files = FILES
        .iter()
        .filter(|file| file.name.starts_with("state.initial"));
    let cases = files.flat_map(|built_in| {
        let file = CaseFile::parse(built_in.path, built_in.json).unwrap();
        (0..file.variants()).map(move |variant| expanded_case(&file, variant).unwrap())
    });
    cases.filter(|case| case.fresh_context).collect()
}

fn mistakes(lines: &str) -> Vec<Vec<Step>> {
    let case = |steps| format!(r#"{{"framebuffer": {{"size": [1, 1]}}, "steps": [{steps}]}}"#);
    let each = lines.trim().lines();
    each.map(|steps| Case::from_json(&case(steps)).unwrap().steps)
        .collect()
}

/// Each with whether it has to show without a query.
fn all_mistakes() -> Vec<(Vec<Step>, bool)> {
    let asked = mistakes(SHOWN_BY_QUERY);
    let enables = (Capability::NAMES.iter()).map(|&(_, cap)| vec![Step::Enable { cap }]);
    let wrong = |pname| {
        let param = 1 - gl::initial_transfer(pname);
        vec![Step::PixelTransferi { pname, param }]
    };
    let names = || TransferName::NAMES.iter().map(|&(_, pname)| pname);
    let transfers = names().filter(|&it| !gl::transfers_color(it)).map(wrong);
    let colors = names().filter(|&it| gl::transfers_color(it)).map(wrong);
    let stores =
        (StoreName::NAMES.iter()).map(|&(_, pname)| vec![Step::PixelStorei { pname, param: 8 }]);
    let shown = (mistakes(SHOWN_BY_BEHAVIOUR).into_iter().chain(transfers))
        .chain(enables.filter(|steps| !asked.contains(steps)));
    let asked = asked.iter().cloned().chain(stores).chain(colors);
    (shown
        .map(|steps| (steps, true))
        .chain(asked.map(|steps| (steps, false))))
    .collect()
}

/// Whether a driver that starts out as if after `mistake` is sure to fail the case.
fn notices(case: &Case, mistake: &[Step], by_behaviour: bool) -> bool {
    let driver = case.nominal_implementation();
    let run = |case: &Case| predict(case, &driver).ok();
    let steps = [mistake, &case.steps].concat();
    let (Some(right), Some(wrong)) = (
        run(case),
        run(&Case {
            steps,
            ..case.clone()
        }),
    ) else {
        return false;
    };
    let mut results = right.steps.iter().zip(&wrong.steps[mistake.len()..]);
    if !by_behaviour {
        return results.any(|(right, wrong)| {
            let answers = right.answer.as_ref().zip(wrong.answer.as_ref());
            answers.is_some_and(|(right, wrong)| wrong.exact().is_some_and(|it| !right.allows(it)))
        });
    }
    // Depths are compared by name, since a mistake can add one to the scale.
    let values = |observation: &Observation| -> Vec<Option<String>> {
        let planes = observation
            .checkpoints
            .iter()
            .flat_map(|checkpoint| &checkpoint.planes);
        let each =
            planes.flat_map(|plane| plane.values.iter().map(|&value| (plane.id.aspect, value)));
        each.map(|(aspect, value)| value.exact().map(|_| observation.describe(aspect, value)))
            .collect()
    };
    let mut values = values(&right).into_iter().zip(values(&wrong));
    results.any(|(right, wrong)| (&right.error, &right.pixels) != (&wrong.error, &wrong.pixels))
        || values.any(|(right, wrong)| {
            right
                .zip(wrong)
                .is_some_and(|(right, wrong)| right != wrong)
        })
}

#[test]
fn a_fresh_case_notices_each_wrong_initial_value() {
    let cases = fresh_cases();
    let mut unnoticed = all_mistakes();
    unnoticed.retain(|(steps, by_behaviour)| {
        !cases.iter().any(|case| notices(case, steps, *by_behaviour))
    });
    assert_eq!(unnoticed, []);
}

#[test]
fn every_step_that_leaves_state_is_tried_as_a_mistake() {
    let tried: Vec<Step> = all_mistakes()
        .into_iter()
        .flat_map(|(steps, _)| steps)
        .collect();
    let mut untried = Step::NAMES.to_vec();
    untried.retain(|&name| {
        !["Named", "Tex", "egl", "EGL", "Sync"]
            .iter()
            .any(|direct| name.contains(direct))
            && tried.iter().all(|step| step.name() != name)
            && LEAVE_NO_STATE.split(' ').all(|other| other != name)
    });
    assert!(untried.is_empty(), "{untried:?}");
}

#[test]
fn a_fresh_case_asks_for_each_name_before_anything_is_set() {
    let cases = fresh_cases();
    let is_passive = |step: &&Step| step.is_state_query() || matches!(step, Step::Expect { .. });
    let asked: Vec<u32> = (cases
        .iter()
        .flat_map(|case| case.steps.iter().take_while(is_passive)))
    .filter_map(Step::queried_state)
    .collect();
    let mut unasked = [StateName::NAMES, Capability::NAMES].concat();
    unasked.retain(|(_, name)| !asked.contains(name) && *name != gl::STENCIL_BITS);
    assert_eq!(unasked, []);
}
