//! Every kind of lookup, in every target, with each way of setting a parameter.

use stencilcheck_oracle::internal::case::{
    Case, Draw, Framebuffer, Lookup, LookupFunction, Stage, Step,
};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::{Feature, Storage};

use super::{draws, sampling};
use crate::generate::random::builder::{Builder, NAMES, need};
use crate::generate::random::pipeline::Pipeline;
use crate::generate::random::rng::Rng;

/// One of the two that a block has for the image's target, since each is a shader to compile.
fn lookup_for(b: &Builder, image: &Framebuffer) -> Option<Lookup> {
    let target = image.storage as u32;
    let rng = Rng::of(&[b.theme.stream, target.into(), b.rng.next() % 2]);
    let lookup = |_| {
        let function = rng.pick(&LookupFunction::NAMES[..11]).1;
        let stays_inside = function == LookupFunction::Fetch || image.storage.is_cube();
        Lookup {
            function,
            target,
            offset: if stays_inside { [0; 2] } else { [-2, 1] },
            layer: rng.between(0, image.layer_count().min(2) as i32 - 1),
            sample: rng.between(0, image.samples.min(2) - 1),
            texel_offset: (rng.percent(40) && !stays_inside).then_some([3, -1]),
            bias: rng.weighted(&[(4, 0), (1, 1)]),
            stage: rng.weighted(&[(4, Stage::Fragment), (1, Stage::Vertex)]),
            ..Lookup::default()
        }
    };
    (0..20).map(lookup).find(|&it| {
        let draw = Draw {
            lookup: Some(it),
            ..Draw::default()
        };
        Case::new(Framebuffer::of_size([1, 1]), vec![Step::Draw { draw }])
            .check_shape()
            .is_ok()
    })
}

#[rustfmt::skip]
fn set(b: &mut Builder, name: &str, target: u32, pname: u32, param: u32) {
    b.emit(match b.rng.index(4) {
        0 => Step::TexParameterf { target, pname, param },
        1 => Step::TexParameteriv { target, pname, param },
        2 if b.driver.has(Feature::DirectAccessExt) => Step::TextureParameteriExt { texture: name.to_owned(), target, pname, param },
        _ => Step::TexParameteri { target, pname, param },
    });
}

pub fn look_up(b: &mut Builder) -> Option<()> {
    look_up_aspect(b, false)
}

pub fn look_up_depth(b: &mut Builder) -> Option<()> {
    look_up_aspect(b, true)
}

fn look_up_aspect(b: &mut Builder, depth: bool) -> Option<()> {
    let other = 1 - b.now.draw;
    let (image, name) = (b.framebuffers.get(other)?.clone(), NAMES[other]);
    let has_aspect = if depth {
        image.format.has_depth()
    } else {
        image.format.has_stencil()
    };
    need(image.storage.is_texture() && has_aspect && b.target().color)?;
    let (target, texture, lookup) = (
        image.storage as u32,
        name.to_owned(),
        lookup_for(b, &image)?,
    );
    b.emit(Step::BindTexture {
        target,
        texture: texture.clone(),
    });
    set(
        b,
        name,
        target,
        gl::DEPTH_STENCIL_TEXTURE_MODE,
        // A texture of depth alone ignores it.
        if depth && image.format.has_stencil() {
            gl::DEPTH_COMPONENT
        } else {
            gl::STENCIL_INDEX
        },
    );
    if !depth && image.samples == 0 && b.driver.has(Feature::Border) {
        if image.storage == Storage::TextureRectangle {
            set(b, name, target, gl::TEXTURE_WRAP_S, gl::CLAMP_TO_BORDER);
        } else {
            sampling::wrap(b, target, false);
        }
        let (pname, red) = (gl::TEXTURE_BORDER_COLOR, b.value() as u32);
        b.emit(
            match b.rng.percent(50) && b.driver.has(Feature::DirectAccess) {
                true => Step::TextureParameterIuiv {
                    texture,
                    pname,
                    red,
                },
                false => Step::TexParameterIiv { target, pname, red },
            },
        );
    }
    let draw = Draw {
        lookup: Some(Lookup { depth, ..lookup }),
        ..draws::rectangle(b)
    };
    b.set_pipeline(Pipeline::INITIAL, b.now.references);
    b.emit(Step::Draw { draw });
    Some(())
}
