//! What only another kind of context, a second context or a swap brings out.

use std::sync::{Mutex, PoisonError};

use super::prelude::*;
use crate::driver::{self, real};

pub const FAULTS: &[Fault] = &[
    fault(
        "no_error_reference_not_clamped",
        "A no-error context leaves out the clamp of the reference along with the checks.",
        Hook::Draw(|state, _| {
            if driver::unsigned(CONTEXT_FLAGS) & CONTEXT_FLAG_NO_ERROR_BIT != 0 {
                state.each_face(|face| face.reference &= 0xFF);
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "state_not_sent_after_switch",
        "Until it sets stencil state again, a context draws with that of the context that drew last.",
        Hook::Call(|gl, call| {
            static HARDWARE: Mutex<Option<(usize, [Face; 2])>> = Mutex::new(None);
            let is_dirty = gl.note::<bool>(None);
            *is_dirty |= matches!(call, Call::Set(_));
            if call.is_draw() {
                let (is_dirty, context) = (std::mem::take(is_dirty), real::CURRENT.get());
                let mut hardware = HARDWARE.lock().unwrap_or_else(PoisonError::into_inner);
                match *hardware {
                    Some((last, faces)) if last != context && !is_dirty => {
                        [gl.state.front, gl.state.back] = faces
                    }
                    _ => *hardware = Some((context, [gl.state.front, gl.state.back])),
                }
            }
        }),
    ),
    fault(
        "switch_reloads_own_stencil",
        "A context takes an image to be as it left it, whatever another has done to it since.",
        Hook::Call(|gl, call| {
            let Some(image) = gl.scene.target.stencil else {
                return;
            };
            if let Call::Event(Event::Leave, _) = call {
                *gl.note(image.object) = gl.read_stencil(image).map(|values| (image, values));
            } else if call.is_draw()
                && let Some((left, values)) =
                    gl.note::<Option<(Image, Vec<u8>)>>(image.object).take()
                && left == image
            {
                gl.write_stencil(image, &values);
            }
        }),
    ),
    fault(
        "egl_image_stencil_not_shared",
        "A texture that takes an EGL image with stencil keeps storage of its own.",
        Hook::Call(|gl, call| {
            if let Call::Event(Event::TakeImage, _) = call {
                gl.skip();
            }
        }),
    ),
    fault(
        "swap_discards_bound_stencil",
        "A swap discards the stencil of the framebuffer that is bound, in place of the window's.",
        Hook::Call(|gl, call| {
            if let (Call::Event(Event::Swap, _), Some(image)) = (call, gl.scene.target.stencil) {
                gl.fill(image, image.bounds(), JUNK);
            }
        }),
    ),
];
