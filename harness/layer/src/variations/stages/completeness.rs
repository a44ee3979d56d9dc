//! Which framebuffers are complete, what renderbuffers are stored as, and what a blit may do.

use super::aside;
use super::flags::{self, accepted, quietly, unless};
use super::memory::namespace;
use super::selected::DRIVER;
use crate::calls::{Blit, Image, Object, Rect, attached, bound_framebuffer};
use crate::driver;
use crate::enums::gl::*;
use crate::variations::behaviour::Attachments;

const DEPTH_AND_STENCIL: u32 = DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT;
pub(super) const ALL_BUFFERS: u32 = COLOR_BUFFER_BIT | DEPTH_AND_STENCIL;

/// `None` for the default framebuffer.
pub(super) fn attachments(binding: u32) -> Option<Attachments> {
    quietly(|| {
        let name = Some(bound_framebuffer(binding)).filter(|&name| name != 0)?;
        let [color, depth, stencil] = namespace(|shared| {
            [COLOR_ATTACHMENT0, DEPTH_ATTACHMENT, STENCIL_ATTACHMENT]
                .map(|point| attached(binding, point, &shared.texture_targets))
        });
        let is_none = |binding, pname| {
            let bound = bound_framebuffer(binding);
            driver::glBindFramebuffer(binding, name);
            let buffer = driver::unsigned(pname);
            driver::glBindFramebuffer(binding, bound);
            buffer == NONE
        };
        let no_buffer = match color {
            Some(_) => [false; 2],
            None => [
                is_none(DRAW_FRAMEBUFFER, DRAW_BUFFER0),
                is_none(READ_FRAMEBUFFER, READ_BUFFER),
            ],
        };
        Some(Attachments {
            color,
            depth,
            stencil,
            no_buffer,
        })
    })
}

/// Why Mesa refuses a framebuffer that the varied driver has.
#[derive(Clone, Copy)]
enum Gap {
    /// With the packed format that can hold both images.
    Separate(u32),
    MixedSamples,
}

fn gap(real_status: u32, it: &Attachments) -> Option<Gap> {
    if it.images().any(|image| image.layered) {
        return None;
    }
    match real_status {
        FRAMEBUFFER_UNSUPPORTED if DRIVER.separate_depth_stencil && !it.stencil?.is_packed() => {
            match it.depth?.format {
                DEPTH_COMPONENT24 => Some(Gap::Separate(DEPTH24_STENCIL8)),
                DEPTH_COMPONENT32F => Some(Gap::Separate(DEPTH32F_STENCIL8)),
                _ => None,
            }
        }
        FRAMEBUFFER_INCOMPLETE_MULTISAMPLE if DRIVER.mixed_samples && it.color?.samples == 0 => it
            .depth
            .zip(it.stencil)
            .is_none_or(|(depth, stencil)| depth == stencil)
            .then_some(Gap::MixedSamples),
        _ => None,
    }
}

fn real_status(binding: u32) -> u32 {
    quietly(|| driver::glCheckFramebufferStatus(binding))
}

fn has_gaps() -> bool {
    DRIVER.separate_depth_stencil || DRIVER.mixed_samples
}

pub(super) fn status(binding: u32) -> u32 {
    let real = real_status(binding);
    let may_differ = has_gaps() || !DRIVER.completeness.is_empty();
    match may_differ.then(|| attachments(binding)).flatten() {
        Some(images) if real == FRAMEBUFFER_COMPLETE || gap(real, &images).is_some() => DRIVER
            .completeness
            .iter()
            .find_map(|rule| rule(&images))
            .unwrap_or(FRAMEBUFFER_COMPLETE),
        _ => real,
    }
}

