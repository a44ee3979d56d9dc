//! State queries (§2.2.2, §22.1).

use super::state::{BACK, FRONT, Face, capability};
use super::{Command, Machine, errors, invalid};
use crate::gl;
use crate::implementation::Api;
use crate::observation::Answer;
use crate::stencil::Bits;

/// The type that a query returns.
#[derive(Clone, Copy)]
pub enum Getter {
    Integer,
    Integer64,
    Float,
    Boolean,
}

/// A piece of state, before a query converts it.
enum Value {
    /// Any one of these.
    Integer(Vec<i64>),
    Mask(u32),
    /// Queries clamp it to these bits, as comparisons do (§17.3.3).
    Reference(i32, Bits),
    /// A float that integer getters scale to their whole range. Only 0 and 1 are judged.
    Fraction(f32),
    /// A mask that was never set: all ones, to a width of at least these bits.
    InitialMask(Bits),
    Undefined,
}

fn integer(value: impl Into<i64>) -> Value {
    Value::Integer(vec![value.into()])
}

impl Machine<'_> {
    pub(super) fn is_enabled(&mut self, cap: u32) -> Command {
        let is_enabled = self.context.state.is_enabled(capability(cap)?);
        self.result.answer = Some(Answer::exactly(is_enabled));
        Ok(())
    }

    /// Where a sample lies is the driver's choice (§14.3.1).
    pub(super) fn get_sample_position(&mut self, index: i32) -> Command {
        let draw = self.context.draw;
        let Some(target) = self.complete(draw).filter(|_| !self.is_unproved(draw)) else {
            return invalid(
                "the number of samples is undefined unless the framebuffer is sure to be complete",
            );
        };
        errors([(index as u32 >= target.samples, gl::INVALID_VALUE)])?;
        self.result.answer = Some(Answer::Any);
        Ok(())
    }

    pub(super) fn get(&mut self, getter: Getter, pname: u32) -> Command {
        let value = self.state_value(pname)?;
        let is_web = self.implementation.api.is_web();
        let convert = |value: Value| match getter {
            Getter::Integer | Getter::Integer64 | Getter::Float if is_web => value.into_parameter(),
            Getter::Integer => value.into_integer(self.implementation.at_least((4, 2), (3, 1))),
            Getter::Integer64 => value.into_integer64(),
            Getter::Float => value.into_float(),
            Getter::Boolean => value.into_boolean(),
        };
        let departures = self.departures(&value).into_iter();
        let departures = departures.filter_map(|value| convert(integer(value)).exact());
        self.result.answer = Some(convert(value).tolerating(departures));
        Ok(())
    }

    /// What certified drivers answer instead. Khronos's suite asks only for values that fit the buffer.
    fn departures(&self, value: &Value) -> Vec<i64> {
        match *value {
            // Kept to the bits of this buffer, or of the deepest that the driver has.
            Value::Mask(mask) => {
                let bits = self.draw_stencil_bits().unwrap_or(Bits::NONE);
                [bits.max_value(), 0xFF, 0xFFFF]
                    .map(|kept| (mask & u32::from(kept)).into())
                    .to_vec()
            }
            // Not clamped to the range of a buffer that is not there.
            Value::Reference(reference, Bits::NONE) => {
                [reference, reference.max(0), reference.clamp(0, 0xFF)]
                    .map(i64::from)
                    .to_vec()
            }
            Value::Integer(_)
            | Value::Reference(..)
            | Value::Fraction(_)
            | Value::InitialMask(_)
            | Value::Undefined => Vec::new(),
        }
    }

    fn state_value(&mut self, pname: u32) -> Command<Value> {
        let depends_on_framebuffer = match pname {
            gl::STENCIL_REF | gl::STENCIL_BACK_REF | gl::STENCIL_BITS => true,
            gl::STENCIL_CLEAR_VALUE => self.context.state.stencil.clear.value != 0,
            _ => false,
        };
        if depends_on_framebuffer {
            self.answer_needs_support();
        }
        let (state, bits) = (&self.context.state, self.draw_stencil_bits());
        let client = self.client_states[self.step];
        let is_back = gl::is_back_state(pname);
        let Face {
            state: face,
            value_mask_was_set,
            write_mask_was_set,
        } = state.stencil.faces[if is_back {
            BACK
        } else {
            state.stencil.active_face
        }];
        let mask = |mask, was_set| {
            if was_set {
                Value::Mask(mask)
            } else {
                Value::InitialMask(bits.unwrap_or(Bits::NONE))
            }
        };
        Ok(match pname {
            gl::STENCIL_FUNC | gl::STENCIL_BACK_FUNC => integer(face.func as u32),
            gl::STENCIL_FAIL | gl::STENCIL_BACK_FAIL => integer(face.sfail as u32),
            gl::STENCIL_PASS_DEPTH_FAIL | gl::STENCIL_BACK_PASS_DEPTH_FAIL => {
                integer(face.dpfail as u32)
            }
            gl::STENCIL_PASS_DEPTH_PASS | gl::STENCIL_BACK_PASS_DEPTH_PASS => {
                integer(face.dppass as u32)
            }
            gl::STENCIL_VALUE_MASK | gl::STENCIL_BACK_VALUE_MASK => {
                mask(face.value_mask, value_mask_was_set)
            }
            gl::STENCIL_WRITEMASK | gl::STENCIL_BACK_WRITEMASK => {
                mask(face.write_mask, write_mask_was_set)
            }
            gl::STENCIL_REF | gl::STENCIL_BACK_REF => bits.map_or(Value::Undefined, |bits| {
                Value::Reference(face.reference, bits)
            }),
            // When the clear value is masked is open (§17.4.3).
            gl::STENCIL_CLEAR_VALUE => match (
                state.stencil.clear.value,
                self.bits_when_clear_value_was_set().zip(bits),
            ) {
                (0, _) => integer(0),
                (value, Some((then, now))) => Value::Integer(vec![
                    value.into(),
                    then.truncate(value as u32).into(),
                    now.truncate(value as u32).into(),
                ]),
                (_, None) => Value::Undefined,
            },
            // The core profile removed it (appendix E.2.2), and certified drivers answer all the same.
            gl::STENCIL_BITS if self.implementation.api == Api::Gl => {
                self.result.error = Answer::OneOf {
                    allowed: vec![gl::INVALID_ENUM.into()],
                    tolerated: vec![gl::NO_ERROR.into()],
                };
                Value::Undefined
            }
            gl::STENCIL_BITS => bits.map_or(Value::Undefined, |bits| integer(bits.count())),
            gl::DEPTH_FUNC => integer(state.depth.func as u32),
            gl::DEPTH_WRITEMASK => integer(state.depth.write_mask),
            gl::FRONT_FACE => integer(state.front_face),
            gl::CULL_FACE_MODE => integer(state.cull_face),
            gl::ACTIVE_STENCIL_FACE_EXT => integer(if state.stencil.active_face == FRONT {
                gl::FRONT
            } else {
                gl::BACK
            }),
            gl::DEPTH_CLEAR_VALUE => Value::Fraction(state.depth.clear),
            gl::SAMPLE_COVERAGE_VALUE => Value::Fraction(state.sample_coverage.0),
            gl::SAMPLE_COVERAGE_INVERT => integer(state.sample_coverage.1),
            gl::CLIP_ORIGIN if state.upper_left_origin => integer(gl::UPPER_LEFT),
            gl::CLIP_ORIGIN => integer(gl::LOWER_LEFT),
            gl::CLIP_DEPTH_MODE if client.zero_to_one_depth => integer(gl::ZERO_TO_ONE),
            gl::CLIP_DEPTH_MODE => integer(gl::NEGATIVE_ONE_TO_ONE),
            gl::ALPHA_TEST_FUNC => integer(state.alpha_test.0 as u32),
            gl::ALPHA_TEST_REF => Value::Fraction(state.alpha_test.1),
            gl::ATTRIB_STACK_DEPTH => integer(self.context.compatibility.attribute_depth() as i64),
            gl::INDEX_SHIFT => integer(state.index_shift),
            gl::INDEX_OFFSET => integer(state.index_offset),
            gl::DEPTH_SCALE => integer(state.depth_scale),
            gl::DEPTH_BIAS => integer(state.depth_bias),
            _ if gl::transfers_color(pname) => integer(state.color_transfer(pname)),
            gl::MAP_STENCIL => integer(state.maps_stencil),
            gl::PIXEL_MAP_S_TO_S_SIZE => integer(state.stencil_map.len() as i64),
            gl::PACK_SWAP_BYTES => integer(client.pack.swap_bytes),
            gl::UNPACK_SWAP_BYTES => integer(client.unpack.swap_bytes),
            gl::PACK_ALIGNMENT => integer(client.pack.alignment),
            gl::PACK_ROW_LENGTH => integer(client.pack.row_length),
            gl::PACK_SKIP_ROWS => integer(client.pack.skip_rows),
            gl::PACK_SKIP_PIXELS => integer(client.pack.skip_pixels),
            gl::UNPACK_ALIGNMENT => integer(client.unpack.alignment),
            gl::UNPACK_ROW_LENGTH => integer(client.unpack.row_length),
            gl::UNPACK_SKIP_ROWS => integer(client.unpack.skip_rows),
            gl::UNPACK_SKIP_PIXELS => integer(client.unpack.skip_pixels),
            cap => integer(state.is_enabled(capability(cap)?)),
        })
    }
}

