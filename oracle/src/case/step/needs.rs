//! What a step's arguments need of a driver.

use crate::case::draw::{Draw, DrawCommand, FragmentShader};
use crate::gl;
use crate::implementation::{Feature, Format, ImageKind, Storage};

/// An entry in a row's list of needs.
pub trait Need {
    fn add_to(self, needs: &mut Vec<Feature>);
}

impl Need for Feature {
    fn add_to(self, needs: &mut Vec<Feature>) {
        needs.push(self);
    }
}

/// An argument that is an enumerant.
impl Need for &u32 {
    fn add_to(self, needs: &mut Vec<Feature>) {
        needs.extend(enumerant_feature(*self));
    }
}

impl Need for &Draw {
    fn add_to(self, needs: &mut Vec<Feature>) {
        use Feature::*;
        let uses = [
            (self.immediate || self.mode == gl::QUADS, Compatibility),
            (self.needs_shader(), Shaders),
            (self.instances.is_some(), Instancing),
            (self.frag_depth.is_some(), FragDepth),
            (self.early_tests, EarlyTests),
            (
                self.early_tests && self.frag_depth.is_some(),
                EarlyFragDepth,
            ),
            (self.stencil_export.is_some(), StencilExport),
            (self.layer.is_some(), Layered),
            // In the core profile the results are undefined (§15), and ES does not link it.
            (
                self.fragment_shader == FragmentShader::Absent,
                Compatibility,
            ),
            (self.uses_sample_variables(), SampleVariables),
            (self.side_effects, SideEffects),
            (self.fetch, StencilFetch),
            (self.clip.is_some(), ClipDistance),
            (self.command == DrawCommand::Indirect, IndirectDraw),
            (self.command == DrawCommand::Multi, MultiDraw),
            (
                self.command == DrawCommand::MultiIndirect,
                MultiIndirectDraw,
            ),
            (self.command.is_raster(), Compatibility),
            (self.command.is_raster(), WindowPos),
        ];
        needs.extend(self.lookup.iter().flat_map(|lookup| lookup.features()));
        needs.extend(
            uses.into_iter()
                .filter_map(|(is_used, feature)| is_used.then_some(feature)),
        );
    }
}

/// The format and type of a `glReadPixels`.
pub struct Reading(pub u32, pub u32);

impl Need for Reading {
    fn add_to(self, needs: &mut Vec<Feature>) {
        match self {
            Reading(gl::STENCIL_INDEX, gl::UNSIGNED_BYTE) => needs.push(Feature::ReadStencil),
            Reading(gl::DEPTH_STENCIL, gl::UNSIGNED_INT_24_8) => {
                needs.push(Feature::ReadDepthStencil)
            }
            Reading(format, _) => {
                needs.push(Feature::Desktop);
                format.add_to(needs);
            }
        }
    }
}

/// The format and type of client memory.
pub struct Packing(pub u32, pub u32);

impl Need for Packing {
    fn add_to(self, needs: &mut Vec<Feature>) {
        let Packing(format, kind) = self;
        kind.add_to(needs);
        needs.extend(
            (super::is_packed(kind) != (format == gl::DEPTH_STENCIL)).then_some(Feature::Native),
        );
    }
}

/// A query's argument, and the names for it that WebGL is judged on: the first so many of its group.
pub struct Asking(pub u32, pub &'static [(&'static str, u32)], pub usize);

impl Need for Asking {
    fn add_to(self, needs: &mut Vec<Feature>) {
        let Asking(name, group, count) = self;
        name.add_to(needs);
        needs.extend(
            group[..count]
                .iter()
                .all(|it| it.1 != name)
                .then_some(Feature::Native),
        );
    }
}

/// The target, format and parameter of a `glGetInternalformativ`.
pub struct FormatQuery(pub u32, pub Format, pub u32);

impl Need for FormatQuery {
    fn add_to(self, needs: &mut Vec<Feature>) {
        let FormatQuery(target, format, pname) = self;
        let storage = Storage::of(target);
        needs.extend(
            ImageKind {
                storage,
                format,
                samples: 0,
                is_implicit: false,
            }
            .features(),
        );
        let counts_samples = matches!(pname, gl::SAMPLES | gl::NUM_SAMPLE_COUNTS)
            && (storage == Storage::Renderbuffer || storage.is_multisample());
        needs.push(if counts_samples {
            Feature::SampleCountQueries
        } else {
            Feature::FormatQueries
        });
        needs.extend((pname == gl::CLEAR_TEXTURE).then_some(Feature::ClearTexture));
    }
}

