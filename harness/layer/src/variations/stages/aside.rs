//! Work on the application's images from a desktop context of the layer's own.
//!
//! That context has default state and none of ES's restrictions. Mesa lets the two APIs share objects.

use std::ptr::{null, with_exposed_provenance_mut as handle};

use super::memory::notes;
use crate::calls::{Blit, Call, Rect, attach, forward};
use crate::driver;
use crate::driver::process::quit;
use crate::driver::real;
use crate::enums::egl::*;
use crate::enums::gl::*;
use crate::variations::behaviour::Attachments;

/// `None` is the default framebuffer.
pub(super) type Target = Option<Attachments>;

pub(super) fn attach_all(binding: u32, images: &Attachments) {
    attach(binding, COLOR_ATTACHMENT0, images.color);
    attach(binding, DEPTH_ATTACHMENT, images.depth);
    attach(binding, STENCIL_ATTACHMENT, images.stencil);
}

fn bound(binding: u32, target: Target, work: impl FnOnce()) {
    driver::with_new_framebuffer(|name| {
        driver::glBindFramebuffer(binding, target.map_or(0, |_| name));
        if let Some(images) = &target {
            attach_all(binding, images);
        }
        work();
    });
}

fn scissor(area: Option<Rect>) {
    driver::glDisable(SCISSOR_TEST);
    if let Some(area) = area {
        driver::glEnable(SCISSOR_TEST);
        driver::glScissor(area.x, area.y, area.width, area.height);
    }
}

/// Returns the error of the blit, by desktop GL's rules.
pub(super) fn blit(from: Target, to: Target, blit: Blit, area: Option<Rect>) -> u32 {
    in_helper_context(|| {
        scissor(area);
        driver::glGetError();
        bound(READ_FRAMEBUFFER, from, || {
            bound(DRAW_FRAMEBUFFER, to, || forward(&mut Call::Blit(blit)))
        });
        driver::glGetError()
    })
}

/// Fills an area of the buffers in `mask` with three bands of junk.
pub(super) fn spoil(target: Target, mask: u32, area: Rect) {
    if area.is_empty() {
        return;
    }
    in_helper_context(|| {
        bound(DRAW_FRAMEBUFFER, target, || {
            for (band, stencil) in (0..).zip([0xCD, 0x32, 0xFF]) {
                let inset = Rect {
                    x: area.x + area.width * band / 3,
                    y: area.y + area.height * band / 4,
                    ..area
                };
                scissor(Some(inset.intersection(area)));
                let shade = stencil as f32 / 300.0;
                driver::glClearColor(shade, 1.0 - shade, 1.0, 0.4);
                driver::glClearDepthf(shade);
                driver::glClearStencil(stencil);
                driver::glClear(mask);
            }
        });
    });
}

/// Runs `work` in a desktop context that shares the current one's objects and surfaces.
fn in_helper_context<T>(work: impl FnOnce() -> T) -> T {
    // SAFETY: every handle is EGL's own, and the context that was current is so again afterwards.
    unsafe {
        let (display, context) = (real::eglGetCurrentDisplay(), real::eglGetCurrentContext());
        let [draw, read] = [EGL_DRAW, EGL_READ].map(|which| real::eglGetCurrentSurface(which));
        let helper = notes(|notes| {
            if notes.helper == 0 {
                let api = real::eglQueryAPI();
                real::eglBindAPI(EGL_OPENGL_API);
                // Contexts that share must agree in this.
                let flag = [
                    EGL_CONTEXT_MAJOR_VERSION,
                    2,
                    EGL_CONTEXT_OPENGL_NO_ERROR_KHR,
                    1,
                    EGL_NONE,
                ];
                let attributes = if notes.is_without_errors {
                    flag.as_ptr()
                } else {
                    null()
                };
                notes.helper =
                    real::eglCreateContext(display, handle(notes.config), context, attributes)
                        .expose_provenance();
                real::eglBindAPI(api);
            }
            notes.helper
        });
        driver::glFinish();
        if helper == 0 || real::eglMakeCurrent(display, draw, read, handle(helper)) == 0 {
            quit(format_args!(
                "this variation needs Mesa, for a desktop context that shares objects"
            ));
        }
        let result = work();
        driver::glFinish();
        real::eglMakeCurrent(display, draw, read, context);
        result
    }
}
