//! What a driver may have or lack, and the versions and extensions that bring it.

use super::{Api, Implementation, Version, webgl};

/// How one family of APIs comes to have a feature.
pub(super) struct Route {
    pub since: Option<Version>,
    pub extensions: &'static [&'static str],
}

macro_rules! features {
    ($($name:ident $what:literal: gl $gl:expr, $gl_ext:expr; es $es:expr, $es_ext:expr;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Feature { $($name),* }

        impl Feature {
            pub const ALL: &[Feature] = &[$(Feature::$name),*];

            pub fn what(self) -> &'static str {
                match self { $(Feature::$name => $what),* }
            }

            fn route(self, api: Api) -> Route {
                if api.is_web() {
                    return webgl::route(self);
                }
                match (self, api.is_es()) {
                    $((Feature::$name, false) => Route { since: $gl, extensions: &$gl_ext },
                    (Feature::$name, true) => Route { since: $es, extensions: &$es_ext },)*
                }
            }
        }
    };
}

features! {
    Desktop "desktop GL": gl Some((1, 0)), []; es None, [];
    Compatibility "the compatibility profile": gl Some((1, 0)), []; es None, [];
    Framebuffers "framebuffer objects": gl Some((3, 0)), ["ARB_framebuffer_object"]; es Some((2, 0)), [];
    Shaders "shaders": gl Some((2, 0)), []; es Some((2, 0)), [];
    WrappingOps "INCR_WRAP and DECR_WRAP": gl Some((1, 4)), ["EXT_stencil_wrap"]; es Some((2, 0)), [];
    SeparateStencil "separate front and back state": gl Some((2, 0)), []; es Some((2, 0)), [];
    WindowPos "glWindowPos": gl Some((1, 4)), []; es None, [];
    SampleCoverage "sample coverage": gl Some((1, 3)), []; es Some((2, 0)), [];
    Version3 "a version 3 context": gl Some((3, 0)), []; es Some((3, 0)), [];
    FullFramebuffers "version 3 framebuffers": gl Some((3, 0)), ["ARB_framebuffer_object"]; es Some((3, 0)), [];
    DepthStencilPoint "DEPTH_STENCIL_ATTACHMENT": gl Some((3, 0)), ["ARB_framebuffer_object"]; es Some((3, 0)), [];
    PackedTransfers "DEPTH_STENCIL data": gl Some((3, 0)), ["ARB_framebuffer_object", "EXT_packed_depth_stencil"]; es Some((3, 0)), [];
    FloatDepth "floating-point depth": gl Some((3, 0)), ["ARB_depth_buffer_float"]; es Some((3, 0)), [];
    PackRows "PACK_ROW_LENGTH and skips": gl Some((1, 0)), []; es Some((3, 0)), ["NV_pack_subimage"];
    UnpackRows "UNPACK_ROW_LENGTH and skips": gl Some((1, 0)), []; es Some((3, 0)), ["EXT_unpack_subimage"];
    Instancing "instanced draws": gl Some((3, 1)), []; es Some((3, 0)), [];
    Integer64 "glGetInteger64v": gl Some((3, 2)), ["ARB_sync"]; es Some((3, 0)), [];
    PackedDepthStencil "DEPTH24_STENCIL8": gl Some((3, 0)), ["ARB_framebuffer_object"]; es Some((3, 0)), ["OES_packed_depth_stencil"];
    Depth24 "DEPTH_COMPONENT24": gl Some((1, 0)), []; es Some((3, 0)), ["OES_depth24"];
    Depth32 "DEPTH_COMPONENT32": gl Some((1, 0)), []; es None, ["OES_depth32"];
    Stencil1 "STENCIL_INDEX1": gl Some((1, 0)), []; es None, ["OES_stencil1"];
    Stencil4 "STENCIL_INDEX4": gl Some((1, 0)), []; es None, ["OES_stencil4"];
    StencilTexture "STENCIL_INDEX8 textures": gl Some((4, 4)), ["ARB_texture_stencil8"]; es Some((3, 2)), ["OES_texture_stencil8"];
    StencilTexturing "stencil texturing": gl Some((4, 3)), ["ARB_stencil_texturing"]; es Some((3, 1)), [];
    MultisampleTexture "multisample textures and sample masks": gl Some((3, 2)), ["ARB_texture_multisample"]; es Some((3, 1)), [];
    Layered "layered attachments": gl Some((3, 2)), []; es Some((3, 2)), [];
    ReadStencil "glReadPixels of STENCIL_INDEX": gl Some((1, 0)), []; es None, ["NV_read_stencil"];
    ReadDepthStencil "glReadPixels of DEPTH_STENCIL": gl Some((3, 0)), ["ARB_framebuffer_object", "EXT_packed_depth_stencil"]; es None, ["NV_read_depth_stencil"];
    ClearTexture "glClearTexImage": gl Some((4, 4)), ["ARB_clear_texture"]; es None, ["EXT_clear_texture"];
    CopyImage "glCopyImageSubData": gl Some((4, 3)), ["ARB_copy_image"]; es Some((3, 2)), ["EXT_copy_image", "OES_copy_image"];
    Invalidate "glInvalidateFramebuffer": gl Some((4, 3)), ["ARB_invalidate_subdata"]; es Some((3, 0)), [];
    DiscardFramebuffer "glDiscardFramebufferEXT": gl None, []; es None, ["EXT_discard_framebuffer"];
    ClipControl "glClipControl": gl Some((4, 5)), ["ARB_clip_control"]; es None, ["EXT_clip_control"];
    FragDepth "gl_FragDepth": gl Some((2, 0)), []; es Some((3, 0)), [];
    EarlyTests "early fragment tests": gl Some((4, 2)), []; es Some((3, 1)), [];
    // GLSL ES 3.10 §4.4.1 makes it a compile error.
    EarlyFragDepth "gl_FragDepth with early tests": gl Some((4, 2)), []; es None, [];
    StencilExport "shader stencil export": gl None, ["ARB_shader_stencil_export"]; es None, [];
    FloatSpellings "glClearDepthf and glDepthRangef": gl Some((4, 1)), ["ARB_ES2_compatibility"]; es Some((2, 0)), [];
    DepthClamp "DEPTH_CLAMP": gl Some((3, 2)), ["ARB_depth_clamp"]; es None, ["EXT_depth_clamp"];
    SampleVariables "gl_SampleMask and gl_SampleID": gl Some((4, 0)), []; es Some((3, 2)), ["OES_sample_variables"];
    SampleShading "sample shading": gl Some((4, 0)), []; es Some((3, 2)), ["OES_sample_shading"];
    // ES 3.1 need not have images in fragment shaders.
    SideEffects "image stores in fragment shaders": gl Some((4, 2)), []; es Some((3, 2)), [];
    ImmutableStorage "glTexStorage": gl Some((4, 2)), ["ARB_texture_storage"]; es Some((3, 0)), [];
    ImmutableSamples "glTexStorage2DMultisample": gl Some((4, 3)), ["ARB_texture_storage_multisample"]; es Some((3, 1)), [];
    TextureView "texture views": gl Some((4, 3)), ["ARB_texture_view"]; es None, ["OES_texture_view", "EXT_texture_view"];
    Samplers "sampler objects": gl Some((3, 3)), ["ARB_sampler_objects"]; es Some((3, 0)), [];
    Swizzle "texture swizzles": gl Some((3, 3)), ["ARB_texture_swizzle"]; es Some((3, 0)), [];
    Border "integer texture borders": gl Some((3, 0)), []; es Some((3, 2)), ["OES_texture_border_clamp", "EXT_texture_border_clamp"];
    Gather "textureGather": gl Some((4, 0)), []; es Some((3, 1)), [];
    SampleFetch "texelFetch of a sample": gl Some((3, 2)), []; es Some((3, 1)), [];
    LevelQueries "TEXTURE_STENCIL_SIZE": gl Some((3, 0)), []; es Some((3, 1)), [];
    DirectAccess "direct state access": gl Some((4, 5)), ["ARB_direct_state_access"]; es None, [];
    GetSubImage "glGetTextureSubImage": gl Some((4, 5)), ["ARB_get_texture_sub_image"]; es None, [];
    SeparateStencilAti "ATI's separate stencil calls": gl None, ["ATI_separate_stencil"]; es None, [];
    CountingQuery "SAMPLES_PASSED": gl Some((1, 5)), []; es None, [];
    AnySamplesQuery "ANY_SAMPLES_PASSED": gl Some((3, 3)), ["ARB_occlusion_query2"]; es Some((3, 0)), [];
    ConservativeQuery "ANY_SAMPLES_PASSED_CONSERVATIVE": gl Some((4, 3)), ["ARB_ES3_compatibility"]; es Some((3, 0)), [];
    ConditionalRender "conditional rendering": gl Some((3, 0)), []; es None, [];
    ConditionalBlit "conditional blits": gl Some((4, 4)), []; es None, [];
    DepthBounds "the depth bounds test": gl None, ["EXT_depth_bounds_test"]; es None, [];
    Contexts "contexts of the case's own": gl Some((1, 0)), []; es Some((2, 0)), [];
    Fences "fences": gl Some((3, 2)), ["ARB_sync"]; es Some((3, 0)), [];
    EglImage "EGL images": gl None, ["OES_EGL_image"]; es None, ["OES_EGL_image"];
    ImplicitSamples "multisampled rendering to a texture": gl None, []; es None, ["EXT_multisampled_render_to_texture"];
    ImplicitDepthStencil "multisampled rendering to a stencil texture": gl None, []; es None, ["EXT_multisampled_render_to_texture2"];
    StencilFetch "gl_LastFragStencilARM": gl None, []; es None, ["ARM_shader_framebuffer_fetch_depth_stencil"];
    Native "GL or ES": gl Some((1, 0)), []; es Some((2, 0)), [];
    MultisampleArray "multisample array textures": gl Some((3, 2)), ["ARB_texture_multisample"]; es Some((3, 2)), ["OES_texture_storage_multisample_2d_array"];
    CubeMapArray "cube map arrays": gl Some((4, 0)), []; es Some((3, 2)), ["OES_texture_cube_map_array", "EXT_texture_cube_map_array"];
    RectangleTexture "rectangle textures": gl Some((3, 1)), []; es None, [];
    UnsizedTexture "DEPTH_STENCIL as a texture's format": gl Some((1, 0)), []; es None, ["OES_depth_texture"];
    MirrorOnce "MIRROR_CLAMP_TO_EDGE": gl Some((4, 4)), ["ARB_texture_mirror_clamp_to_edge"]; es None, ["EXT_texture_mirror_clamp_to_edge"];
    Anisotropy "anisotropic filtering": gl Some((4, 6)), ["EXT_texture_filter_anisotropic"]; es None, ["EXT_texture_filter_anisotropic"];
    SrgbDecode "TEXTURE_SRGB_DECODE_EXT": gl None, ["EXT_texture_sRGB_decode"]; es None, ["EXT_texture_sRGB_decode"];
    QueryLevels "textureQueryLevels": gl Some((4, 3)), []; es None, [];
    QuerySamples "textureSamples": gl Some((4, 5)), []; es None, [];
    ImmutableLevels "TEXTURE_IMMUTABLE_LEVELS": gl Some((4, 3)), ["ARB_texture_view"]; es Some((3, 0)), [];
    SampleCountQueries "glGetInternalformativ": gl Some((4, 2)), ["ARB_internalformat_query"]; es Some((3, 0)), [];
    FormatQueries "every query of glGetInternalformativ": gl Some((4, 3)), ["ARB_internalformat_query2"]; es None, [];
    DirectAccessExt "EXT's direct state access": gl None, ["EXT_direct_state_access"]; es None, [];
    IndirectDraw "indirect draws": gl Some((4, 0)), ["ARB_draw_indirect"]; es Some((3, 1)), [];
    MultiDraw "glMultiDrawArrays": gl Some((1, 4)), []; es None, [];
    MultiIndirectDraw "indirect multi-draws": gl Some((4, 3)), ["ARB_multi_draw_indirect"]; es None, [];
    ClipDistance "clip distances": gl Some((3, 0)), []; es None, [];
    StencilToColor "copies of depth and stencil to colour": gl None, ["NV_copy_depth_to_color"]; es None, [];
    TwoSide "two-sided stencil": gl None, ["EXT_stencil_two_side"]; es None, [];
}

