//! Stencil goes wrong by one target, spelling or command only.

use super::prelude::*;
use crate::driver;

/// `wrappers/entries.rs` replaces a function for each of these.
pub const BITMAP_UNTESTED: &str = "bitmap_skips_stencil";
pub const INDIRECT_UNTESTED: &str = "indirect_draw_skips_stencil";
pub const EXT_BLIT_DROPS_STENCIL: &str = "ext_blit_drops_stencil";
pub const CREATED_LACKS_STENCIL: &str = "created_texture_lacks_stencil";
pub const PACKED_DENIES_STENCIL: &str = "packed_format_denies_stencil";
pub const UNSIZED_LACKS_STENCIL: &str = "unsized_format_lacks_stencil";
pub const VOLUME_TAKES_STENCIL: &str = "volume_takes_stencil";
pub const BUFFER_READ_GETS_DEPTH: &str = "buffer_read_gets_depth";
pub const MIXED_UPLOAD_REFUSED: &str = "mixed_upload_refused";

/// Makes a GLSL function stand for another.
fn redefined(source: &str, function: &str, definition: &str) -> Option<String> {
    let definition = format!("#define {function}{definition}\nvoid main");
    source
        .contains(&format!("{function}("))
        .then(|| source.replace("void main", &definition))
}

pub const FAULTS: &[Fault] = &[
    fault(
        BITMAP_UNTESTED,
        "glBitmap runs without the stencil test.",
        Hook::None,
    )
    .on(Api::GlCompat),
    fault(
        INDIRECT_UNTESTED,
        "glDrawArraysIndirect runs without the stencil test.",
        Hook::None,
    ),
    fault(
        EXT_BLIT_DROPS_STENCIL,
        "glBlitFramebufferEXT leaves out the stencil bit.",
        Hook::None,
    )
    .on(Api::GlCompat),
    fault(
        CREATED_LACKS_STENCIL,
        "glTextureStorage2D gives a packed format only its depth.",
        Hook::None,
    )
    .on(Api::Gl),
    fault(
        PACKED_DENIES_STENCIL,
        "glGetInternalformativ says that a packed format has no stencil.",
        Hook::None,
    )
    .on(Api::Gl),
    fault(
        UNSIZED_LACKS_STENCIL,
        "A DEPTH_STENCIL renderbuffer gets only depth.",
        Hook::None,
    )
    .on(Api::Gl),
    fault(
        "cube_array_skips_stencil",
        "A draw to a face of a cube map array runs without the stencil test.",
        Hook::Call(|gl, call| {
            let is_cube_array = |image: Image| image.target == TEXTURE_CUBE_MAP_ARRAY;
            if matches!(call, Call::Draw(_))
                && gl.scene.target.stencil.is_some_and(is_cube_array)
                && gl.state.stencil_test
            {
                gl.send_without(STENCIL_TEST, call);
            }
        }),
    ),
    fault(
        "rows_of_1d_array_start_at_0",
        "An upload of several layers of a 1D array starts at layer 0.",
        Hook::Upload(|pixels, _| {
            if let (
                Route::TexSubImage {
                    target: TEXTURE_1D_ARRAY,
                    offset,
                    ..
                },
                2..,
            ) = (&mut pixels.route, pixels.size[1])
            {
                offset[1] = 0;
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "new_face_goes_to_first",
        "glTexImage2D with stencil data fills a cube map's first face, whichever is named.",
        Hook::Upload(|pixels, _| {
            if let Route::TexImage {
                target: target @ TEXTURE_CUBE_MAP_POSITIVE_X..=TEXTURE_CUBE_MAP_NEGATIVE_Z,
                ..
            } = &mut pixels.route
            {
                *target = TEXTURE_CUBE_MAP_POSITIVE_X;
            }
        }),
    ),
    fault(
        "upload_skips_index_offset",
        "INDEX_OFFSET does not apply to an upload into a texture.",
        Hook::Upload(|pixels, _| {
            if !matches!(pixels.route, Route::DrawPixels) && !driver::is_es() {
                let offset = driver::integer(INDEX_OFFSET) as u8;
                pixels.map_stencil(|index| index.wrapping_sub(offset));
            }
        }),
    )
    .on(Api::GlCompat),
    fault(
        "packed_read_unswapped",
        "A read of UNSIGNED_INT_24_8 ignores PACK_SWAP_BYTES.",
        Hook::Read(|pixels, _| {
            if pixels.type_ == UNSIGNED_INT_24_8
                && !driver::is_es()
                && driver::integer(PACK_SWAP_BYTES) != 0
            {
                pixels.each_pixel(<[u8]>::reverse);
            }
        }),
    )
    .on(Api::Gl),
    fault(
        "fetch_ignores_offset",
        "texelFetchOffset of stencil ignores its offset.",
        Hook::None,
    )
    .editing_shaders(|source| {
        redefined(
            source,
            "texelFetchOffset",
            "(s, at, lod, by) texelFetch(s, at, lod)",
        )
    }),
    fault(
        "gradient_ignored",
        "textureGrad of stencil reads the base level.",
        Hook::None,
    )
    .editing_shaders(|source| {
        redefined(
            source,
            "textureGrad",
            "(s, at, x, y) textureLod(s, at, 0.0)",
        )
    }),
    fault(
        "size_of_base_level",
        "textureSize of stencil tells the base level's for any level.",
        Hook::None,
    )
    .editing_shaders(|source| {
        Some(source.replace("textureSize(u_texture, 1)", "textureSize(u_texture, 0)"))
    }),
    fault(
        "clip_distance_keeps_stencil",
        "What a clip distance removes is drawn.",
        Hook::None,
    )
    .editing_shaders(|source| {
        shader::epilogue(source, "gl_ClipDistance", "gl_ClipDistance[0] = 1.0;")
    })
    .on(Api::Gl),
    fault(
        "outline_never_offset",
        "POLYGON_OFFSET_POINT is ignored while the stencil test is on.",
        Hook::Call(|gl, call| {
            if matches!(call, Call::Draw(_))
                && gl.state.stencil_test
                && !driver::is_es()
                && driver::is_enabled(POLYGON_OFFSET_POINT)
            {
                gl.send_without(POLYGON_OFFSET_POINT, call);
            }
        }),
    )
    .on(Api::Gl),
    fault(
        VOLUME_TAKES_STENCIL,
        "TEXTURE_3D takes storage with stencil, and STENCIL_INDEX pixels, without an error.",
        Hook::None,
    )
    .fixed_by("ANGLE 518e162e55")
    .unseen(4),
    fault(
        BUFFER_READ_GETS_DEPTH,
        "glReadPixels of STENCIL_INDEX from a packed image into a buffer object gets the depth.",
        Hook::None,
    )
    .fixed_by("Mesa 62a4a77875")
    .on(Api::Gl)
    .unseen(6),
    fault(
        MIXED_UPLOAD_REFUSED,
        "glTexImage2D refuses depth pixels for a packed texture, and packed pixels for one of depth.",
        Hook::None,
    )
    .fixed_by("Mesa 079bff5a99")
    .on(Api::Gl)
    .unseen(6),
];
