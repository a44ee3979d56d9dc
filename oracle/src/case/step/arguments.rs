//! A step's C arguments. One field of a step may span several, as a rectangle does.

use std::marker::PhantomData;

use serde_json::Value as Json;

use crate::case::Rect;
use crate::case::contents::{Expect, Pixels};
use crate::case::draw::{Coordinate, Draw};
use crate::implementation::Format;
use crate::json::codec::{Codec, Int, Within};
use crate::json::node::{Node, Result};
use crate::limits;

pub trait Arguments {
    type Value;
    const COUNT: usize;
    const TAKES_ARRAY: bool = false;

    fn names(field: &str) -> Vec<String>;
    fn read(nodes: &[Node]) -> Result<Self::Value>;
    fn write(value: &Self::Value) -> Vec<Json>;
    fn schemas() -> Vec<Json>;
}

impl<C: Codec> Arguments for C {
    type Value = C::Value;
    const COUNT: usize = 1;
    const TAKES_ARRAY: bool = <C as Codec>::TAKES_ARRAY;

    fn names(field: &str) -> Vec<String> {
        // `type` and `ref` are taken in Rust.
        vec![field.replace("kind", "type").replace("reference", "ref")]
    }
    fn read(nodes: &[Node]) -> Result<C::Value> {
        <C as Codec>::read(&nodes[0])
    }
    fn write(value: &C::Value) -> Vec<Json> {
        vec![<C as Codec>::write(value)]
    }
    fn schemas() -> Vec<Json> {
        vec![C::schema()]
    }
}

macro_rules! spread {
    ($name:ident$(<$($parameter:ident),*>)?: $value:ty, $prefixed:literal, [$($part:literal $codec:ty),*]) => {
        pub struct $name$(<$($parameter),*>(PhantomData<($($parameter),*)>))?;

        impl$(<$($parameter: Codec<Value = i32>),*>)? Arguments for $name$(<$($parameter),*>)? {
            type Value = $value;
            const COUNT: usize = [$($part),*].len();

            fn names(field: &str) -> Vec<String> {
                vec![$(if $prefixed { format!("{field}_{}", $part) } else { $part.to_owned() }),*]
            }
            fn read(nodes: &[Node]) -> Result<$value> {
                let mut nodes = nodes.chunks(1);
                Ok([$(<$codec as Arguments>::read(nodes.next().unwrap_or_default())?),*].into())
            }
            fn write(value: &$value) -> Vec<Json> {
                <[i32; [$($part),*].len()]>::from(*value).map(Json::from).to_vec()
            }
            fn schemas() -> Vec<Json> {
                vec![$(<$codec>::schema()),*]
            }
        }
    };
}

pub type Length = Within<0, { limits::SIDE }>;

spread!(RectOf<Origin, Side>: Rect, false, ["x" Origin, "y" Origin, "width" Side, "height" Side]);
spread!(Run: [i32; 3], false, ["x" Coordinate, "y" Coordinate, "width" Length]);
spread!(Size: [i32; 2], false, ["width" Length, "height" Length]);
spread!(Extent: [i32; 3], false, ["width" Length, "height" Length, "depth" Length]);
spread!(Offset2: [i32; 2], true, ["x" Coordinate, "y" Coordinate]);
spread!(Offset3: [i32; 3], true, ["x" Length, "y" Length, "z" Length]);
spread!(Corners: [i32; 4], true, ["x0" Coordinate, "y0" Coordinate, "x1" Coordinate, "y1" Coordinate]);

/// Any integers at all, so that errors and overflow can be tested.
pub type AnyRect = RectOf<Int, Int>;
pub type Region = RectOf<Coordinate, Length>;
pub type ViewportRect = RectOf<Within<-4096, 4096>, Within<-4096, { limits::SIDE }>>;

/// One C argument, with objects by name and pixels not yet packed.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument<'a> {
    Integer(i64),
    Real(f32),
    Object(Option<&'a str>),
    Pixels(Option<&'a Pixels>),
    Enumerants(&'a [u32]),
}

pub trait Passed {
    fn passed(&self) -> Vec<Argument<'_>>;
}

macro_rules! passed {
    ($($($type:ty),+ => |$value:pat_param| $arguments:expr;)*) => {$($(
        impl Passed for $type {
            fn passed(&self) -> Vec<Argument<'_>> {
                let $value = self;
                $arguments.into()
            }
        }
    )+)*};
}

passed! {
    i32, u32, bool => |&value| [Argument::Integer(value.into())];
    Format => |&format| [Argument::Integer(format as i64)];
    f32 => |&value| [Argument::Real(value)];
    [i32; 2], [i32; 3], [i32; 4] => |values| values.map(|value| Argument::Integer(value.into()));
    Rect => |&rect| <[i32; 4]>::from(rect).map(|value| Argument::Integer(value.into()));
    String => |name| [Argument::Object(Some(name))];
    Option<String> => |name| [Argument::Object(name.as_deref())];
    Pixels => |pixels| [Argument::Pixels(Some(pixels))];
    Option<Pixels> => |pixels| [Argument::Pixels(pixels.as_ref())];
    Vec<u32> => |values| [Argument::Enumerants(values)];
    Draw, Expect => |_| [];
}
