//! Making any call of the plan's table. Each goes by its address, so that a row needs no code here,
//! and glow, which lacks a quarter of them, cannot choose another spelling.

use std::ffi::c_void;
use std::mem::transmute;

use stencilcheck_plan::argument::*;
use stencilcheck_plan::{Call, Plan, with_calls};

use super::functions::Functions;

/// How the C ABI takes an argument of some kind.
trait Native: Kind {
    type C;
    type Memory: Default;

    /// `names` has the driver's name for each object. The result may point into `memory`.
    fn native(value: &Self::Value, names: &[u32], memory: &mut Self::Memory) -> Self::C;
}

macro_rules! natives {
    ($($($kind:ident),+: $c:ty, $memory:ty, $convert:expr;)*) => {$($(
        impl Native for $kind {
            type C = $c;
            type Memory = $memory;

            fn native(value: &Self::Value, names: &[u32], memory: &mut $memory) -> $c {
                let convert: fn(&Self::Value, &[u32], &mut $memory) -> $c = $convert;
                convert(value, names, memory)
            }
        }
    )+)*};
}

natives! {
    Enum, Bitfield, Mask: u32, (), |&value, _, _| value;
    Int: i32, (), |&value, _, _| value;
    Float: f32, (), |&value, _, _| value;
    WholeFloat: f32, (), |&value, _, _| value as f32;
    Double: f64, (), |&value, _, _| value.into();
    Bool: u8, (), |&value, _, _| value.into();
    ByteCount: isize, (), |&count, _, _| count as isize;
    Offset, Destination: *const c_void, (), |&offset, _, _| std::ptr::without_provenance(offset as usize);
    IntPointer: *const i32, [i32; 4], |&value, _, memory| { memory[0] = value; memory.as_ptr() };
    UintPointer: *const u32, [u32; 4], |&value, _, memory| { memory[0] = value; memory.as_ptr() };
    ObjectPointer: *const u32, u32, |&Name(index), names, memory| { *memory = names[index]; memory };
    FloatPointer: *const f32, [f32; 4], |&value, _, memory| { memory[0] = value; memory.as_ptr() };
    Object: u32, (), |name, names, _| name.map_or(0, |Name(index)| names[index]);
    Data: *const u8, (), |bytes, _, _| bytes.as_ref().map_or(std::ptr::null(), Vec::as_ptr);
    Enums, Uints, Ints: *const u32, (), |values, _, _| values.as_ptr();
}

macro_rules! dispatch {
    ($($name:ident($($argument:ident: $kind:ident),*);)*) => {
        impl Functions {
            /// `names` has the driver's name for each object. Fails if the function is missing.
            pub fn call(&self, call: &Call, plan: &Plan, names: &[u32]) -> Result<(), String> {
                let address = self.address(plan.entry_point(call.function()))?;
                match call {
                    $(Call::$name($($argument),*) => {
                        type Function = unsafe extern "system" fn($(<$kind as Native>::C),*);
                        // SAFETY: a context is current, the row is the function's signature, each
                        // temporary outlives the call, and the plan sized all client memory for the
                        // call and the pixel store state that it is made under.
                        unsafe {
                            transmute::<*const c_void, Function>(address)($($kind::native($argument, names, &mut Default::default())),*);
                        }
                    })*
                }
                Ok(())
            }
        }
    };
}

with_calls!(dispatch);