/// What naming this capability, state, operation or target needs.
fn enumerant_feature(value: u32) -> Option<Feature> {
    use Feature::*;
    Some(match value {
        gl::INCR_WRAP | gl::DECR_WRAP => WrappingOps,
        _ if gl::is_back_state(value) => SeparateStencil,
        gl::RASTERIZER_DISCARD => Version3,
        gl::READ_FRAMEBUFFER | gl::DRAW_FRAMEBUFFER => FullFramebuffers,
        gl::DEPTH_STENCIL_ATTACHMENT => DepthStencilPoint,
        gl::DEPTH_STENCIL => PackedTransfers,
        gl::FLOAT_32_UNSIGNED_INT_24_8_REV => FloatDepth,
        gl::PACK_ROW_LENGTH..=gl::PACK_SKIP_PIXELS => PackRows,
        gl::UNPACK_ROW_LENGTH..=gl::UNPACK_SKIP_PIXELS => UnpackRows,
        gl::SAMPLE_MASK => MultisampleTexture,
        gl::SAMPLE_COVERAGE | gl::SAMPLE_ALPHA_TO_COVERAGE => SampleCoverage,
        gl::SAMPLE_COVERAGE_VALUE | gl::SAMPLE_COVERAGE_INVERT => SampleCoverage,
        gl::CLIP_ORIGIN | gl::CLIP_DEPTH_MODE => ClipControl,
        gl::ALPHA_TEST..=gl::ALPHA_TEST_REF | gl::ATTRIB_STACK_DEPTH => Compatibility,
        gl::INDEX_SHIFT | gl::INDEX_OFFSET | gl::DEPTH_SCALE | gl::DEPTH_BIAS => Compatibility,
        _ if gl::transfers_color(value) => Compatibility,
        gl::STENCIL_TEST_TWO_SIDE_EXT | gl::ACTIVE_STENCIL_FACE_EXT => TwoSide,
        gl::DEPTH_BOUNDS_TEST_EXT => DepthBounds,
        gl::DEPTH_STENCIL_TEXTURE_MODE => StencilTexturing,
        gl::TEXTURE_SWIZZLE_R..=gl::TEXTURE_SWIZZLE_A => Swizzle,
        gl::CLAMP_TO_BORDER => Border,
        gl::MIRROR_CLAMP_TO_EDGE => MirrorOnce,
        gl::TEXTURE_MAX_ANISOTROPY => Anisotropy,
        gl::TEXTURE_SRGB_DECODE_EXT => SrgbDecode,
        gl::CLAMP | gl::DEPTH_TEXTURE_MODE | gl::MAP_STENCIL | gl::PIXEL_MAP_S_TO_S_SIZE => {
            Compatibility
        }
        gl::TEXTURE_LOD_BIAS | gl::PACK_SWAP_BYTES | gl::UNPACK_SWAP_BYTES => Desktop,
        gl::POLYGON_OFFSET_LINE
        | gl::POLYGON_OFFSET_POINT
        | gl::TEXTURE_1D
        | gl::TEXTURE_1D_ARRAY => Desktop,
        gl::TEXTURE_RECTANGLE => RectangleTexture,
        gl::TEXTURE_CUBE_MAP_ARRAY => CubeMapArray,
        gl::TEXTURE_2D_MULTISAMPLE_ARRAY => MultisampleArray,
        gl::TEXTURE_SAMPLES => MultisampleTexture,
        gl::RENDERBUFFER_SAMPLES => FullFramebuffers,
        gl::FRAMEBUFFER_ATTACHMENT_LAYERED => Layered,
        gl::TEXTURE_IMMUTABLE_FORMAT => ImmutableStorage,
        gl::TEXTURE_IMMUTABLE_LEVELS => ImmutableLevels,
        gl::TEXTURE_VIEW_MIN_LEVEL..=gl::TEXTURE_VIEW_NUM_LAYERS => TextureView,
        gl::DEPTH_STENCIL_TO_RGBA_NV | gl::DEPTH_STENCIL_TO_BGRA_NV => StencilToColor,
        gl::DEPTH_CLAMP => DepthClamp,
        gl::SAMPLE_SHADING => SampleShading,
        gl::SAMPLES_PASSED => CountingQuery,
        gl::ANY_SAMPLES_PASSED => AnySamplesQuery,
        gl::ANY_SAMPLES_PASSED_CONSERVATIVE => ConservativeQuery,
        _ => return None,
    })
}