impl Feature {
    pub(crate) fn all_extensions(api: Api) -> impl Iterator<Item = &'static str> {
        Feature::ALL
            .iter()
            .flat_map(move |feature| feature.route(api).extensions)
            .copied()
    }
}

impl Implementation {
    pub fn has(&self, feature: Feature) -> bool {
        use Feature::*;
        let excluded = match self.api {
            Api::Gl => matches!(
                feature,
                Compatibility
                    | TwoSide
                    | WindowPos
                    | SeparateStencilAti
                    | DirectAccessExt
                    | StencilToColor
            ),
            // These extensions build on ES 3.
            Api::Gles2 => matches!(
                feature,
                StencilTexture
                    | ClearTexture
                    | CopyImage
                    | SampleVariables
                    | SampleShading
                    | TextureView
                    | Border
                    | MultisampleArray
                    | CubeMapArray
            ),
            // The reference compiler knows them only from GLSL ES 3.10.
            Api::Gles3 => {
                matches!(feature, SampleVariables | MultisampleArray | CubeMapArray)
                    && self.version < (3, 1)
            }
            Api::GlCompat | Api::Webgl1 | Api::Webgl2 => false,
        };
        !excluded && (self.has_in_core(feature) || self.extension_for(feature).is_some())
    }

    /// `gles2` keeps to ES 2.0's calls even when the driver gave a later context.
    pub fn has_in_core(&self, feature: Feature) -> bool {
        let version = if self.api == Api::Gles2 {
            (2, 0)
        } else {
            self.version
        };
        feature
            .route(self.api)
            .since
            .is_some_and(|since| version >= since)
    }

    pub fn extension_for(&self, feature: Feature) -> Option<&'static str> {
        feature
            .route(self.api)
            .extensions
            .iter()
            .copied()
            .find(|name| self.has_extension(name))
    }

    /// The error is the reason for a skip.
    pub fn require(&self, feature: Feature) -> Result<(), String> {
        if self.has(feature) {
            return Ok(());
        }
        let route = feature.route(self.api);
        let family = if self.api.is_es() { "ES" } else { "GL" };
        let prefix = if self.api.is_web() { "" } else { "GL_" };
        let since = route.since.filter(|&since| since > (1, 0));
        let routes: Vec<String> = (since
            .map(|(major, minor)| match self.api.is_web() {
                true => format!("WebGL {}", major - 1),
                false => format!("{family} {major}.{minor}"),
            })
            .into_iter())
        .chain(
            route
                .extensions
                .iter()
                .map(|name| format!("{prefix}{name}")),
        )
        .collect();
        Err(match routes.is_empty() {
            true => format!("needs {}", feature.what()),
            false => format!("needs {} ({})", feature.what(), routes.join(" or ")),
        })
    }
}
