//! A shader's lookup in a stencil texture.

use super::enumerants::TextureTarget;
use crate::gl;
use crate::implementation::{Feature, Storage};
use crate::json::codec::{Array, Bool, Codec, Optional, Within, keyword, record};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum LookupFunction {
    Fetch,
    Texture,
    Lod,
    Gather,
    Grad,
    Proj,
    ProjLod,
    ProjGrad,
    Size,
    Levels,
    Samples,
}

impl LookupFunction {
    /// As GLSL has them.
    pub const NAMES: [(&str, LookupFunction); 11] = [
        ("texelFetch", LookupFunction::Fetch),
        ("texture", LookupFunction::Texture),
        ("textureLod", LookupFunction::Lod),
        ("textureGather", LookupFunction::Gather),
        ("textureGrad", LookupFunction::Grad),
        ("textureProj", LookupFunction::Proj),
        ("textureProjLod", LookupFunction::ProjLod),
        ("textureProjGrad", LookupFunction::ProjGrad),
        ("textureSize", LookupFunction::Size),
        ("textureQueryLevels", LookupFunction::Levels),
        ("textureSamples", LookupFunction::Samples),
    ];

    pub fn is_projective(self) -> bool {
        use LookupFunction::*;
        matches!(self, Proj | ProjLod | ProjGrad)
    }

    /// Whether it asks about the texture, and reads no texel.
    pub fn is_query(self) -> bool {
        use LookupFunction::*;
        matches!(self, Size | Levels | Samples)
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Stage {
    Fragment,
    Vertex,
}

keyword!(FunctionName: LookupFunction, "lookup function", LookupFunction::NAMES);
keyword!(StageName: Stage, "shader stage", [("fragment", Stage::Fragment), ("vertex", Stage::Vertex)]);

record! {
    #[derive(Copy, Eq, Hash)]
    Lookup {
        /// The GLSL function.
        function: FunctionName = LookupFunction::Fetch,
        /// The texture that is bound to this target is read.
        target: TextureTarget = gl::TEXTURE_2D,
        /// What is added to a pixel's coordinates to give its texel's.
        offset: Array<Within<-256, 256>, 2> = [0; 2],
        /// The level, counted from the base level.
        level: Within<0, 14> = 0,
        /// The layer or cube map face; of a cube map array, six times the cube and the face.
        layer: Within<0, 255> = 0,
        /// The sample of a multisample texture.
        sample: Within<0, 31> = 0,
        /// Which of the values that the function returns is shown.
        component: Within<0, 3> = 0,
        /// The function's Offset form is called, with this.
        texel_offset: Optional<Array<Within<-8, 7>, 2>> = None,
        /// What is added to the level of detail, and not to the level that the coordinates suit.
        bias: Within<-2, 2> = 0,
        /// The channel that textureGather takes.
        channel: Within<0, 3> = 0,
        /// A vertex shader reads the texel of pixel (0, 0) for the whole draw.
        stage: StageName = Stage::Fragment,
        /// A float sampler reads depth, which is shown in 255ths.
        depth: Bool = false,
    }
}

impl Default for Lookup {
    fn default() -> Lookup {
        Lookup {
            function: LookupFunction::Fetch,
            target: gl::TEXTURE_2D,
            offset: [0; 2],
            level: 0,
            layer: 0,
            sample: 0,
            component: 0,
            texel_offset: None,
            bias: 0,
            channel: 0,
            stage: Stage::Fragment,
            depth: false,
        }
    }
}

impl Lookup {
    pub fn storage(&self) -> Storage {
        Storage::of(self.target)
    }

    /// How many numbers `textureSize` returns.
    pub fn size_length(&self) -> usize {
        self.storage().dimensions()
    }

    pub(crate) fn features(&self) -> impl Iterator<Item = Feature> + use<> {
        use Feature::*;
        let storage = self.storage();
        let uses = [
            (true, StencilTexturing),
            (true, Version3),
            (self.function == LookupFunction::Gather, Gather),
            (self.function == LookupFunction::Levels, QueryLevels),
            (self.function == LookupFunction::Samples, QuerySamples),
            (storage.is_multisample(), SampleFetch),
            (
                storage == Storage::Texture2dMultisampleArray,
                MultisampleArray,
            ),
            (storage == Storage::TextureCubeMapArray, CubeMapArray),
            (storage == Storage::TextureRectangle, RectangleTexture),
            (storage.is_1d(), Desktop),
        ];
        (uses.into_iter()).filter_map(|(is_used, feature)| is_used.then_some(feature))
    }

    /// Whether GLSL has the function for the target (GLSL 4.60 §8.9).
    fn exists(&self) -> bool {
        use LookupFunction::*;
        let storage = self.storage();
        let is_flat = !storage.is_array() && !storage.is_cube();
        match self.function {
            Size => true,
            Fetch => !storage.is_cube(),
            Samples => storage.is_multisample(),
            _ if storage.is_multisample() => false,
            Texture | Grad => true,
            Lod | Levels => storage.has_levels(),
            Gather => !storage.is_1d(),
            Proj | ProjGrad => is_flat,
            ProjLod => is_flat && storage.has_levels(),
        }
    }

    pub(crate) fn mistake(&self) -> Option<&'static str> {
        use LookupFunction::*;
        let (storage, function) = (self.storage(), self.function);
        let is_implicit = matches!(function, Texture | Proj);
        let has_lod =
            storage.has_levels() && !matches!(function, Fetch | Gather) && !function.is_query();
        let components = match function {
            Size => self.size_length() as i32,
            Levels | Samples => 1,
            _ => 4,
        };
        let mistakes = [
            (
                storage.is_cube() && function == Fetch,
                "a cube map is read with texture or textureLod",
            ),
            (
                storage.is_multisample() && !self.exists(),
                "a multisample texture is read with texelFetch",
            ),
            (!self.exists(), "GLSL has no such function for this target"),
            (
                storage == Storage::TextureCubeMap && self.layer > 5,
                "a cube map has six faces",
            ),
            (
                self.level > 0 && (!storage.has_levels() || matches!(function, Gather | Levels)),
                "this lookup takes no level",
            ),
            (
                self.layer > 0 && !storage.is_array() && !storage.is_cube(),
                "this target has no layers",
            ),
            (
                self.sample > 0 && !storage.is_multisample(),
                "this target has no samples",
            ),
            (
                self.component >= components,
                "the function returns fewer components",
            ),
            (
                self.texel_offset.is_some()
                    && (storage.is_cube() || storage.is_multisample() || function.is_query()),
                "this lookup has no Offset form",
            ),
            (
                self.bias != 0 && (!has_lod || is_implicit && self.stage == Stage::Vertex),
                "this lookup takes no bias",
            ),
            (
                self.channel > 0 && function != Gather,
                "`channel` is for textureGather",
            ),
        ];
        (mistakes.into_iter()).find_map(|(applies, cause)| applies.then_some(cause))
    }
}