/// Makes a call that uses the buffers in `mask`, on a framebuffer that Mesa may refuse. Images that
/// it does not use are detached meanwhile. If that is not enough, a copy stands in for those at fault.
pub(super) fn joined(binding: u32, mask: u32, call: impl FnOnce()) {
    let found = has_gaps()
        .then(|| real_status(binding))
        .filter(|&real| real != FRAMEBUFFER_COMPLETE);
    let Some((images, gap)) =
        found.and_then(|real| attachments(binding).and_then(|it| Some((it, gap(real, &it)?))))
    else {
        return call();
    };
    let with = |stand_in: Attachments| {
        quietly(|| aside::attach_all(binding, &stand_in));
        call();
        quietly(|| aside::attach_all(binding, &images));
    };
    let Some(like) = images.stencil.or(images.depth) else {
        return;
    };
    let (format, copied) = match gap {
        Gap::Separate(_) if mask & DEPTH_BUFFER_BIT == 0 => {
            return with(Attachments {
                depth: None,
                ..images
            });
        }
        // Copies of depth round, which would add up over the many clears that load it.
        Gap::Separate(_) if mask & STENCIL_BUFFER_BIT == 0 => {
            return with(Attachments {
                stencil: None,
                ..images
            });
        }
        Gap::MixedSamples if mask & COLOR_BUFFER_BIT == 0 => {
            return with(Attachments {
                color: None,
                ..images
            });
        }
        Gap::MixedSamples if mask == COLOR_BUFFER_BIT => return with(only(&images, mask)),
        Gap::Separate(format) => (format, DEPTH_AND_STENCIL),
        Gap::MixedSamples => (RGBA8, COLOR_BUFFER_BIT),
    };
    let area = images.images().fold(like.bounds(), |area, image| {
        area.intersection(image.bounds())
    });
    driver::with_new_renderbuffer(|name| {
        let object = Object::Renderbuffer(name);
        let copy = Some(Image {
            object,
            format,
            ..like
        });
        quietly(|| {
            crate::calls::with_renderbuffer(name, || {
                driver::glRenderbufferStorageMultisample(
                    RENDERBUFFER,
                    like.samples,
                    format,
                    area.width,
                    area.height,
                )
            })
        });
        let stand_in = match gap {
            Gap::Separate(_) => Attachments {
                depth: copy,
                stencil: copy,
                ..images
            },
            Gap::MixedSamples => Attachments {
                color: copy,
                ..images
            },
        };
        let transfer = |from: &Attachments, to: &Attachments| {
            for mask in BUFFERS.into_iter().filter(|bit| bit & copied != 0) {
                let bounds = [0, 0, area.width, area.height];
                let blit = Blit {
                    source: bounds,
                    destination: bounds,
                    mask,
                    filter: NEAREST,
                };
                aside::blit(Some(only(from, mask)), Some(only(to, mask)), blit, None);
            }
        };
        transfer(&images, &stand_in);
        with(stand_in);
        transfer(&stand_in, &images);
    });
}

pub(super) const BUFFERS: [u32; 3] = [COLOR_BUFFER_BIT, DEPTH_BUFFER_BIT, STENCIL_BUFFER_BIT];

pub(super) fn only(images: &Attachments, mask: u32) -> Attachments {
    Attachments {
        color: images.color.filter(|_| mask & COLOR_BUFFER_BIT != 0),
        depth: images.depth.filter(|_| mask & DEPTH_BUFFER_BIT != 0),
        stencil: images.stencil.filter(|_| mask & STENCIL_BUFFER_BIT != 0),
        ..*images
    }
}

/// The buffers of a clear or a pixel format.
fn buffers(kind: u32) -> u32 {
    match kind {
        DEPTH | DEPTH_COMPONENT => DEPTH_BUFFER_BIT,
        STENCIL | STENCIL_INDEX => STENCIL_BUFFER_BIT,
        DEPTH_STENCIL => DEPTH_AND_STENCIL,
        _ => COLOR_BUFFER_BIT,
    }
}

fn using(binding: u32, mask: u32, call: impl FnOnce()) {
    // Left to itself, Mesa looks at the arguments of a clear first.
    let checks = DRIVER.other_error_first || !DRIVER.completeness.is_empty();
    let incomplete =
        checks && !matches!(status(binding), FRAMEBUFFER_COMPLETE | 0) && !is_compiling();
    unless(incomplete.then_some(INVALID_FRAMEBUFFER_OPERATION), || {
        joined(binding, mask, call)
    });
}

pub(super) fn is_compiling() -> bool {
    quietly(|| driver::unsigned(LIST_MODE)) == COMPILE
}

