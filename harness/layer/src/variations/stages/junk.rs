//! Puts junk wherever the contents of an image are undefined.

use super::aside;
use super::completeness::{ALL_BUFFERS, BUFFERS, attachments, is_compiling, only};
use super::flags::{accepted, quietly};
use super::memory::namespace;
use super::selected::DRIVER;
use crate::calls::{Image, Object, Rect, bound_texture};
use crate::driver;
use crate::driver::{list, real::surface_size};
use crate::enums::gl::*;
use crate::variations::behaviour::Attachments;

/// The image's format is tried in each role, and the wrong ones are incomplete.
fn spoil_image(image: Image) {
    let all = Attachments {
        color: Some(image),
        depth: Some(image),
        stencil: Some(image),
        ..Attachments::default()
    };
    for mask in BUFFERS {
        aside::spoil(Some(only(&all, mask)), mask, image.bounds());
    }
}

fn new_renderbuffer(forward: impl FnOnce()) {
    if accepted(forward) && DRIVER.junk_in_new_storage {
        let object = quietly(|| Object::Renderbuffer(driver::unsigned(RENDERBUFFER_BINDING)));
        spoil_image(quietly(|| {
            Image::describe(object, 0, 0, &Default::default())
        }));
    }
}

/// `target` may be one face of a cube map. Otherwise all layers are new.
fn new_texture(target: u32, levels: std::ops::Range<i32>, data: *const u8, forward: impl FnOnce()) {
    let is_empty =
        || data.is_null() && quietly(|| driver::unsigned(PIXEL_UNPACK_BUFFER_BINDING)) == 0;
    if !(accepted(forward) && DRIVER.junk_in_new_storage && is_empty()) {
        return;
    }
    let face = matches!(
        target,
        TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z
    )
    .then(|| (target - TEXTURE_CUBE_MAP_POSITIVE_X) as i32);
    let layered = face.is_none()
        && !matches!(
            target,
            TEXTURE_2D | TEXTURE_2D_MULTISAMPLE | TEXTURE_RECTANGLE
        );
    for level in levels {
        let image = quietly(|| {
            let object = Object::Texture(bound_texture(target));
            namespace(|shared| {
                Image::describe(object, level, face.unwrap_or(0), &shared.texture_targets)
            })
        });
        spoil_image(Image { layered, ..image });
    }
}

fn invalidate(binding: u32, points: &[u32], region: Option<Rect>, spreads: bool) {
    let mut mask = points.iter().fold(0, |mask, &point| {
        mask | match point {
            COLOR | COLOR_ATTACHMENT0 => COLOR_BUFFER_BIT,
            DEPTH | DEPTH_ATTACHMENT => DEPTH_BUFFER_BIT,
            STENCIL | STENCIL_ATTACHMENT => STENCIL_BUFFER_BIT,
            DEPTH_STENCIL_ATTACHMENT => DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT,
            _ => 0,
        }
    });
    let within = |bounds: Rect| region.map_or(bounds, |region| region.intersection(bounds));
    let Some(images) = attachments(binding) else {
        let [width, height] = surface_size();
        return aside::spoil(None, mask, within(Rect::new(0, 0, width, height)));
    };
    if spreads && images.depth == images.stencil && mask & !COLOR_BUFFER_BIT != 0 {
        mask |= DEPTH_BUFFER_BIT | STENCIL_BUFFER_BIT;
    }
    for (bit, part) in BUFFERS.map(|bit| (bit, only(&images, bit & mask))) {
        if let Some(image) = part.images().next() {
            aside::spoil(Some(part), bit, within(image.bounds()));
        }
    }
}

/// # Safety
/// `points` holds `count` attachments.
unsafe fn invalidating(
    binding: u32,
    count: i32,
    points: *const u32,
    region: Option<Rect>,
    spreads: bool,
    forward: impl FnOnce(),
) {
    if accepted(forward) && DRIVER.junk_after_invalidate {
        // SAFETY: the caller's promise.
        invalidate(binding, unsafe { list(count, points) }, region, spreads);
    }
}

pub fn new_surface() {
    let [width, height] = surface_size();
    aside::spoil(None, ALL_BUFFERS, Rect::new(0, 0, width, height));
}

fn render(forward: impl FnOnce()) {
    if !DRIVER.junk_outside_common_area {
        return forward();
    }
    let Some(images) = (accepted(forward) && !is_compiling())
        .then(|| attachments(DRAW_FRAMEBUFFER))
        .flatten()
    else {
        return;
    };
    let common = images
        .images()
        .map(|image| image.bounds())
        .reduce(|a, b| a.intersection(b))
        .unwrap_or_default();
    for (bit, part) in BUFFERS.map(|bit| (bit, only(&images, bit))) {
        for whole in part.images().map(|image| image.bounds()) {
            for outside in [
                Rect {
                    x: common.width,
                    ..whole
                },
                Rect {
                    y: common.height,
                    ..whole
                },
            ] {
                aside::spoil(Some(part), bit, outside.intersection(whole));
            }
        }
    }
}

const NO_DATA: *const u8 = std::ptr::null();

stage! { forward, next;
    glRenderbufferStorage(target: u32, format: u32, w: i32, h: i32) => new_renderbuffer(forward);
    glRenderbufferStorageMultisample(target: u32, n: i32, format: u32, w: i32, h: i32) => new_renderbuffer(forward);
    glTexImage2D(
        target: u32, level: i32, internal: i32, w: i32, h: i32, border: i32, format: u32, type_: u32,
        data: *const u8
    ) => new_texture(target, level..level.saturating_add(1), data, forward);
    glTexImage3D(
        target: u32, level: i32, internal: i32, w: i32, h: i32, d: i32, border: i32, format: u32,
        type_: u32, data: *const u8
    ) => new_texture(target, level..level.saturating_add(1), data, forward);
    glTexStorage2D(target: u32, levels: i32, format: u32, w: i32, h: i32)
        => new_texture(target, 0..levels, NO_DATA, forward);
    glTexStorage3D(target: u32, levels: i32, format: u32, w: i32, h: i32, d: i32)
        => new_texture(target, 0..levels, NO_DATA, forward);
    glTexImage2DMultisample(target: u32, n: i32, format: u32, w: i32, h: i32, fixed: u8)
        => new_texture(target, 0..1, NO_DATA, forward);
    glTexStorage2DMultisample(target: u32, n: i32, format: u32, w: i32, h: i32, fixed: u8)
        => new_texture(target, 0..1, NO_DATA, forward);

    glInvalidateFramebuffer(binding: u32, count: i32, points: *const u32)
        // SAFETY: the application passes `count` attachments.
        => unsafe { invalidating(binding, count, points, None, false, forward) };
    glInvalidateSubFramebuffer(binding: u32, count: i32, points: *const u32, x: i32, y: i32, w: i32, h: i32)
        // SAFETY: as above.
        => unsafe { invalidating(binding, count, points, Some(Rect::new(x, y, w, h)), false, forward) };
    glDiscardFramebuffer(binding: u32, count: i32, points: *const u32)
        // SAFETY: as above.
        => unsafe { invalidating(binding, count, points, None, true, forward) };

    glClear(mask: u32) => render(forward);
    glClearBufferiv(buffer: u32, index: i32, value: *const i32) => render(forward);
    glClearBufferfi(buffer: u32, index: i32, depth: f32, stencil: i32) => render(forward);
    glDrawArrays(mode: u32, first: i32, count: i32) => render(forward);
    glDrawElements(mode: u32, count: i32, type_: u32, at: *const u8) => render(forward);
}
