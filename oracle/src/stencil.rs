//! The stencil test and update for one sample (§17.3.3, §17.4.2, §17.4.3).

use crate::gl;

/// How many bits a stencil buffer has: 0 (there is none) to 16.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bits(u8);

impl Bits {
    /// No stencil buffer.
    pub const NONE: Bits = Bits(0);
    /// The depth that every driver offers.
    pub const EIGHT: Bits = Bits(8);

    /// Returns `None` above 16.
    pub const fn new(count: u8) -> Option<Bits> {
        if count <= 16 { Some(Bits(count)) } else { None }
    }

    /// The specification's *s*.
    pub const fn count(self) -> u8 {
        self.0
    }

    /// The largest value that the buffer holds, 2<sup>s</sup> − 1.
    #[inline]
    pub const fn max_value(self) -> u16 {
        ((1u32 << self.0) - 1) as u16
    }

    /// What a reference value becomes (§17.3.3).
    #[inline]
    pub fn clamp_reference(self, reference: i32) -> u16 {
        reference.clamp(0, self.max_value().into()) as u16
    }

    /// The low *s* bits: what a mask or a clear value becomes (§17.4.2, §17.4.3).
    #[inline]
    pub fn truncate(self, value: u32) -> u16 {
        value as u16 & self.max_value()
    }
}

/// A comparison, as given to `glStencilFunc`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Func {
    /// Never passes.
    Never = gl::NEVER,
    /// reference < stored
    Less = gl::LESS,
    /// reference = stored
    Equal = gl::EQUAL,
    /// reference ≤ stored
    Lequal = gl::LEQUAL,
    /// reference > stored
    Greater = gl::GREATER,
    /// reference ≠ stored
    Notequal = gl::NOTEQUAL,
    /// reference ≥ stored
    Gequal = gl::GEQUAL,
    /// Always passes.
    Always = gl::ALWAYS,
}

impl Func {
    /// The eight comparisons, in the order of their GL values.
    pub const ALL: [Func; 8] = {
        use Func::*;
        [
            Never, Less, Equal, Lequal, Greater, Notequal, Gequal, Always,
        ]
    };

    /// Returns `None` where GL raises `INVALID_ENUM`.
    pub fn from_gl(value: u32) -> Option<Func> {
        Func::ALL.into_iter().find(|&func| func as u32 == value)
    }

    /// Unsigned, with the reference on the left (§17.3.3).
    #[inline]
    pub fn passes(self, reference: u16, stored: u16) -> bool {
        match self {
            Func::Never => false,
            Func::Less => reference < stored,
            Func::Equal => reference == stored,
            Func::Lequal => reference <= stored,
            Func::Greater => reference > stored,
            Func::Notequal => reference != stored,
            Func::Gequal => reference >= stored,
            Func::Always => true,
        }
    }
}

/// An operation, as given to `glStencilOp`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[repr(u32)]
pub enum Op {
    /// Leaves the value.
    Keep = gl::KEEP,
    /// Gives 0.
    Zero = gl::ZERO,
    /// Gives the clamped reference.
    Replace = gl::REPLACE,
    /// Adds 1, stopping at the largest value.
    Incr = gl::INCR,
    /// Subtracts 1, stopping at 0.
    Decr = gl::DECR,
    /// Flips every bit.
    Invert = gl::INVERT,
    /// Adds 1; the largest value gives 0.
    IncrWrap = gl::INCR_WRAP,
    /// Subtracts 1; 0 gives the largest value.
    DecrWrap = gl::DECR_WRAP,
}

impl Op {
    /// The eight operations.
    pub const ALL: [Op; 8] = {
        use Op::*;
        [Keep, Zero, Replace, Incr, Decr, Invert, IncrWrap, DecrWrap]
    };

    /// Returns `None` where GL raises `INVALID_ENUM`.
    pub fn from_gl(value: u32) -> Option<Op> {
        Op::ALL.into_iter().find(|&op| op as u32 == value)
    }

    /// The result before the write mask. Neither mask plays a part here (§17.3.3).
    #[inline]
    pub fn apply(self, bits: Bits, stored: u16, reference: i32) -> u16 {
        let max = bits.max_value();
        match self {
            Op::Keep => stored,
            Op::Zero => 0,
            Op::Replace => bits.clamp_reference(reference),
            Op::Incr => stored.saturating_add(1).min(max),
            Op::Decr => stored.saturating_sub(1),
            Op::Invert => !stored & max,
            Op::IncrWrap => stored.wrapping_add(1) & max,
            Op::DecrWrap => stored.wrapping_sub(1) & max,
        }
    }
}

/// Takes `new` where `write_mask` has a 1 and keeps `old` elsewhere (§17.4.2).
#[inline]
pub fn masked_write(old: u16, new: u16, write_mask: u16) -> u16 {
    (old & !write_mask) ^ (new & write_mask)
}

/// Which of a face's three operations runs (§17.3.3).
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Outcome {
    /// The stencil test failed: `sfail`.
    StencilFail,
    /// The stencil test passed and the depth test failed: `dpfail`.
    DepthFail,
    /// Both passed: `dppass`. The fragment goes on.
    DepthPass,
}

/// The stencil state of one face. The default is GL's initial state.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct FaceState {
    /// The comparison.
    pub func: Func,
    /// As the application gave it; it is clamped at each use.
    pub reference: i32,
    /// Applied to both sides of the comparison.
    pub value_mask: u32,
    /// Runs when the stencil test fails.
    pub sfail: Op,
    /// Runs when the stencil test passes and the depth test fails.
    pub dpfail: Op,
    /// Runs when both pass.
    pub dppass: Op,
    /// The bits that an operation may change.
    pub write_mask: u32,
}

impl Default for FaceState {
    fn default() -> Self {
        FaceState {
            func: Func::Always,
            reference: 0,
            value_mask: !0,
            sfail: Op::Keep,
            dpfail: Op::Keep,
            dppass: Op::Keep,
            write_mask: !0,
        }
    }
}

impl FaceState {
    /// Whether the stencil test passes. With no stencil buffer it always does (§17.3.3).
    #[inline]
    pub fn test(&self, bits: Bits, stored: u16) -> bool {
        let clamped_reference = bits.clamp_reference(self.reference);
        let mask = bits.truncate(self.value_mask);
        bits == Bits::NONE || self.func.passes(clamped_reference & mask, stored & mask)
    }

    /// The operation that `outcome` selects.
    #[inline]
    pub fn op(&self, outcome: Outcome) -> Op {
        match outcome {
            Outcome::StencilFail => self.sfail,
            Outcome::DepthFail => self.dpfail,
            Outcome::DepthPass => self.dppass,
        }
    }

    /// Runs the enabled stencil test on one sample, and returns the outcome and the new value.
    ///
    /// `depth_passes` is true when the depth test is off or there is no depth buffer (§17.3.4).
    #[inline]
    pub fn process(&self, bits: Bits, stored: u16, depth_passes: bool) -> (Outcome, u16) {
        let outcome = if !self.test(bits, stored) {
            Outcome::StencilFail
        } else if !depth_passes {
            Outcome::DepthFail
        } else {
            Outcome::DepthPass
        };
        let result = self.op(outcome).apply(bits, stored, self.reference);
        (
            outcome,
            masked_write(stored, result, bits.truncate(self.write_mask)),
        )
    }
}