fn draw(call: impl FnOnce()) {
    let uses_depth = has_gaps()
        && quietly(|| driver::is_enabled(DEPTH_TEST) || driver::is_enabled(DEPTH_BOUNDS_TEST_EXT));
    using(
        DRAW_FRAMEBUFFER,
        if uses_depth {
            ALL_BUFFERS
        } else {
            ALL_BUFFERS & !DEPTH_BUFFER_BIT
        },
        call,
    );
}

fn requested_format(image: Image) -> u32 {
    match image.object {
        Object::Renderbuffer(name) => namespace(|shared| shared.substituted.get(&name).copied()),
        Object::Surface | Object::Texture(_) => None,
    }
    .unwrap_or(image.format)
}

/// An error that Mesa would miss, or find second.
fn blit_error(blit: Blit) -> Option<u32> {
    let depth_format = |binding| Some(requested_format(attachments(binding)?.depth?));
    let formats_differ = || {
        let formats = depth_format(READ_FRAMEBUFFER).zip(depth_format(DRAW_FRAMEBUFFER));
        formats.is_some_and(|(from, to)| (from == DEPTH_COMPONENT16) != (to == DEPTH_COMPONENT16))
    };
    match blit.filter {
        _ if blit.mask & DEPTH_BUFFER_BIT != 0
            && !DRIVER.substitutes.is_empty()
            && formats_differ() =>
        {
            Some(INVALID_OPERATION)
        }
        _ if !DRIVER.other_error_first => None,
        LINEAR if blit.mask & DEPTH_AND_STENCIL != 0 => Some(INVALID_OPERATION),
        _ if blit.mask & !ALL_BUFFERS != 0 => Some(INVALID_VALUE),
        LINEAR | NEAREST => None,
        _ => Some(INVALID_ENUM),
    }
}

/// Tries again by desktop GL's rules, if ES's refuse the blit.
fn lenient_blit(blit: Blit, forward: impl FnOnce()) {
    flags::collect();
    forward();
    let mut error = flags::take();
    if error == INVALID_OPERATION {
        let (from, to) = (attachments(READ_FRAMEBUFFER), attachments(DRAW_FRAMEBUFFER));
        let color_format = |it: Option<Attachments>| Some(it?.color?.format);
        let area = quietly(|| {
            let [x, y, width, height] = driver::integers(SCISSOR_BOX).map(|n| n as i32);
            driver::is_enabled(SCISSOR_TEST).then_some(Rect::new(x, y, width, height))
        });
        if blit.mask & COLOR_BUFFER_BIT == 0 || color_format(from) == color_format(to) {
            error = aside::blit(from, to, blit, area);
        }
    }
    flags::raise(error);
}

fn store(format: u32, call: impl FnOnce(u32)) {
    if DRIVER.substitutes.is_empty() {
        return call(format);
    }
    let stored = DRIVER
        .substitutes
        .iter()
        .find(|it| it.0 == format)
        .map_or(format, |it| it.1);
    if accepted(|| call(stored)) {
        let name = quietly(|| driver::unsigned(RENDERBUFFER_BINDING));
        namespace(|shared| shared.substituted.insert(name, format));
    }
}

/// The depth to clear to, after the varied driver's rounding.
fn cleared_depth(depth: f32) -> f32 {
    let Some(round) = DRIVER.depth_rounding else {
        return depth;
    };
    let [bits, type_] = quietly(|| {
        let point = if bound_framebuffer(DRAW_FRAMEBUFFER) == 0 {
            DEPTH
        } else {
            DEPTH_ATTACHMENT
        };
        [
            FRAMEBUFFER_ATTACHMENT_DEPTH_SIZE,
            FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE,
        ]
        .map(|pname| driver::attachment_parameter(DRAW_FRAMEBUFFER, point, pname))
    });
    let steps = 2f64.powi(bits) - 1.0;
    match bits > 0 && type_ as u32 != FLOAT {
        true => (round(f64::from(depth) * steps) / steps) as f32,
        false => depth,
    }
}

fn clear(mask: u32, forward: impl FnOnce()) {
    if DRIVER.depth_rounding.is_none() || mask & DEPTH_BUFFER_BIT == 0 {
        return forward();
    }
    let depth = quietly(|| driver::float(DEPTH_CLEAR_VALUE));
    driver::glClearDepthf(cleared_depth(depth));
    forward();
    driver::glClearDepthf(depth);
}

