//! The kinds of argument that a GL call takes, and how C source writes each.

use serde::{Deserialize, Serialize};

/// An object of a plan: an index into its table.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
pub struct Name(pub usize);

/// How C source refers to what a literal cannot express.
pub trait Symbols {
    fn enumerant(&mut self, value: u32) -> String;
    fn bitfield(&mut self, bits: u32) -> String;
    fn object(&mut self, name: Name) -> String;
    fn bytes(&mut self, bytes: &[u8]) -> String;
}

/// A step's argument, with its object looked up and its pixels packed.
pub enum Given {
    Integer(i64),
    Real(f32),
    Object(Option<Name>),
    Data(Option<Vec<u8>>),
    Enums(Vec<u32>),
}

pub trait Kind {
    type Value;
    const C_TYPE: &str;

    /// `None` if it is of another kind.
    fn take(given: Given) -> Option<Self::Value>;
    fn source(value: &Self::Value, symbols: &mut dyn Symbols) -> String;
}

macro_rules! kinds {
    ($($(#[$doc:meta])* $name:ident: $value:ty, $c_type:literal, $given:ident($bound:ident) => $taken:expr, $source:expr;)*) => {$(
        $(#[$doc])*
        pub struct $name;

        impl Kind for $name {
            type Value = $value;
            const C_TYPE: &str = $c_type;

            fn take(given: Given) -> Option<$value> {
                let Given::$given($bound) = given else { return None };
                Some($taken)
            }
            fn source(value: &$value, symbols: &mut dyn Symbols) -> String {
                let source: fn(&$value, &mut dyn Symbols) -> String = $source;
                source(value, symbols)
            }
        }
    )*};
}

kinds! {
    Enum: u32, "GLenum", Integer(value) => value as u32, |&value, symbols| symbols.enumerant(value);
    Bitfield: u32, "GLbitfield", Integer(bits) => bits as u32, |&bits, symbols| symbols.bitfield(bits);
    Mask: u32, "GLuint", Integer(mask) => mask as u32, |mask, _| format!("{mask:#04x}");
    Int: i32, "GLint", Integer(value) => value as i32, |value, _| value.to_string();
    Float: f32, "GLfloat", Real(value) => value, |value, _| format!("{value:?}f");
    /// An enumerant or a whole number, for a call that takes it as a float.
    WholeFloat: i32, "GLfloat", Integer(value) => value as i32, |&value, symbols| {
        if value > 1000 { symbols.enumerant(value as u32) } else { value.to_string() }
    };
    Double: f32, "GLdouble", Real(value) => value, |value, _| format!("{value:?}");
    Bool: bool, "GLboolean", Integer(value) => value != 0, |&value, _| if value { "GL_TRUE" } else { "GL_FALSE" }.to_owned();
    /// Into a buffer object.
    Offset: i32, "const void *", Integer(offset) => offset as i32, |offset, _| format!("(const void *){offset}");
    /// Into the buffer object that pixels are read to.
    Destination: i32, "void *", Integer(offset) => offset as i32, |offset, _| format!("(void *){offset}");
    /// To this value and three zeros.
    IntPointer: i32, "const GLint *", Integer(value) => value as i32, |value, _| format!("(const GLint[4]){{{value}}}");
    UintPointer: u32, "const GLuint *", Integer(value) => value as u32, |value, _| format!("(const GLuint[4]){{{value}}}");
    FloatPointer: f32, "const GLfloat *", Real(value) => value, |value, _| format!("(const GLfloat[4]){{{value:?}f}}");
    ByteCount: i32, "ptrdiff_t", Integer(count) => count as i32, |count, _| count.to_string();
    /// `None` is the name 0.
    Object: Option<Name>, "GLuint", Object(name) => name, |name, symbols| name.map_or_else(|| "0".to_owned(), |name| symbols.object(name));
    ObjectPointer: Name, "const GLuint *", Object(name) => name?, |&name, symbols| format!("&{}", symbols.object(name));
    Uints: Vec<u32>, "const GLuint *", Enums(values) => values, |values, _| {
        format!("(const GLuint[]){{{}}}", Vec::from_iter(values.iter().map(u32::to_string)).join(", "))
    };
    Ints: Vec<u32>, "const GLint *", Enums(values) => values, |values, _| {
        format!("(const GLint[]){{{}}}", Vec::from_iter(values.iter().map(u32::to_string)).join(", "))
    };
    /// Client memory; `None` is a null pointer.
    Data: Option<Vec<u8>>, "const void *", Data(bytes) => bytes, |bytes, symbols| bytes.as_ref().map_or_else(|| "NULL".to_owned(), |bytes| symbols.bytes(bytes));
    Enums: Vec<u32>, "const GLenum *", Enums(values) => values, |values, symbols| {
        let names: Vec<String> = values.iter().map(|&value| symbols.enumerant(value)).collect();
        format!("(const GLenum[]){{{}}}", if names.is_empty() { "0".to_owned() } else { names.join(", ") })
    };
}
