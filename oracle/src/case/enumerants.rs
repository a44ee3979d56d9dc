//! The names that each enum argument accepts.

use serde_json::json;

use crate::gl;
use crate::json::codec::{
    Int, Numbers, codec, named, names_schema, read_bitfield, read_enumerant, write_bitfield,
};
use crate::json::node::Kind;
use crate::json::schema::any_of;

macro_rules! groups {
    ($($group:ident $what:literal $numbers:ident: $($name:ident)*;)* @bitfields $($bitfield:ident $of:literal: $($bit:ident)*;)*) => {
        $(impl $group {
            pub const NAMES: &[(&str, u32)] = &[$((stringify!($name), gl::$name)),*];
        }
        codec! {
            $group: u32;
            read |node| read_enumerant(node, $what, $group::NAMES, Numbers::$numbers);
            write |value| json!(gl::name_among($group::NAMES, *value));
            schema any_of([names_schema($group::NAMES), Int::schema()]);
        })*

        $(impl $bitfield {
            pub const NAMES: &[(&str, u32)] = &[$((stringify!($bit), gl::$bit)),*];
        }
        codec! {
            $bitfield: u32, TAKES_ARRAY;
            read |node| read_bitfield(node, $of, $bitfield::NAMES);
            write |bits| write_bitfield(*bits, $bitfield::NAMES);
            schema {
                let bit = any_of([names_schema($bitfield::NAMES), Int::schema(), json!({ "type": "string", "pattern": "\\|" })]);
                any_of([bit.clone(), json!({ "type": "array", "items": bit })])
            };
        })*
    };
}

