//! Stencil is unpacked wrongly into a texture.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "float_upload_takes_wrong_byte",
        "FLOAT_32_UNSIGNED_INT_24_8_REV uploads take stencil from the top byte of its word.",
        Hook::Upload(|pixels, _| {
            if pixels.type_ == FLOAT_32_UNSIGNED_INT_24_8_REV {
                pixels.each_pixel(|bytes| bytes[4] = bytes[7]);
            }
        }),
    )
    .fixed_by("ANGLE 17931e23d4"),
    fault(
        "packed_sub_upload_takes_wrong_byte",
        "UNSIGNED_INT_24_8 uploads to part of a texture take stencil from the top byte.",
        Hook::Upload(|pixels, _| {
            if let (Route::TexSubImage { offset, .. }, UNSIGNED_INT_24_8) =
                (pixels.route, pixels.type_)
                && offset != [0; 3]
            {
                pixels.each_pixel(|bytes| bytes[0] = bytes[3]);
            }
        }),
    ),
    fault(
        "upload_ignores_alignment",
        "STENCIL_INDEX uploads take rows to be aligned to 4 bytes.",
        Hook::Upload(|pixels, state| {
            if pixels.format == STENCIL_INDEX {
                state.unpack.alignment = 4;
            }
        }),
    ),
    fault(
        "upload_ignores_row_length",
        "Stencil uploads ignore UNPACK_ROW_LENGTH.",
        Hook::Upload(|_, state| state.unpack.row_length = 0),
    ),
    fault(
        "upload_ignores_y_offset",
        "glTexSubImage writes stencil images from row 0.",
        Hook::Upload(|pixels, _| {
            if let Route::TexSubImage { offset, .. } = &mut pixels.route {
                offset[1] = 0;
            }
        }),
    ),
    fault(
        "upload_ignores_layer",
        "glTexSubImage3D writes stencil images from layer 0.",
        Hook::Upload(|pixels, _| {
            if let Route::TexSubImage { offset, .. } = &mut pixels.route {
                offset[2] = 0;
            }
        }),
    ),
    fault(
        "upload_obeys_write_mask",
        "Texture uploads go through the stencil write mask, and zero the other bits.",
        Hook::Upload(|pixels, state| {
            if !matches!(pixels.route, Route::DrawPixels) {
                pixels.map_stencil(|value| value & state.front.write_mask as u8);
            }
        }),
    ),
    fault(
        "upload_ignores_level",
        "glTexSubImage writes stencil images to level 0.",
        Hook::Upload(|pixels, _| {
            if let Route::TexSubImage { level, .. } = &mut pixels.route {
                *level = 0;
            }
        }),
    )
    .fixed_by("Mesa 1e44599a43f")
    .unseen(2),
    fault(
        "packed_sub_upload_skips_stencil",
        "glTexSubImage2D of DEPTH_STENCIL pixels changes only depth.",
        Hook::Call(|gl, call| {
            if let Call::Transfer(Transfer {
                route:
                    Route::TexSubImage {
                        target: TEXTURE_2D,
                        level,
                        ..
                    },
                format: DEPTH_STENCIL,
                ..
            }) = *call
            {
                let image = gl.describe(Object::Texture(bound_texture(TEXTURE_2D)), level, 0);
                gl.keeping_stencil(image, |gl| {
                    gl.send(call);
                });
            }
        }),
    )
    .fixed_by("Citra pull request 1049, on Intel for Windows")
    .unseen(3),
];
