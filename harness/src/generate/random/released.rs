//! What the released generators see of a driver, which must not grow as the oracle does.

use std::ops::Deref;

use stencilcheck_oracle::internal::case::Case;
use stencilcheck_oracle::internal::case::enumerants::{AttachmentParameter, StateName};
use stencilcheck_oracle::internal::implementation::{Feature, Implementation};

use super::Generator;

const EXTENSIONS: &str = "ARB_clear_texture ARB_clip_control ARB_copy_image ARB_framebuffer_object \
    ARB_invalidate_subdata ARB_shader_stencil_export ARB_stencil_texturing ARB_texture_stencil8 \
    EXT_clear_texture EXT_clip_control EXT_copy_image EXT_depth_bounds_test \
    EXT_discard_framebuffer EXT_separate_depth_stencil EXT_stencil_two_side EXT_stencil_wrap \
    NV_read_depth_stencil NV_read_stencil OES_copy_image OES_depth24 OES_depth32 \
    OES_packed_depth_stencil OES_stencil1 OES_stencil4 OES_texture_stencil8";

const THIRD_EXTENSIONS: &str = "ARB_ES2_compatibility ARB_depth_clamp EXT_depth_clamp \
    OES_sample_shading OES_sample_variables ARB_direct_state_access ARB_get_texture_sub_image \
    ARB_sampler_objects ARB_texture_storage ARB_texture_storage_multisample ARB_texture_swizzle \
    ARB_texture_view ATI_separate_stencil EXT_texture_border_clamp EXT_texture_view \
    OES_texture_border_clamp OES_texture_view";

const FOURTH_EXTENSIONS: &str = "OES_EGL_image ARM_shader_framebuffer_fetch_depth_stencil \
    EXT_multisampled_render_to_texture EXT_multisampled_render_to_texture2 \
    ARB_draw_indirect ARB_internalformat_query ARB_internalformat_query2 \
    ARB_multi_draw_indirect ARB_multisample ARB_sample_shading ARB_texture_mirror_clamp_to_edge \
    ARB_window_pos EXT_copy_texture EXT_direct_state_access EXT_framebuffer_blit \
    EXT_framebuffer_multisample EXT_framebuffer_object EXT_geometry_shader EXT_packed_depth_stencil \
    EXT_subtexture EXT_texture_array EXT_texture_cube_map_array EXT_texture_integer \
    EXT_texture_mirror_clamp_to_edge EXT_texture_sRGB_decode EXT_texture_storage OES_geometry_shader \
    OES_texture_cube_map_array OES_texture_storage_multisample_2d_array";

/// The format adds names at the end.
pub const STATE_NAMES: &[(&str, u32)] = StateName::NAMES.split_at(26).0;
pub const ATTACHMENT_PARAMETERS: &[(&str, u32)] = AttachmentParameter::NAMES.split_at(2).0;

pub struct Driver(Implementation);

impl Driver {
    pub fn of(generator: Generator, implementation: &Implementation) -> Driver {
        let added = [EXTENSIONS, "", THIRD_EXTENSIONS, FOURTH_EXTENSIONS].into_iter();
        let known = (added.take(generator.number().into())).flat_map(str::split_whitespace);
        let extensions = known.filter(|name| implementation.has_extension(name));
        let mut seen = implementation.clone();
        seen.extensions = extensions.map(str::to_owned).collect();
        Driver(seen)
    }

    /// Features that the oracle splits off from version 3 are taken only with that version.
    pub fn has(&self, feature: Feature) -> bool {
        use Feature::*;
        let needs_version_3 = match feature {
            FullFramebuffers | PackedTransfers | FloatDepth | PackRows | UnpackRows => true,
            DepthStencilPoint => true,
            ReadDepthStencil => !self.api.is_es(),
            _ => false,
        };
        self.0.has(if needs_version_3 { Version3 } else { feature })
    }

    pub fn can_run(&self, case: &Case) -> bool {
        self.supports(case).is_ok() && case.features().into_iter().all(|feature| self.has(feature))
    }
}

impl Deref for Driver {
    type Target = Implementation;

