//! Each kind of value in a case is described once: how it is read, written and put in the schema.

use std::marker::PhantomData;

use serde_json::{Value as Json, json};

use super::node::{Kind, Node, Result, unknown};
use super::schema::any_of;
use crate::gl;

pub trait Codec {
    type Value;
    /// Whether an array is this value, and not a list of arguments.
    const TAKES_ARRAY: bool = false;

    fn read(node: &Node) -> Result<Self::Value>;
    fn write(value: &Self::Value) -> Json;
    /// The name of its definition in the schema.
    fn title() -> String;
    fn literal_schema() -> Json;

    /// A matrix parameter may stand for any value.
    fn schema() -> Json {
        let mut schema = any_of([
            Self::literal_schema(),
            json!({ "$ref": "#/definitions/parameter" }),
        ]);
        schema["title"] = Self::title().into();
        schema
    }
}

fn integer(node: &Node, min: i64, max: i64) -> Result<i64> {
    match node.number() {
        Some(number) if number.fract() == 0.0 && (min as f64..=max as f64).contains(&number) => {
            Ok(number as i64)
        }
        Some(number) if number.fract() == 0.0 && number > max as f64 => {
            node.refuse(format!("{number} is too big; the limit here is {max}"))
        }
        _ => node.expected(&format!("an integer from {min} to {max}")),
    }
}

/// 32 bits, however they are signed, as C converts them.
fn word(node: &Node) -> Result<u32> {
    integer(node, i32::MIN.into(), u32::MAX.into()).map(|value| value as u32)
}

fn integer_schema(min: i64, max: i64) -> Json {
    json!({ "anyOf": [{ "type": "integer", "minimum": min, "maximum": max }, { "$ref": "#/definitions/spelled_number" }] })
}