stage! { forward, next;
    glBindTexture(target: u32, name: u32) => {
        if accepted(forward) {
            namespace(|shared| shared.texture_targets.insert(name, target));
        }
    };
    glCreateTextures(target: u32, count: i32, names: *mut u32) => {
        if accepted(forward) {
            // SAFETY: the driver has written `count` names.
            for &name in unsafe { driver::list(count, names) } {
                namespace(|shared| shared.texture_targets.insert(name, target));
            }
        }
    };
    glTextureView(
        name: u32, target: u32, original: u32, format: u32, level: u32, levels: u32, layer: u32, layers: u32
    ) => {
        if accepted(forward) {
            namespace(|shared| shared.texture_targets.insert(name, target));
        }
    };
    glRenderbufferStorage(target: u32, format: u32, w: i32, h: i32)
        => store(format, |format| next(target, format, w, h));
    glRenderbufferStorageMultisample(target: u32, n: i32, format: u32, w: i32, h: i32)
        => store(format, |format| next(target, n, format, w, h));
    glGetRenderbufferParameteriv(target: u32, pname: u32, out: *mut i32) => {
        if accepted(forward) && pname == RENDERBUFFER_INTERNAL_FORMAT {
            let name = quietly(|| driver::unsigned(RENDERBUFFER_BINDING));
            if let Some(format) = namespace(|shared| shared.substituted.get(&name).copied()) {
                // SAFETY: the driver has written the one value.
                unsafe { *out = format as i32 };
            }
        }
    };
    glCheckFramebufferStatus(binding: u32) -> u32 => if forward() == 0 { 0 } else { status(binding) };

    glDrawArrays(mode: u32, first: i32, count: i32) => draw(forward);
    glDrawArraysInstanced(mode: u32, first: i32, count: i32, n: i32) => draw(forward);
    glDrawElements(mode: u32, count: i32, type_: u32, at: *const u8) => draw(forward);
    glDrawElementsInstanced(mode: u32, count: i32, type_: u32, at: *const u8, n: i32) => draw(forward);
    glDrawPixels(w: i32, h: i32, format: u32, type_: u32, data: *const u8)
        => using(DRAW_FRAMEBUFFER, ALL_BUFFERS, forward);

    glClear(mask: u32) => using(DRAW_FRAMEBUFFER, mask, || clear(mask, forward));
    glClearBufferiv(buffer: u32, index: i32, value: *const i32) => using(DRAW_FRAMEBUFFER, buffers(buffer), forward);
    glClearBufferfv(buffer: u32, index: i32, value: *const f32) => using(DRAW_FRAMEBUFFER, buffers(buffer), || {
        match buffer {
            // SAFETY: the application passes one value for this buffer.
            DEPTH => next(buffer, index, &cleared_depth(unsafe { *value })),
            _ => forward(),
        }
    });
    glClearBufferfi(buffer: u32, index: i32, depth: f32, stencil: i32)
        => using(DRAW_FRAMEBUFFER, buffers(buffer), || next(buffer, index, cleared_depth(depth), stencil));

    glReadPixels(x: i32, y: i32, w: i32, h: i32, format: u32, type_: u32, data: *mut u8)
        => using(READ_FRAMEBUFFER, buffers(format), forward);
    glCopyTexSubImage2D(target: u32, level: i32, dx: i32, dy: i32, x: i32, y: i32, w: i32, h: i32)
        => using(READ_FRAMEBUFFER, ALL_BUFFERS, forward);
    glBlitFramebuffer(
        sx0: i32, sy0: i32, sx1: i32, sy1: i32, dx0: i32, dy0: i32, dx1: i32, dy1: i32, mask: u32, filter: u32
    ) => {
        let blit = Blit { source: [sx0, sy0, sx1, sy1], destination: [dx0, dy0, dx1, dy1], mask, filter };
        let call = || if DRIVER.desktop_blits { lenient_blit(blit, forward) } else { forward() };
        unless(blit_error(blit), || using(READ_FRAMEBUFFER, mask, || using(DRAW_FRAMEBUFFER, mask, call)))
    };
}