groups! {
    FuncName "comparison" Any: NEVER LESS EQUAL LEQUAL GREATER NOTEQUAL GEQUAL ALWAYS;
    OpName "stencil operation" Any: KEEP ZERO REPLACE INCR DECR INVERT INCR_WRAP DECR_WRAP;
    FaceName "face" Any: FRONT BACK FRONT_AND_BACK;
    FrontFaceName "winding" Any: CW CCW;
    Winding "winding" NamedOnly: CW CCW;
    Capability "capability" NoOtherState: STENCIL_TEST DEPTH_TEST SCISSOR_TEST CULL_FACE BLEND
        POLYGON_OFFSET_FILL RASTERIZER_DISCARD SAMPLE_MASK SAMPLE_COVERAGE SAMPLE_ALPHA_TO_COVERAGE
        ALPHA_TEST STENCIL_TEST_TWO_SIDE_EXT DEPTH_BOUNDS_TEST_EXT DEPTH_CLAMP SAMPLE_SHADING;
    StateName "state name" NoOtherState: STENCIL_FUNC STENCIL_REF STENCIL_VALUE_MASK STENCIL_FAIL
        STENCIL_PASS_DEPTH_FAIL STENCIL_PASS_DEPTH_PASS STENCIL_WRITEMASK STENCIL_BACK_FUNC
        STENCIL_BACK_REF STENCIL_BACK_VALUE_MASK STENCIL_BACK_FAIL STENCIL_BACK_PASS_DEPTH_FAIL
        STENCIL_BACK_PASS_DEPTH_PASS STENCIL_BACK_WRITEMASK STENCIL_CLEAR_VALUE STENCIL_BITS
        DEPTH_FUNC DEPTH_WRITEMASK FRONT_FACE CULL_FACE_MODE ACTIVE_STENCIL_FACE_EXT STENCIL_TEST
        DEPTH_TEST SCISSOR_TEST CULL_FACE STENCIL_TEST_TWO_SIDE_EXT DEPTH_CLEAR_VALUE
        SAMPLE_COVERAGE_VALUE SAMPLE_COVERAGE_INVERT CLIP_ORIGIN CLIP_DEPTH_MODE ALPHA_TEST_FUNC
        ALPHA_TEST_REF ATTRIB_STACK_DEPTH INDEX_SHIFT INDEX_OFFSET PACK_ALIGNMENT PACK_ROW_LENGTH
        PACK_SKIP_ROWS PACK_SKIP_PIXELS UNPACK_ALIGNMENT UNPACK_ROW_LENGTH UNPACK_SKIP_ROWS
        UNPACK_SKIP_PIXELS;
    ErrorName "GL error" NamedOnly: NO_ERROR INVALID_ENUM INVALID_VALUE INVALID_OPERATION
        STACK_UNDERFLOW INVALID_FRAMEBUFFER_OPERATION;
    BothFaces "face" NamedOnly: FRONT_AND_BACK;
    PolygonModeName "polygon mode" NamedOnly: POINT LINE FILL;
    ClipOrigin "clip origin" NamedOnly: LOWER_LEFT UPPER_LEFT;
    ClipDepth "clip depth mode" NamedOnly: NEGATIVE_ONE_TO_ONE ZERO_TO_ONE;
    Primitive "primitive" NamedOnly: POINTS LINES LINE_LOOP LINE_STRIP TRIANGLES TRIANGLE_STRIP TRIANGLE_FAN QUADS;
    BufferName "buffer" Any: STENCIL DEPTH DEPTH_STENCIL COLOR;
    CopiedBuffer "buffer" NamedOnly: STENCIL DEPTH_STENCIL;
    FramebufferTarget "framebuffer target" NamedOnly: FRAMEBUFFER READ_FRAMEBUFFER DRAW_FRAMEBUFFER;
    AttachmentPoint "attachment" NamedOnly: STENCIL_ATTACHMENT DEPTH_ATTACHMENT DEPTH_STENCIL_ATTACHMENT;
    AnyAttachment "attachment" NamedOnly: STENCIL_ATTACHMENT DEPTH_ATTACHMENT DEPTH_STENCIL_ATTACHMENT
        COLOR_ATTACHMENT0 STENCIL DEPTH COLOR;
    StencilAttachment "attachment" NamedOnly: STENCIL_ATTACHMENT STENCIL DEPTH_STENCIL_ATTACHMENT;
    AttachmentParameter "attachment parameter" NamedOnly: FRAMEBUFFER_ATTACHMENT_STENCIL_SIZE
        FRAMEBUFFER_ATTACHMENT_OBJECT_TYPE FRAMEBUFFER_ATTACHMENT_TEXTURE_LEVEL
        FRAMEBUFFER_ATTACHMENT_TEXTURE_LAYER FRAMEBUFFER_ATTACHMENT_RED_SIZE FRAMEBUFFER_ATTACHMENT_COMPONENT_TYPE;
    RenderbufferParameter "renderbuffer parameter" NamedOnly: RENDERBUFFER_STENCIL_SIZE;
    LevelParameter "level parameter" NamedOnly: TEXTURE_STENCIL_SIZE;
    TextureParameter "texture parameter" NamedOnly: DEPTH_STENCIL_TEXTURE_MODE TEXTURE_MIN_FILTER TEXTURE_MAG_FILTER
        TEXTURE_WRAP_S TEXTURE_WRAP_T TEXTURE_BASE_LEVEL TEXTURE_MAX_LEVEL TEXTURE_MIN_LOD TEXTURE_MAX_LOD
        TEXTURE_COMPARE_MODE TEXTURE_COMPARE_FUNC TEXTURE_SWIZZLE_R TEXTURE_SWIZZLE_G TEXTURE_SWIZZLE_B TEXTURE_SWIZZLE_A;
    ParameterName "parameter value" Any: STENCIL_INDEX DEPTH_COMPONENT NEAREST LINEAR NEAREST_MIPMAP_NEAREST
        LINEAR_MIPMAP_NEAREST NEAREST_MIPMAP_LINEAR LINEAR_MIPMAP_LINEAR REPEAT MIRRORED_REPEAT CLAMP_TO_EDGE
        CLAMP_TO_BORDER NONE COMPARE_REF_TO_TEXTURE NEVER LESS EQUAL LEQUAL GREATER NOTEQUAL GEQUAL ALWAYS
        RED GREEN BLUE ALPHA ZERO ONE;
    BorderParameter "texture parameter" NamedOnly: TEXTURE_BORDER_COLOR;
    PixelBufferTarget "buffer target" NamedOnly: PIXEL_PACK_BUFFER PIXEL_UNPACK_BUFFER;
    PixelMapName "pixel map" NamedOnly: PIXEL_MAP_S_TO_S;
    RenderbufferTarget "renderbuffer target" NamedOnly: RENDERBUFFER;
    TextureTarget "texture target" NamedOnly: TEXTURE_2D TEXTURE_2D_ARRAY TEXTURE_CUBE_MAP TEXTURE_2D_MULTISAMPLE;
    ImageTarget "image target" NamedOnly: RENDERBUFFER TEXTURE_2D TEXTURE_2D_ARRAY TEXTURE_CUBE_MAP TEXTURE_2D_MULTISAMPLE;
    Target2d "texture target" NamedOnly: TEXTURE_2D TEXTURE_2D_MULTISAMPLE TEXTURE_CUBE_MAP_POSITIVE_X
        TEXTURE_CUBE_MAP_NEGATIVE_X TEXTURE_CUBE_MAP_POSITIVE_Y TEXTURE_CUBE_MAP_NEGATIVE_Y
        TEXTURE_CUBE_MAP_POSITIVE_Z TEXTURE_CUBE_MAP_NEGATIVE_Z;
    PlainTexture "texture target" NamedOnly: TEXTURE_2D;
    ArrayTexture "texture target" NamedOnly: TEXTURE_2D_ARRAY;
    PixelFormat "pixel format" NamedOnly: STENCIL_INDEX DEPTH_STENCIL;
    PixelType "pixel type" NamedOnly: UNSIGNED_BYTE BYTE UNSIGNED_SHORT SHORT UNSIGNED_INT INT FLOAT
        UNSIGNED_INT_24_8 FLOAT_32_UNSIGNED_INT_24_8_REV;
    StoreName "pixel store parameter" NamedOnly: PACK_ALIGNMENT PACK_ROW_LENGTH PACK_SKIP_ROWS PACK_SKIP_PIXELS
        UNPACK_ALIGNMENT UNPACK_ROW_LENGTH UNPACK_SKIP_ROWS UNPACK_SKIP_PIXELS;
    TransferName "pixel transfer parameter" NamedOnly: INDEX_SHIFT INDEX_OFFSET MAP_STENCIL;
    DrawBufferName "draw buffer" NamedOnly: NONE COLOR_ATTACHMENT0;
    ImageSource "source of an EGL image" NamedOnly: RENDERBUFFER TEXTURE_2D TEXTURE_CUBE_MAP_POSITIVE_X
        TEXTURE_CUBE_MAP_NEGATIVE_X TEXTURE_CUBE_MAP_POSITIVE_Y TEXTURE_CUBE_MAP_NEGATIVE_Y
        TEXTURE_CUBE_MAP_POSITIVE_Z TEXTURE_CUBE_MAP_NEGATIVE_Z;
    Filter "filter" NamedOnly: NEAREST LINEAR;
    QueryTarget "query target" NamedOnly: SAMPLES_PASSED ANY_SAMPLES_PASSED ANY_SAMPLES_PASSED_CONSERVATIVE;
    ConditionMode "conditional rendering mode" NamedOnly: QUERY_WAIT;
    ListMode "display list mode" NamedOnly: COMPILE COMPILE_AND_EXECUTE;
    @bitfields
    BufferBits "buffer bit": STENCIL_BUFFER_BIT DEPTH_BUFFER_BIT COLOR_BUFFER_BIT;
    AttributeBits "attribute bit": STENCIL_BUFFER_BIT DEPTH_BUFFER_BIT ENABLE_BIT SCISSOR_BIT;
}

codec! {
    /// A name, or a number such as a level.
    ParameterValue: u32;
    read ParameterName::read;
    write |&value| if value < gl::NEVER { json!(value) } else { ParameterName::write(&value) };
    schema ParameterName::literal_schema();
}

codec! {
    /// What a query returns.
    AnswerValue: i64;
    read |node| match (&node.kind, node.number()) {
        (Kind::Bool(value), _) => Ok((*value).into()),
        (_, Some(number)) if number.fract() == 0.0 => Ok(number as i64),
        (Kind::String(text), None) => named(node, "enum", text, gl::NAMES).map(i64::from),
        _ => node.expected("an integer, an enum's name or a boolean"),
    };
    write |value| json!(value);
    schema json!({ "type": ["integer", "string", "boolean"] });
}