    fn deref(&self) -> &Implementation {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use stencilcheck_oracle::internal::implementation::{Api, Implementation, Version};

    use crate::generate::random::rng::Rng;
    use crate::generate::random::{BLOCK, Generator, generate};

    const DESKTOP: &str = "ARB_framebuffer_object EXT_packed_depth_stencil ARB_depth_buffer_float \
        ARB_texture_multisample ARB_occlusion_query2 ARB_sync ARB_ES3_compatibility \
        ARB_texture_stencil8 ARB_stencil_texturing ARB_clear_texture ARB_copy_image \
        ARB_invalidate_subdata ARB_clip_control ARB_shader_stencil_export EXT_stencil_wrap \
        EXT_stencil_two_side EXT_depth_bounds_test NV_depth_buffer_float EXT_geometry_shader4 \
        NV_framebuffer_mixed_samples AMD_framebuffer_multisample_advanced \
        AMD_stencil_operation_extended";
    const ES: &str = "OES_packed_depth_stencil OES_depth24 OES_texture_stencil8 NV_read_stencil \
        NV_read_depth_stencil EXT_copy_image EXT_discard_framebuffer EXT_unpack_subimage \
        NV_pack_subimage NV_framebuffer_blit NV_framebuffer_multisample \
        NV_framebuffer_mixed_samples EXT_separate_depth_stencil IMG_multisampled_render_to_texture";

    fn driver(api: Api, version: Version, extensions: &str) -> Implementation {
        Implementation {
            version,
            extensions: extensions.split_whitespace().map(str::to_owned).collect(),
            max_size: 2048,
            max_point_size: 8,
            ..Implementation::nominal(api)
        }
    }

    /// Of 240 cases, each from a seed and a block of its own.
    fn digest(generator: Generator, driver: &Implementation) -> u64 {
        (0..240).fold(0, |digest, at| {
            let case = generate(generator, at as u64, at % 7 * BLOCK + at, driver);
            let text = case.to_file_text();
            (text.bytes()).fold(digest, |digest, byte| {
                Rng::of(&[digest, byte.into()]).next()
            })
        })
    }

    /// Baselines and bug reports name cases by seed and index, so a change here breaks them.
    #[test]
    fn a_seed_gives_the_same_cases_for_ever() {
        let nominal = Api::ALL.map(Implementation::nominal);
        let others = [
            driver(Api::Gl, (4, 5), DESKTOP),
            driver(Api::Gl, (3, 2), DESKTOP),
            driver(Api::GlCompat, (3, 0), DESKTOP),
            driver(Api::GlCompat, (2, 1), DESKTOP),
            driver(Api::GlCompat, (1, 3), ""),
            driver(Api::Gles2, (3, 2), ES),
            driver(Api::Gles2, (2, 0), ES),
            driver(Api::Gles2, (2, 0), ""),
            driver(Api::Gles3, (3, 1), ES),
            driver(Api::Gles3, (3, 0), ""),
        ];
        let digests: Vec<[u64; 2]> = (nominal.iter().chain(&others))
            .map(|driver| [Generator::First, Generator::Second].map(|it| digest(it, driver)))
            .collect();
        let released = [
            [873624819652779478, 16332573652643035120],
            [16257999573016843551, 10255495368008710521],
            [15117420386112082934, 13978354294633918029],
            [6633342688355874136, 3579884134093698219],
            [15200681100123849765, 16332573652643035120],
            [5199168418290180348, 7302263659162484782],
            [2709844011905969983, 8990774345302021917],
            [1703402113998660862, 4412173913867900836],
            [9132784796822853257, 3954991033749344487],
            [4272366813785776758, 3841669273720613235],
            [4272366813785776758, 3841669273720613235],
            [14008558723218214838, 9630512666746588066],
            [15588088564293563008, 6069557622859305413],
            [5637810382405799391, 15472812017450546214],
        ];
        assert_eq!(digests, released);

        let on_each = nominal.iter().chain(&others);
        let third = Vec::from_iter(on_each.map(|driver| digest(Generator::Third, driver)));
        let released = [
            9404632259760252671,
            8733037307607967703,
            3289126264964105174,
            13808697640505736653,
            14035189860349965540,
            9352574339001373001,
            15025637376385152791,
            5222675379157550717,
            3163401646713562769,
            10512626218307239738,
            10512626218307239738,
            15839481951857147470,
            6307847603158661197,
            13853651246318642371,
        ];
        assert_eq!(third, released);

        let on_each = nominal.iter().chain(&others);
        let fourth = Vec::from_iter(on_each.map(|driver| digest(Generator::Fourth, driver)));
        let released = [
            10068605783398862,
            3964268891637417966,
            10250476665277844876,
            15245107537280314303,
            10431645046042697099,
            5593832960823583569,
            17915216552091396854,
            2504611293298021041,
            3056054661754751760,
            10749245393439843845,
            10749245393439843845,
            4505568504044353364,
            11177272544592852611,
            3304386331145332120,
        ];
        assert_eq!(fourth, released);

        let on_each = nominal.iter().chain(&others);
        let fifth = Vec::from_iter(on_each.map(|driver| digest(Generator::Fifth, driver)));
        let released = [
            6587609693915130759,
            12272762213313348776,
            3186877645706241045,
            14525025442402018992,
            1141940890614206541,
            5951032761419161290,
            15276718827305953646,
            3383581237492568157,
            4799986726202733344,
            9985613422404654537,
            9985613422404654537,
            63159186249864270,
            2996254710497143155,
            907971047552715840,
        ];
        assert_eq!(fifth, released);
    }
}
