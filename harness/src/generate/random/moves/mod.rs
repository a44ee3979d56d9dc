//! The moves that cases are made of, and how often each is made.

mod attachments;
mod clears;
mod commands;
mod depths;
mod draws;
mod images;
mod legacy;
mod lookups;
mod objects;
mod operations;
mod queries;
mod sampling;
mod shaders;
mod textures;
mod transfers;

use stencilcheck_oracle::internal::implementation::{Feature, Implementation};

use super::Generator;
use super::builder::Move;
use super::rng::Rng;

pub use draws::draw;
pub use objects::delete;

/// Who has a move. Leaving most moves out of each case lets the rest meet often (swarm testing).
#[derive(Clone, Copy)]
enum Share {
    /// This percentage of the cases.
    Cases(u64),
    /// Half the cases in this percentage of the blocks, for a move that makes drivers compile.
    Blocks(u64),
}

/// The moves of one case, with their weights.
pub fn choose(
    generator: Generator,
    case: &Rng,
    block: &Rng,
    api: &Implementation,
) -> Vec<(u32, Move)> {
    use Feature::*;
    use Share::*;
    let all: &[(u32, Share, Option<Feature>, Move)] = &[
        (16, Cases(100), None, draws::change_state),
        (8, Cases(90), None, draws::change_reference),
        (2, Cases(100), None, draw),
        (3, Cases(35), None, draws::change_facing),
        (2, Cases(25), None, draws::cull),
        (3, Cases(35), None, draws::scissor),
        (2, Cases(12), None, draws::viewport),
        (2, Cases(8), None, draws::depth_range),
        (2, Cases(15), None, draws::lines),
        (3, Cases(40), None, draws::flush),
        (2, Blocks(10), None, draws::bystander),
        (2, Cases(10), Some(Version3), draws::rasterizer_discard),
        (2, Cases(10), Some(Desktop), draws::polygon_mode),
        (2, Cases(10), Some(ClipControl), draws::clip_control),
        (2, Blocks(15), Some(DepthBounds), draws::depth_bounds),
        (6, Cases(70), Some(SampleCoverage), draws::sample_masks),
        (4, Cases(60), None, clears::clear),
        (2, Cases(15), None, clears::clear_twice),
        (2, Cases(15), None, clears::invalidate),
        (3, Cases(30), None, queries::state),
        (2, Cases(15), None, queries::framebuffer),
        (3, Cases(20), None, queries::error),
        (2, Blocks(25), Some(AnySamplesQuery), queries::occlusion),
        (5, Cases(80), Some(Framebuffers), attachments::rebind),
        (2, Blocks(30), Some(Framebuffers), attachments::detach),
        (4, Cases(50), Some(Framebuffers), attachments::attach),
        (2, Cases(15), Some(Framebuffers), attachments::reallocate),
        (4, Cases(50), Some(Version3), transfers::blit),
        (2, Cases(25), None, transfers::read_pixels),
        (4, Cases(40), Some(Version3), transfers::upload),
        (3, Cases(25), Some(ClearTexture), transfers::clear_texture),
        (3, Cases(25), Some(Desktop), transfers::get_texture),
        (4, Cases(40), Some(Desktop), transfers::copy_texture),
        (3, Cases(25), Some(CopyImage), transfers::copy_image),
        (2, Cases(20), Some(Compatibility), legacy::display_list),
        (2, Cases(20), Some(Compatibility), legacy::attribute_stack),
        (1, Cases(10), Some(Compatibility), legacy::begin_end),
        (2, Blocks(15), Some(Compatibility), legacy::alpha_test),
        (2, Blocks(25), Some(TwoSide), legacy::two_side),
        (3, Blocks(40), Some(Compatibility), legacy::pixel_rectangle),
    ];
    let added: &[(u32, Share, Option<Feature>, Move)] = match generator {
        Generator::First => &[],
        Generator::Second | Generator::Third | Generator::Fourth | Generator::Fifth => &[
            (8, Cases(35), None, operations::after_a_clear),
            (5, Cases(30), None, operations::between_draws),
            (3, Cases(20), None, operations::under_viewport),
            (
                2,
                Blocks(25),
                Some(AnySamplesQuery),
                operations::under_query,
            ),
            (2, Blocks(30), Some(Version3), attachments::detach_both),
            (
                2,
                Blocks(25),
                Some(Compatibility),
                operations::popped_enable,
            ),
        ],
    };
    let third: &[(u32, Share, Option<Feature>, Move)] = match generator {
        Generator::First | Generator::Second => &[],
        Generator::Third | Generator::Fourth | Generator::Fifth => &[
            (4, Cases(25), None, depths::sloped),
            (3, Cases(20), None, depths::beyond_a_plane),
            (3, Blocks(30), None, depths::offset),
            (1, Cases(10), Some(FloatSpellings), depths::float_spellings),
            (4, Blocks(30), Some(Shaders), shaders::without_color),
            (6, Blocks(40), Some(SampleVariables), shaders::by_sample),
            (3, Blocks(15), Some(SideEffects), shaders::side_effects),
            (3, Blocks(20), Some(StencilExport), shaders::varying_export),
            (10, Blocks(50), Some(StencilTexturing), sampling::look_up),
            (2, Cases(20), Some(Version3), sampling::ask),
            (6, Cases(40), Some(TextureView), objects::view),
            (4, Cases(30), Some(Desktop), objects::copy_whole),
            (3, Blocks(25), Some(Compatibility), legacy::mapped_or_zoomed),
        ],
    };
    let fourth: &[(u32, Share, Option<Feature>, Move)] = match generator {
        Generator::First | Generator::Second | Generator::Third => &[],
        Generator::Fourth | Generator::Fifth => &[
            (6, Cases(50), Some(Version3), textures::upload),
            (4, Cases(40), Some(Desktop), textures::copy),
            (2, Cases(25), Some(Desktop), textures::download),
            (3, Cases(20), Some(Version3), textures::allocate),
            (1, Cases(10), Some(Version3), textures::generate_mipmap),
            (10, Blocks(50), Some(StencilTexturing), lookups::look_up),
            (3, Cases(30), Some(Version3), images::ask),
            (4, Cases(30), Some(IndirectDraw), commands::batch),
            (3, Blocks(20), Some(ClipDistance), commands::clipped),
            (4, Blocks(30), Some(Compatibility), commands::raster),
            (2, Cases(15), Some(DirectAccessExt), images::attach_by_name),
        ],
    };
    let fifth: &[(u32, Share, Option<Feature>, Move)] = match generator {
        Generator::First | Generator::Second | Generator::Third | Generator::Fourth => &[],
        Generator::Fifth => &[
            (
                8,
                Blocks(40),
                Some(StencilTexturing),
                lookups::look_up_depth,
            ),
            (
                4,
                Blocks(30),
                Some(Compatibility),
                commands::immediate_with_shader,
            ),
            (
                3,
                Cases(30),
                Some(MultisampleTexture),
                queries::sample_position,
            ),
            (3, Cases(20), Some(Compatibility), legacy::scaled_or_biased),
        ],
    };
    let chosen = all
        .iter()
        .chain(added)
        .chain(third)
        .chain(fourth)
        .chain(fifth)
        .copied()
        .filter(|&(_, share, feature, _)| {
            let is_in = match share {
                Cases(share) => case.percent(share),
                Blocks(share) => block.percent(share) & case.percent(50),
            };
            is_in && feature.is_none_or(|feature| api.has(feature))
        });
    chosen.map(|(weight, _, _, make)| (weight, make)).collect()
}