impl Value {
    /// WebGL's one getter gives each state in a type of its own, and a mask as a `GLuint` (WebGL 1.0
    /// §5.14.3). The query of ES that it stands for may saturate one.
    fn into_parameter(self) -> Answer {
        match self {
            Value::Mask(mask) => Answer::one_of([mask, mask.min(i32::MAX as u32)].map(i64::from)),
            Value::Fraction(_) => self.into_float(),
            Value::Integer(_) | Value::Reference(..) | Value::InitialMask(_) | Value::Undefined => {
                self.into_integer64()
            }
        }
    }

    /// Before GL 4.2 and ES 3.1 only the general rule applied, by which a mask saturates.
    fn into_integer(self, returns_bit_pattern: bool) -> Answer {
        let Value::Mask(mask @ 0x8000_0000..) = self else {
            return self.into_integer64();
        };
        let (pattern, saturated) = (i64::from(mask as i32), i64::from(i32::MAX));
        match returns_bit_pattern {
            true => Answer::OneOf {
                allowed: vec![pattern],
                tolerated: vec![saturated],
            },
            false => Answer::one_of([pattern, saturated]),
        }
    }

    fn into_integer64(self) -> Answer {
        match self {
            Value::Integer(values) => Answer::one_of(values),
            Value::Mask(mask) if mask > i32::MAX as u32 => Answer::OneOf {
                allowed: vec![(mask as i32).into(), mask.into()],
                tolerated: vec![i32::MAX.into()],
            },
            Value::Mask(mask) => Answer::exactly(mask),
            Value::Reference(reference, bits) => Answer::exactly(bits.clamp_reference(reference)),
            Value::InitialMask(bits) => Answer::HasBits(bits.max_value().into()),
            Value::Fraction(_) | Value::Undefined => Answer::Any,
        }
    }

