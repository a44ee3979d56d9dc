//! Stencil is right in the buffer and wrong when read.

use super::prelude::*;
use crate::driver;

pub const FAULTS: &[Fault] = &[
    fault(
        "read_obeys_value_mask",
        "Reading stencil applies the value mask.",
        Hook::Read(|pixels, state| {
            pixels.map_stencil(|value| value & state.front.value_mask as u8)
        }),
    )
    .on(Api::Gl),
    fault(
        "packed_read_puts_stencil_on_top",
        "UNSIGNED_INT_24_8 reads return stencil in the top byte.",
        Hook::Read(|pixels, _| {
            if pixels.type_ == UNSIGNED_INT_24_8 {
                pixels.each_pixel(|bytes| bytes.rotate_left(1));
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "float_read_drops_stencil",
        "FLOAT_32_UNSIGNED_INT_24_8_REV reads return 0 for stencil.",
        Hook::Read(|pixels, _| {
            if pixels.type_ == FLOAT_32_UNSIGNED_INT_24_8_REV {
                pixels.map_stencil(|_| 0);
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "wide_read_is_normalised",
        "Stencil read as UNSIGNED_SHORT or UNSIGNED_INT is scaled to the type's range.",
        Hook::Read(|pixels, _| {
            if matches!(pixels.type_, UNSIGNED_SHORT | UNSIGNED_INT) {
                pixels.each_pixel(|bytes| bytes.fill(bytes[0]));
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "read_ignores_x_offset",
        "glReadPixels reads stencil from column 0.",
        Hook::Call(|_, call| {
            if let Call::Transfer(Transfer {
                route: Route::ReadPixels { x, .. },
                ..
            }) = call
            {
                *x = 0;
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "read_uses_draw_framebuffer",
        "glReadPixels reads the stencil of the draw framebuffer.",
        Hook::Call(|gl, call| {
            if let Some(drawn) = gl.scene.target.stencil
                && call.is_read_pixels()
                && drawn.object != Object::Surface
            {
                gl.redirect(READ_FRAMEBUFFER, call, |image| *image = drawn);
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "get_tex_image_drops_stencil",
        "glGetTexImage returns 0 for the stencil of a packed texture.",
        Hook::Read(|pixels, _| {
            if matches!(pixels.route, Route::GetTexImage { .. }) && pixels.format == DEPTH_STENCIL {
                pixels.map_stencil(|_| 0);
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "byte_read_keeps_top_bit",
        "Stencil read as BYTE keeps all 8 bits instead of 7.",
        Hook::Call(|_, call| {
            if let Call::Transfer(pixels) = call
                && matches!(pixels.route, Route::ReadPixels { .. })
                && pixels.type_ == BYTE
            {
                pixels.type_ = UNSIGNED_BYTE;
            }
        }),
    )
    .on(Api::Gl)
    .fixed_by("Mesa 2c3cb693ccb")
    .unseen(2),
    fault(
        "read_of_default_framebuffer_hangs_down",
        "On the default framebuffer, glReadPixels takes y for the top row of a stencil rectangle \
         if that fits.",
        Hook::Call(|gl, call| {
            if let Call::Transfer(pixels) = call
                && let Route::ReadPixels { y, .. } = &mut pixels.route
                && gl.scene.source.is_surface()
                && *y >= pixels.size[1] - 1
            {
                *y -= pixels.size[1] - 1;
            }
        }),
    )
    .on(Api::Gl)
    .fixed_by("Mesa 8332925c3ca")
    .unseen(2),
    fault(
        "read_wraps_at_1024",
        "glReadPixels keeps 10 bits of each coordinate of a stencil pixel.",
        Hook::Call(|gl, call| {
            if call.is_read_pixels() {
                gl.send_displaced(call, |_, x, y| (x % 1024, y % 1024));
            }
        }),
    )
    .on(Api::Gl)
    .fixed_by("Mesa e1b4fec71c1")
    .unseen(2),
    fault(
        "read_repeats_first_row",
        "glReadPixels of stencil gives the first row for every row.",
        Hook::Read(|pixels, _| {
            if pixels.format == STENCIL_INDEX && matches!(pixels.route, Route::ReadPixels { .. }) {
                let (width, mut seen) = (pixels.size[0] as usize, Vec::new());
                pixels.each_pixel(|pixel| {
                    seen.push(pixel.to_vec());
                    pixel.copy_from_slice(&seen[(seen.len() - 1) % width]);
                });
            }
        }),
    )
    .fixed_by("Mesa e48ea92510")
    .on(Api::Gl)
    .unseen(3),
    fault(
        "int_read_not_swapped",
        "PACK_SWAP_BYTES does not swap stencil that is read as INT.",
        Hook::Read(|pixels, _| {
            if pixels.type_ == INT && driver::integer(PACK_SWAP_BYTES) != 0 {
                pixels.each_pixel(<[u8]>::reverse);
            }
        }),
    )
    .fixed_by("Mesa 48c37a29fa")
    .on(Api::Gl)
    .unseen(3),
    fault(
        "drawn_float_depth_stencil_unread",
        "glReadPixels takes the stencil of DEPTH32F_STENCIL8 for undefined until something is \
         uploaded to it.",
        Hook::Call(|gl, call| {
            let Call::Transfer(pixels) = call else {
                return;
            };
            if let Route::TexImage { target, .. } | Route::TexSubImage { target, .. } = pixels.route
            {
                *gl.note(Object::Texture(bound_texture(target))) = true;
            } else if let Some(image) = gl.scene.source.stencil.filter(|_| call.is_read_pixels())
                && image.format == DEPTH32F_STENCIL8
                && !*gl.note::<bool>(image.object)
            {
                gl.send_with_source(call, &vec![JUNK as u8; image.index(0, image.height)]);
            }
        }),
    )
    .fixed_by("Mesa c939111f3f")
    .unseen(4),
    fault(
        "packed_texture_indices_are_zero",
        "glGetTexImage of STENCIL_INDEX from DEPTH24_STENCIL8 gives zeros.",
        Hook::Read(|pixels, _| {
            if let (Route::GetTexImage { target, level }, STENCIL_INDEX) =
                (pixels.route, pixels.format)
                && driver::level_parameter(target, level, TEXTURE_INTERNAL_FORMAT) as u32
                    == DEPTH24_STENCIL8
            {
                pixels.each_pixel(|pixel| pixel.fill(0));
            }
        }),
    )
    .fixed_by("Mesa ef0a156670")
    .on(Api::Gl)
    .unseen(5),
    fault(
        "absent_stencil_read_accepted",
        "glGetTexImage of STENCIL_INDEX from a texture without stencil raises no error.",
        Hook::Call(|gl, call| {
            if let Call::Transfer(pixels) = call
                && let Route::GetTexImage { target, level } = pixels.route
                && pixels.format == STENCIL_INDEX
                && !gl
                    .describe(Object::Texture(bound_texture(target)), level, 0)
                    .has_stencil()
            {
                gl.skip();
            }
        }),
    )
    .fixed_by("Mesa c1452983b4")
    .on(Api::Gl)
    .unseen(6),
];
