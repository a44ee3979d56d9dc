//! The same case among other contexts and images, or with the extensions of tiled GPUs.
//!
//! Much of what these could make is undefined, so the oracle is asked about each change. All are
//! rare, since a context of its own makes a case compile everything again.

use stencilcheck_oracle::internal::case::{
    Case, Contents, ContextFlag, Draw, Framebuffer, MAIN, Rect, Sharing, Step,
};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::{Implementation, Storage};
use stencilcheck_oracle::internal::model::{predict_strictly, validate};

use super::released::Driver;
use super::rng::Rng;

const VISITOR: &str = "visitor";
const SIBLING: &str = "sibling";
const CLEAR: Step = Step::Clear {
    mask: gl::COLOR_BUFFER_BIT | gl::DEPTH_BUFFER_BIT | gl::STENCIL_BUFFER_BIT,
};

pub fn spread(mut case: Case, rng: &Rng, driver: &Driver) -> Case {
    type Change = fn(&mut Case, &Rng);
    let changes: [(u64, Change); 7] = [
        (4, without_draw_buffer),
        (4, fetching),
        (8, implicit),
        (10, swapped),
        (3, through_an_image),
        (4, visited),
        (3, flagged),
    ];
    let nominal = Implementation::nominal(driver.api);
    for (share, change) in changes {
        let rng = Rng::of(&[rng.next()]);
        if !rng.percent(share) {
            continue;
        }
        let mut changed = case.clone();
        change(&mut changed, &rng);
        if changed != case
            && driver.can_run(&changed)
            && validate(&changed).is_ok()
            && [&nominal, driver]
                .iter()
                .all(|it| predict_strictly(&changed, it).is_ok())
        {
            case = changed;
        }
    }
    case
}

/// Puts steps at a place outside every bracket. `steps` is given those before it.
fn insert(case: &mut Case, rng: &Rng, steps: impl FnOnce(&[Step]) -> Vec<Step>) {
    let from = rng.index(case.steps.len() + 1);
    let at = (from..case.steps.len()).find(|&at| case.prefix(at).is_some());
    let at = at.unwrap_or(case.steps.len());
    let steps = steps(&case.steps[..at]);
    case.steps.splice(at..at, steps);
}

fn bind(framebuffer: &str) -> Step {
    Step::BindFramebuffer {
        target: gl::FRAMEBUFFER,
        framebuffer: framebuffer.to_owned(),
    }
}

/// Binds again what the steps have bound.
fn rebinding(before: &[Step]) -> Vec<Step> {
    let binds = |step: &&Step| {
        matches!(
            step,
            Step::BindFramebuffer { .. } | Step::BindTexture { .. } | Step::BindRenderbuffer { .. }
        )
    };
    [bind(MAIN)]
        .into_iter()
        .chain(before.iter().filter(binds).cloned())
        .collect()
}

fn without_draw_buffer(case: &mut Case, rng: &Rng) {
    for buffer in [gl::NONE, gl::COLOR_ATTACHMENT0] {
        insert(case, rng, |_| {
            vec![Step::DrawBuffers {
                n: 1,
                bufs: vec![buffer],
            }]
        });
    }
}

fn fetching(case: &mut Case, rng: &Rng) {
    for step in &mut case.steps {
        if let Step::Draw { draw } = step {
            draw.fetch = rng.percent(50);
        }
    }
}

fn implicit(case: &mut Case, rng: &Rng) {
    let main = &mut case.framebuffer;
    if main.samples > 0 {
        main.storage = rng.pick(&[Storage::Renderbuffer, Storage::Texture2d]);
        (main.implicit, main.stencil, main.depth) =
            (true, Contents::Undefined, Contents::Undefined);
        case.steps.insert(0, CLEAR);
    }
}

fn swapped(case: &mut Case, rng: &Rng) {
    if case.framebuffer.storage == Storage::Window {
        insert(case, rng, |_| {
            vec![Step::Check {}, Step::SwapBuffers {}, CLEAR]
        });
    }
}

/// Everything happens to the target of an EGL image, and is read from its source.
fn through_an_image(case: &mut Case, rng: &Rng) {
    let storages = [Storage::Renderbuffer, Storage::Texture2d];
    let source = Framebuffer {
        storage: rng.pick(&storages),
        format: case.framebuffer.format,
        ..Framebuffer::of_size(case.framebuffer.size)
    };
    let (image, main) = ("image".to_owned(), MAIN.to_owned());
    let create = Step::CreateImage {
        image: image.clone(),
        target: source.storage as u32,
        source: SIBLING.to_owned(),
        level: 0,
    };
    let target = case.framebuffer.storage as u32;
    let mut steps = vec![create, Step::Finish {}];
    steps.extend(match case.framebuffer.storage == Storage::Renderbuffer {
        true => [
            Step::BindRenderbuffer {
                target,
                renderbuffer: main,
            },
            Step::ImageTargetRenderbuffer {
                target,
                image: image.clone(),
            },
        ],
        false => [
            Step::BindTexture {
                target,
                texture: main,
            },
            Step::ImageTargetTexture {
                target: gl::TEXTURE_2D,
                image: image.clone(),
            },
        ],
    });
    steps.extend(rng.percent(50).then_some(Step::DestroyImage { image }));
    steps.extend([bind(MAIN), CLEAR]);
    if storages.contains(&case.framebuffer.storage) {
        case.framebuffers.push((SIBLING.to_owned(), source));
        case.steps.splice(..0, steps);
    }
}

/// Another context draws in between, under state of its own: to the same image if it shares it.
fn visited(case: &mut Case, rng: &Rng) {
    let sharing = rng.weighted(&[(3, Sharing::Shared), (1, Sharing::Separate)]);
    case.contexts.push((VISITOR.to_owned(), sharing));
    let [width, height] = case.framebuffer.size;
    if case.first_framebuffer(1).is_none() {
        let own = Framebuffer {
            context: VISITOR.to_owned(),
            ..Framebuffer::of_size([width, height])
        };
        case.framebuffers.push((VISITOR.to_owned(), own));
    }
    let has_fences = sharing == Sharing::Shared && rng.percent(40);
    let go_to = |context: &str| {
        let (sync, go) = (
            context.to_owned(),
            Step::MakeCurrent {
                context: context.to_owned(),
            },
        );
        match has_fences {
            true => vec![
                Step::FenceSync { sync: sync.clone() },
                go,
                Step::WaitSync { sync },
            ],
            false => vec![Step::Finish {}, go],
        }
    };
    let op = rng.pick(&[gl::INCR, gl::INVERT]);
    let work = vec![
        bind(case.first_framebuffer(1).unwrap_or(MAIN)),
        Step::Viewport {
            rect: Rect::new(-2, -2, width + 4, height + 4),
        },
        Step::Enable {
            cap: gl::STENCIL_TEST,
        },
        Step::StencilOp {
            sfail: op,
            dpfail: op,
            dppass: op,
        },
        Step::Draw {
            draw: Draw::default(),
        },
    ];
    let context = VISITOR.to_owned();
    let end = Vec::from_iter(
        (!has_fences && rng.percent(30)).then_some(Step::DestroyContext { context }),
    );
    insert(case, rng, |before| {
        [go_to(VISITOR), work, go_to(MAIN), end, rebinding(before)].concat()
    });
}

fn flagged(case: &mut Case, rng: &Rng) {
    use ContextFlag::*;
    case.context_flags = vec![rng.weighted(&[(4, NoError), (1, Debug), (1, Robust)])];
}