    fn into_float(self) -> Answer {
        // Either neighbour, where a float cannot hold the integer.
        let rounded = |value: i64| {
            let float = value as f32;
            [
                float as i64,
                if float as i64 > value {
                    float.next_down()
                } else if (float as i64) < value {
                    float.next_up()
                } else {
                    float
                } as i64,
            ]
        };
        match self {
            Value::Integer(values) => Answer::one_of(values.into_iter().flat_map(rounded)),
            Value::Mask(mask) if mask > i32::MAX as u32 => {
                let tolerated = [rounded((mask as i32).into()), rounded(i32::MAX.into())].concat();
                Answer::OneOf {
                    allowed: rounded(mask.into()).to_vec(),
                    tolerated,
                }
            }
            Value::Mask(mask) => Answer::one_of(rounded(mask.into())),
            Value::InitialMask(bits) => Answer::NotBelow(bits.max_value().into()),
            Value::Reference(..) => self.into_integer64(),
            Value::Fraction(value @ (0.0 | 1.0)) => Answer::exactly(value as i64),
            Value::Fraction(_) | Value::Undefined => Answer::Any,
        }
    }

    fn into_boolean(self) -> Answer {
        match self {
            Value::Integer(values) => {
                Answer::one_of(values.into_iter().map(|value| (value != 0).into()))
            }
            Value::Mask(mask) => Answer::exactly(mask != 0),
            Value::InitialMask(bits) if bits != Bits::NONE => Answer::exactly(true),
            Value::Reference(reference, bits) => {
                Answer::exactly(bits.clamp_reference(reference) != 0)
            }
            Value::Fraction(value @ (0.0 | 1.0)) => Answer::exactly(value != 0.0),
            Value::InitialMask(_) | Value::Fraction(_) | Value::Undefined => Answer::Any,
        }
    }
}