/// Defines a codec from its three functions.
macro_rules! codec {
    ($(#[$doc:meta])* $name:ident: $value:ty $(, $array:ident)?; read $read:expr; write $write:expr; schema $schema:expr;) => {
        $(#[$doc])*
        pub struct $name;

        impl $crate::json::codec::Codec for $name {
            type Value = $value;
            $(const $array: bool = true;)?

            fn read(node: &$crate::json::node::Node) -> $crate::json::node::Result<$value> {
                let read: fn(&$crate::json::node::Node) -> $crate::json::node::Result<$value> = $read;
                read(node)
            }
            fn write(value: &$value) -> serde_json::Value {
                let write: fn(&$value) -> serde_json::Value = $write;
                write(value)
            }
            fn title() -> String {
                stringify!($name).to_owned()
            }
            fn literal_schema() -> serde_json::Value {
                $schema
            }
        }
    };
}
pub(crate) use codec;

codec! {
    /// A `GLint`.
    Int: i32;
    read |node| word(node).map(|value| value as i32);
    write |value| json!(value);
    schema integer_schema(i32::MIN.into(), u32::MAX.into());
}

codec! {
    /// A `GLuint` whose bits matter.
    Mask: u32;
    read word;
    write |value| json!(format!("{value:#04x}"));
    schema Int::literal_schema();
}

codec! {
    Float: f32;
    read |node| match node.number().filter(|number| number.abs() <= 1e6) {
        Some(number) => Ok(number as f32),
        None => node.expected("a number from -1000000 to 1000000"),
    };
    // Through its shortest text, or 0.1 would come out as 0.10000000149.
    write |value| json!(value.to_string().parse::<f64>().unwrap_or_default());
    schema json!({ "type": "number" });
}

codec! {
    Depth: f32;
    read |node| match node.number().filter(|number| (0.0..=1.0).contains(number)) {
        Some(number) => Ok(number as f32),
        None => node.expected("a depth from 0 to 1"),
    };
    write Float::write;
    schema json!({ "type": "number", "minimum": 0, "maximum": 1 });
}

codec! {
    Bool: bool;
    read |node| match (&node.kind, node.number()) {
        (Kind::Bool(value), _) => Ok(*value),
        (_, Some(number @ (0.0 | 1.0))) => Ok(number == 1.0),
        (Kind::String(text), _) if ["TRUE", "FALSE"].contains(&bare(text).as_str()) => Ok(bare(text) == "TRUE"),
        _ => node.expected("true or false"),
    };
    write |value| json!(value);
    schema json!({ "enum": [true, false, 0, 1, "TRUE", "FALSE", "GL_TRUE", "GL_FALSE"] });
}

codec! {
    Text: String;
    read |node| match &node.kind {
        Kind::String(text) => Ok(text.clone()),
        _ => node.expected("a string"),
    };
    write |value| json!(value);
    schema json!({ "type": "string" });
}

pub struct Within<const MIN: i64, const MAX: i64>;

impl<const MIN: i64, const MAX: i64> Codec for Within<MIN, MAX> {
    type Value = i32;

    fn read(node: &Node) -> Result<i32> {
        integer(node, MIN, MAX).map(|value| value as i32)
    }
    fn write(value: &i32) -> Json {
        json!(value)
    }
    fn title() -> String {
        format!("From{MIN}To{MAX}")
    }
    fn literal_schema() -> Json {
        integer_schema(MIN, MAX)
    }
}

/// `null` is `None`.
pub struct Optional<C>(PhantomData<C>);

impl<C: Codec> Codec for Optional<C> {
    type Value = Option<C::Value>;

    fn read(node: &Node) -> Result<Self::Value> {
        if matches!(node.kind, Kind::Null) {
            Ok(None)
        } else {
            C::read(node).map(Some)
        }
    }
    fn write(value: &Self::Value) -> Json {
        value.as_ref().map_or(Json::Null, C::write)
    }
    fn title() -> String {
        format!("{}OrNull", C::title())
    }
    fn literal_schema() -> Json {
        any_of([C::schema(), json!({ "type": "null" })])
    }
}

pub struct List<C>(PhantomData<C>);

impl<C: Codec> Codec for List<C> {
    type Value = Vec<C::Value>;

    fn read(node: &Node) -> Result<Self::Value> {
        node.items()?.iter().map(C::read).collect()
    }
    fn write(values: &Self::Value) -> Json {
        values.iter().map(C::write).collect()
    }
    fn title() -> String {
        format!("{}List", C::title())
    }
    fn literal_schema() -> Json {
        json!({ "type": "array", "items": C::schema() })
    }
}

pub struct Array<C, const N: usize>(PhantomData<C>);

impl<C: Codec, const N: usize> Codec for Array<C, N> {
    type Value = [C::Value; N];

    fn read(node: &Node) -> Result<Self::Value> {
        List::<C>::read(node)?
            .try_into()
            .or_else(|_| node.expected(&format!("an array of {N}")))
    }
    fn write(values: &Self::Value) -> Json {
        values.iter().map(C::write).collect()
    }
    fn title() -> String {
        format!("{}Times{N}", C::title())
    }
    fn literal_schema() -> Json {
        json!({ "type": "array", "items": C::schema(), "minItems": N, "maxItems": N })
    }
}

/// An enumerant's name in capitals, without `GL_`.
pub fn bare(name: &str) -> String {
    let name = name.trim().to_ascii_uppercase();
    name.strip_prefix("GL_").unwrap_or(&name).to_owned()
}

/// Looks a name up in any letter case.
pub fn named<T: Copy>(node: &Node, what: &str, text: &str, names: &[(&str, T)]) -> Result<T> {
    let wanted = bare(text);
    match names
        .iter()
        .find(|(name, _)| name.eq_ignore_ascii_case(&wanted))
    {
        Some(&(_, value)) => Ok(value),
        None => {
            let shown = if wanted.len() < text.trim().len() {
                &wanted
            } else {
                text
            };
            unknown(
                node.offset,
                what,
                shown,
                &names.iter().map(|(name, _)| *name).collect::<Vec<_>>(),
            )
        }
    }
}

pub fn names_schema<T>(names: &[(&str, T)]) -> Json {
    let any_case = |name: &str| -> String {
        name.chars()
            .map(|c| match c.is_ascii_alphabetic() {
                true => format!("[{}{}]", c.to_ascii_lowercase(), c.to_ascii_uppercase()),
                false => c.to_string(),
            })
            .collect()
    };
    let spellings: Vec<String> = names.iter().map(|(name, _)| any_case(name)).collect();
    json!({ "anyOf": [
        { "enum": names.iter().map(|(name, _)| name).collect::<Vec<_>>() },
        { "type": "string", "pattern": format!("^([gG][lL]_)?({})$", spellings.join("|")) },
    ] })
}

/// What a number means where a name is usual.
#[derive(Clone, Copy, PartialEq)]
pub enum Numbers {
    /// GL knows no values but the named ones, so any other is an error that the oracle predicts.
    Any,
    /// GL knows more values than the oracle does, so one that a driver might know is refused.
    NoOtherState,
    /// The oracle predicts no errors for this argument.
    NamedOnly,
}

pub fn read_enumerant(
    node: &Node,
    what: &str,
    names: &[(&str, u32)],
    numbers: Numbers,
) -> Result<u32> {
    if let (Kind::String(text), None) = (&node.kind, node.number()) {
        return named(node, what, text, names);
    }
    let value = word(node).or_else(|_| node.expected(&format!("a {what}")))?;
    let predictable = match numbers {
        Numbers::Any => true,
        Numbers::NoOtherState => !gl::may_name_state(value),
        Numbers::NamedOnly => false,
    };
    if predictable || names.iter().any(|(_, known)| *known == value) {
        return Ok(value);
    }
    node.refuse(format!(
        "the oracle cannot tell what a driver does with {value:#06x} as a {what}"
    ))
}

/// A name, names with `|` between them, a number, or an array of those.
pub fn read_bitfield(node: &Node, what: &str, names: &[(&str, u32)]) -> Result<u32> {
    match (&node.kind, node.number()) {
        (Kind::Array(items), _) => items
            .iter()
            .try_fold(0, |bits, item| Ok(bits | read_bitfield(item, what, names)?)),
        (Kind::String(text), None) => text
            .split('|')
            .try_fold(0, |bits, name| Ok(bits | named(node, what, name, names)?)),
        _ => word(node),
    }
}

pub fn write_bitfield(bits: u32, names: &[(&str, u32)]) -> Json {
    let mut parts: Vec<Json> = names
        .iter()
        .filter(|(_, bit)| bits & bit != 0)
        .map(|(name, _)| json!(name))
        .collect();
    let unnamed = names.iter().fold(bits, |rest, (_, bit)| rest & !bit);
    parts.extend((unnamed != 0).then(|| Mask::write(&unnamed)));
    Json::Array(parts)
}

/// Defines a codec for a Rust enum that is written as a name.
macro_rules! keyword {
    ($codec:ident: $value:ty, $what:literal, $names:expr) => {
        $crate::json::codec::codec! {
            $codec: $value;
            read |node| $crate::json::codec::named(node, $what, &<$crate::json::codec::Text as $crate::json::codec::Codec>::read(node)?, &$names);
            write |value| serde_json::json!($names.iter().find(|(_, known)| known == value).map(|(name, _)| name));
            schema $crate::json::codec::names_schema(&$names);
        }
    };
}
pub(crate) use keyword;

/// Defines a struct that is written as an object. A field with a default may be left out.
macro_rules! record {
    ($(#[$doc:meta])* $name:ident { $(#[doc = $help:literal] $field:ident: $codec:ty $(= $default:expr)?,)* }) => {
        $(#[$doc])*
        #[derive(Clone, Debug, PartialEq)]
        pub struct $name {
            $(#[doc = $help] pub $field: <$codec as Codec>::Value,)*
        }

        impl $name {
            pub const KEYS: &[&str] = &[$(stringify!($field)),*];
        }

        impl Codec for $name {
            type Value = $name;

            fn read(node: &$crate::json::node::Node) -> $crate::json::node::Result<$name> {
                if let Some(stray) = node.members()?.iter().find(|member| !Self::KEYS.contains(&member.key.as_str())) {
                    return $crate::json::node::unknown(stray.key_offset, "key", &stray.key, Self::KEYS);
                }
                Ok($name { $($field: match node.child(stringify!($field)) {
                    Some(value) => <$codec>::read(value)?,
                    None => match None$(.or(Some($default)))? {
                        Some(default) => default,
                        None => return node.refuse(concat!("the key `", stringify!($field), "` is missing")),
                    },
                },)* })
            }

            fn write(value: &$name) -> serde_json::Value {
                let mut object = serde_json::Map::new();
                $(let default: Option<<$codec as Codec>::Value> = None$(.or(Some($default)))?;
                if default.as_ref() != Some(&value.$field) {
                    object.insert(stringify!($field).to_owned(), <$codec>::write(&value.$field));
                })*
                object.into()
            }

            fn title() -> String {
                stringify!($name).to_owned()
            }

            fn literal_schema() -> serde_json::Value {
                let (mut properties, mut required) = (serde_json::Map::new(), Vec::new());
                $(let mut schema = <$codec>::schema();
                schema["description"] = $help.trim().into();
                properties.insert(stringify!($field).to_owned(), schema);
                let default: Option<<$codec as Codec>::Value> = None$(.or(Some($default)))?;
                required.extend(default.is_none().then_some(stringify!($field)));)*
                serde_json::json!({ "type": "object", "properties": properties, "required": required, "additionalProperties": false })
            }
        }
    };
}
pub(crate) use record;
