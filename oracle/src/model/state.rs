//! Context state, and the commands that only set it.

use std::collections::{BTreeMap, BTreeSet};

use super::image::Combination;
use super::{Command, Refusal, errors};
use crate::case::Rect;
use crate::case::enumerants::Capability;
use crate::gl;
use crate::observation::Answer;
use crate::stencil::{Bits, FaceState, Func, Op};

#[derive(Clone, Copy, Default)]
pub struct Face {
    pub state: FaceState,
    /// How wide the initial masks are is open, which shows only in queries (§17.3.3, §17.4.2).
    pub value_mask_was_set: bool,
    pub write_mask_was_set: bool,
}

#[derive(Clone, Copy, Default)]
pub struct ClearValue {
    pub value: i32,
    /// The stencil bits when `glClearStencil` was called, if the framebuffer was complete.
    pub bits_when_set: Option<Bits>,
    /// That framebuffer's images, if a driver may have refused them.
    pub set_on: Option<Combination>,
}

pub const FRONT: usize = 0;
pub const BACK: usize = 1;
/// `EXT_stencil_two_side` has back state of its own.
pub const TWO_SIDE_BACK: usize = 2;

#[derive(Clone, Copy)]
pub struct StencilState {
    pub faces: [Face; 3],
    /// `FRONT` or `TWO_SIDE_BACK`.
    pub active_face: usize,
    pub clear: ClearValue,
}

#[derive(Clone, Copy)]
pub struct DepthState {
    pub func: Func,
    pub write_mask: bool,
    pub clear: f32,
    /// `None` after a call that a driver may have refused.
    pub bounds: Option<[f32; 2]>,
}

#[derive(Clone)]
pub struct State {
    pub enabled: BTreeSet<u32>,
    pub stencil: StencilState,
    pub depth: DepthState,
    pub depth_range: [f32; 2],
    pub scissor: Rect,
    pub viewport: Rect,
    pub upper_left_origin: bool,
    pub front_face: u32,
    pub cull_face: u32,
    pub polygon_mode: u32,
    /// The factor and the units.
    pub polygon_offset: [f32; 2],
    /// Four bits for each channel, as colours are stored.
    pub color_mask: u16,
    pub sample_mask: u32,
    pub sample_coverage: (f32, bool),
    pub alpha_test: (Func, f32),
    pub index_shift: i32,
    pub index_offset: i32,
    pub depth_scale: i32,
    pub depth_bias: i32,
    /// The parameters of colour transfer that have been set.
    color_transfer: BTreeMap<u32, i32>,
    pub maps_stencil: bool,
    pub stencil_map: Vec<u32>,
    pub zoom: [i32; 2],
    pub raster_position: [i32; 2],
}

fn enumerant<T>(parsed: Option<T>) -> Command<T> {
    parsed.ok_or_else(|| Refusal::Errors(vec![gl::INVALID_ENUM]))
}

pub fn one_of(value: u32, known: &[u32]) -> Command<u32> {
    enumerant(known.contains(&value).then_some(value))
}

pub fn capability(cap: u32) -> Command<u32> {
    let is_known = Capability::NAMES.iter().any(|&(_, known)| known == cap);
    enumerant(is_known.then_some(cap))
}

pub fn comparison(func: u32) -> Command<Func> {
    enumerant(Func::from_gl(func))
}

/// §13.8.1, §14.9.2.
pub fn sized(rect: Rect) -> Command<Rect> {
    errors([(rect.width < 0 || rect.height < 0, gl::INVALID_VALUE)]).and(Ok(rect))
}

pub fn color_mask(channels: [bool; 4]) -> u16 {
    let each = channels.into_iter().map(|on| if on { 15 } else { 0 });
    each.fold(0, |mask, channel| mask * 16 + channel)
}

impl State {
    /// GL's initial state, with the viewport and scissor box that a window of `size` gives.
    pub fn initial(size: [i32; 2]) -> State {
        State {
            enabled: BTreeSet::new(),
            stencil: StencilState {
                faces: Default::default(),
                active_face: FRONT,
                clear: ClearValue::default(),
            },
            depth: DepthState {
                func: Func::Less,
                write_mask: true,
                clear: 1.0,
                bounds: Some([0.0, 1.0]),
            },
            depth_range: [0.0, 1.0],
            scissor: Rect::of_size(size),
            viewport: Rect::of_size(size),
            upper_left_origin: false,
            front_face: gl::CCW,
            cull_face: gl::BACK,
            polygon_mode: gl::FILL,
            polygon_offset: [0.0; 2],
            color_mask: 0xFFFF,
            sample_mask: !0,
            sample_coverage: (1.0, false),
            alpha_test: (Func::Always, 0.0),
            index_shift: 0,
            index_offset: 0,
            depth_scale: 1,
            depth_bias: 0,
            color_transfer: BTreeMap::new(),
            maps_stencil: false,
            stencil_map: vec![0],
            zoom: [1, 1],
            raster_position: [0, 0],
        }
    }

    pub fn is_enabled(&self, cap: u32) -> bool {
        self.enabled.contains(&cap)
    }

