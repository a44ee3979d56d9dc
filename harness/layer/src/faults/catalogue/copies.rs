//! Faults of `glCopyImageSubData` and `glCopyTexSubImage2D`.

use super::prelude::*;

pub const FAULTS: &[Fault] = &[
    fault(
        "copy_image_drops_stencil",
        "glCopyImageSubData copies only the depth of a packed image.",
        Hook::Call(|gl, call| {
            if let Some(image) = destination(gl, call).filter(Image::is_packed) {
                gl.keeping_stencil(image, |gl| _ = gl.send(call));
            }
        }),
    )
    .fixed_by("SwiftShader ce1449fd7"),
    fault(
        "copy_image_ignores_source_offset",
        "glCopyImageSubData reads a stencil image from its origin.",
        Hook::Call(|gl, call| {
            if let (Some(_), Call::CopyImage(copy)) = (destination(gl, call), call) {
                copy.source.offset[..2].fill(0);
            }
        }),
    ),
    fault(
        "copy_image_ignores_destination_layer",
        "glCopyImageSubData writes stencil from layer 0 on.",
        Hook::Call(|gl, call| {
            if let (Some(_), Call::CopyImage(copy)) = (destination(gl, call), call) {
                copy.destination.offset[2] = 0;
            }
        }),
    ),
    fault(
        "copy_image_ignores_source_level",
        "glCopyImageSubData reads level 0 of a stencil texture.",
        Hook::Call(|gl, call| {
            if let (Some(_), Call::CopyImage(copy)) = (destination(gl, call), call) {
                copy.source.level = 0;
            }
        }),
    ),
    fault(
        "copy_tex_drops_stencil",
        "glCopyTexSubImage2D copies only the depth of a packed image.",
        Hook::Call(|gl, call| {
            if let Call::CopyTexture(CopyTexture {
                target: TEXTURE_2D,
                level,
                ..
            }) = *call
            {
                let image = gl.describe(Object::Texture(bound_texture(TEXTURE_2D)), level, 0);
                gl.keeping_stencil(image, |gl| _ = gl.send(call));
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "copy_to_float_depth_crashes",
        "glCopyTexSubImage2D from DEPTH24_STENCIL8 to DEPTH32F_STENCIL8 crashes.",
        Hook::Call(|gl, call| {
            if let Call::CopyTexture(copy) = call
                && gl
                    .scene
                    .source
                    .stencil
                    .is_some_and(|it| it.format == DEPTH24_STENCIL8)
                && gl
                    .describe(Object::Texture(bound_texture(copy.target)), copy.level, 0)
                    .format
                    == DEPTH32F_STENCIL8
            {
                std::process::abort();
            }
        }),
    )
    .fixed_by("Mesa ed04fd44ca")
    .on(Api::Gl)
    .unseen(5),
];

/// The first image that a `glCopyImageSubData` writes, if it has stencil.
fn destination(gl: &Context, call: &Call) -> Option<Image> {
    let Call::CopyImage(CopyImage {
        destination: to, ..
    }) = call
    else {
        return None;
    };
    Some(gl.describe(to.object(), to.level, to.offset[2])).filter(Image::has_stencil)
}
