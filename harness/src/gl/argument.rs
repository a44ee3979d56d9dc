//! The kinds of argument that a GL call takes, as glow, the C ABI and C source want them.

use std::ffi::c_void;

/// An object of a plan: an index into its table.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Name(pub usize);

/// How C source refers to what a literal cannot express.
pub trait Symbols {
    fn enumerant(&mut self, value: u32) -> String;
    fn bitfield(&mut self, bits: u32) -> String;
    fn object(&mut self, name: Name) -> String;
    fn bytes(&mut self, bytes: &[u8]) -> String;
}

pub trait Argument {
    type Value;
    type Glow<'a>;
    type Native;
    const C_TYPE: &str;

    /// `names` has the driver's name for each object.
    fn for_glow<'a>(value: &'a Self::Value, names: &[u32]) -> Self::Glow<'a>;
    fn native(value: Self::Glow<'_>) -> Self::Native;
    fn source(value: &Self::Value, symbols: &mut dyn Symbols) -> String;
}

macro_rules! scalars {
    ($($name:ident: $value:ty => $native:ty, $c_type:literal, $source:expr;)*) => {$(
        pub struct $name;

        impl Argument for $name {
            type Value = $value;
            type Glow<'a> = $value;
            type Native = $native;
            const C_TYPE: &str = $c_type;

            fn for_glow(value: &$value, _: &[u32]) -> $value {
                *value
            }
            fn native(value: $value) -> $native {
                value.into()
            }
            fn source(value: &$value, symbols: &mut dyn Symbols) -> String {
                let source: fn($value, &mut dyn Symbols) -> String = $source;
                source(*value, symbols)
            }
        }
    )*};
}

scalars! {
    Enum: u32 => u32, "GLenum", |value, symbols| symbols.enumerant(value);
    Bitfield: u32 => u32, "GLbitfield", |bits, symbols| symbols.bitfield(bits);
    Mask: u32 => u32, "GLuint", |mask, _| format!("{mask:#04x}");
    Int: i32 => i32, "GLint", |value, _| value.to_string();
    Float: f32 => f32, "GLfloat", |value, _| format!("{value:?}f");
    Double: f32 => f64, "GLdouble", |value, _| format!("{value:?}");
    Bool: bool => u8, "GLboolean", |value, _| if value { "GL_TRUE" } else { "GL_FALSE" }.to_owned();
    Offset: i32 => i32, "const void *", |offset, _| format!("(const void *){offset}");
    IntPointer: i32 => i32, "const GLint *", |value, _| format!("(const GLint[4]){{{value}}}");
    FloatPointer: f32 => f32, "const GLfloat *", |value, _| format!("(const GLfloat[4]){{{value:?}f}}");
    ByteCount: i32 => i32, "ptrdiff_t", |count, _| count.to_string();
}

/// `None` is the name 0.
pub struct Object;

impl Argument for Object {
    type Value = Option<Name>;
    type Glow<'a> = u32;
    type Native = u32;
    const C_TYPE: &str = "GLuint";

    fn for_glow(name: &Option<Name>, names: &[u32]) -> u32 {
        name.map_or(0, |Name(index)| names[index])
    }
    fn native(name: u32) -> u32 {
        name
    }
    fn source(name: &Option<Name>, symbols: &mut dyn Symbols) -> String {
        name.map_or_else(|| "0".to_owned(), |name| symbols.object(name))
    }
}

/// Client memory; `None` is a null pointer.
pub struct Data;

impl Argument for Data {
    type Value = Option<Vec<u8>>;
    type Glow<'a> = Option<&'a [u8]>;
    type Native = *const c_void;
    const C_TYPE: &str = "const void *";

    fn for_glow<'a>(bytes: &'a Option<Vec<u8>>, _: &[u32]) -> Option<&'a [u8]> {
        bytes.as_deref()
    }
    fn native(bytes: Option<&[u8]>) -> *const c_void {
        bytes.map_or(std::ptr::null(), |bytes| bytes.as_ptr().cast())
    }
    fn source(bytes: &Option<Vec<u8>>, symbols: &mut dyn Symbols) -> String {
        bytes
            .as_ref()
            .map_or_else(|| "NULL".to_owned(), |bytes| symbols.bytes(bytes))
    }
}

pub struct Enums;

impl Argument for Enums {
    type Value = Vec<u32>;
    type Glow<'a> = &'a [u32];
    type Native = *const u32;
    const C_TYPE: &str = "const GLenum *";

    fn for_glow<'a>(values: &'a Vec<u32>, _: &[u32]) -> &'a [u32] {
        values
    }
    fn native(values: &[u32]) -> *const u32 {
        values.as_ptr()
    }
    fn source(values: &Vec<u32>, symbols: &mut dyn Symbols) -> String {
        let names: Vec<String> = values
            .iter()
            .map(|&value| symbols.enumerant(value))
            .collect();
        format!(
            "(const GLenum[]){{{}}}",
            if names.is_empty() {
                "0".to_owned()
            } else {
                names.join(", ")
            }
        )
    }
}