    /// The stencil state for a fragment of this facing (§17.3.3).
    pub fn face(&self, front_facing: bool) -> &FaceState {
        let back = if self.is_enabled(gl::STENCIL_TEST_TWO_SIDE_EXT) {
            TWO_SIDE_BACK
        } else {
            BACK
        };
        &self.stencil.faces[if front_facing { FRONT } else { back }].state
    }

    /// The part of `area` that passes the scissor test (§14.9.2).
    pub fn scissored(&self, area: Rect) -> Rect {
        if self.is_enabled(gl::SCISSOR_TEST) {
            area.intersection(self.scissor)
        } else {
            area
        }
    }

    pub fn enable(&mut self, cap: u32, is_on: bool) -> Command {
        match is_on {
            true => self.enabled.insert(capability(cap)?),
            false => self.enabled.remove(&capability(cap)?),
        };
        Ok(())
    }

    pub fn set_pixel_transfer(&mut self, pname: u32, param: i32) {
        match pname {
            gl::INDEX_SHIFT => self.index_shift = param,
            gl::MAP_STENCIL => self.maps_stencil = param != 0,
            gl::DEPTH_SCALE => self.depth_scale = param,
            gl::DEPTH_BIAS => self.depth_bias = param,
            gl::INDEX_OFFSET => self.index_offset = param,
            _ => _ = self.color_transfer.insert(pname, param),
        }
    }

    pub fn color_transfer(&self, pname: u32) -> i32 {
        let set = self.color_transfer.get(&pname).copied();
        set.unwrap_or(gl::initial_transfer(pname))
    }

    /// Whether pixel transfer changes colours. It leaves indices alone (compatibility profile §8.4.5).
    pub fn transfers_color(&self) -> bool {
        (self.color_transfer.iter()).any(|(&pname, &param)| param != gl::initial_transfer(pname))
    }

    /// What scale, bias and clamping make of every transferred depth, unless they leave it alone
    /// (compatibility profile §8.4.5).
    pub fn transferred_depth(&self) -> Option<f32> {
        ((self.depth_scale, self.depth_bias) != (1, 0)).then_some(self.depth_bias as f32)
    }
}

impl DepthState {
    /// Returns the error. It is open whether the bounds are compared before or after clamping.
    pub fn set_bounds(&mut self, min: f32, max: f32) -> Command<Answer> {
        if min > max && (max >= 1.0 || min <= 0.0) {
            self.bounds = None;
            return Ok(Answer::one_of(
                [gl::NO_ERROR, gl::INVALID_VALUE].map(i64::from),
            ));
        }
        errors([(min > max, gl::INVALID_VALUE)])?;
        self.bounds = Some([min, max]);
        Ok(Answer::exactly(gl::NO_ERROR))
    }
}

impl StencilState {
    /// The faces that a command sets; one that names none follows `EXT_stencil_two_side`.
    fn faces_named(&mut self, face: Option<u32>) -> Command<&mut [Face]> {
        let range = enumerant(match face {
            None if self.active_face == TWO_SIDE_BACK => Some(TWO_SIDE_BACK..=TWO_SIDE_BACK),
            None | Some(gl::FRONT_AND_BACK) => Some(FRONT..=BACK),
            Some(gl::FRONT) => Some(FRONT..=FRONT),
            Some(gl::BACK) => Some(BACK..=BACK),
            Some(_) => None,
        })?;
        Ok(&mut self.faces[range])
    }

    pub fn set_func(&mut self, face: Option<u32>, func: u32, reference: i32, mask: u32) -> Command {
        let func = comparison(func)?;
        for face in self.faces_named(face)? {
            face.state = FaceState {
                func,
                reference,
                value_mask: mask,
                ..face.state
            };
            face.value_mask_was_set = true;
        }
        Ok(())
    }

    /// `ATI_separate_stencil`: a comparison for each face, with one reference and mask.
    pub fn set_funcs(&mut self, [front, back]: [u32; 2], reference: i32, mask: u32) -> Command {
        comparison(back)?;
        self.set_func(Some(gl::FRONT), front, reference, mask)?;
        self.set_func(Some(gl::BACK), back, reference, mask)
    }

    pub fn set_ops(&mut self, face: Option<u32>, ops: [u32; 3]) -> Command {
        let [sfail, dpfail, dppass] = ops.map(|op| enumerant(Op::from_gl(op)));
        let (sfail, dpfail, dppass) = (sfail?, dpfail?, dppass?);
        for face in self.faces_named(face)? {
            face.state = FaceState {
                sfail,
                dpfail,
                dppass,
                ..face.state
            };
        }
        Ok(())
    }

    pub fn set_write_mask(&mut self, face: Option<u32>, mask: u32) -> Command {
        for face in self.faces_named(face)? {
            face.state.write_mask = mask;
            face.write_mask_was_set = true;
        }
        Ok(())
    }

    pub fn set_active_face(&mut self, face: u32) -> Command {
        self.active_face = enumerant(match face {
            gl::FRONT => Some(FRONT),
            gl::BACK => Some(TWO_SIDE_BACK),
            _ => None,
        })?;
        Ok(())
    }
}
